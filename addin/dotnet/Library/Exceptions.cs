using System;

namespace Beadpath
{
    /// <summary>The base of Beadpath's errors. A message names the cause and what to do.</summary>
    public class BeadpathException : Exception
    {
        internal BeadpathException(string message, Exception inner = null) : base(message, inner) { }

        internal static Exception Of(string kind, string message)
        {
            switch (kind)
            {
                case "InputError": return new InputException(message);
                case "EditsLostError": return new EditsLostException(message);
                case "PlanError": return new PlanException(message);
                case "CancelledError": return new OperationCanceledException(message);
                default: return new BeadpathException(message);
            }
        }
    }

    /// <summary>A file, setting, edit or output folder cannot be used.</summary>
    public class InputException : BeadpathException
    {
        public InputException(string message) : base(message) { }
    }

    /// <summary>A change would lose edits. Repeat it with discardEdits to go ahead.</summary>
    public sealed class EditsLostException : InputException
    {
        internal EditsLostException(string message) : base(message) { }
    }

    /// <summary>The plan has error findings, so no program was written.</summary>
    public sealed class PlanException : BeadpathException
    {
        internal PlanException(string message) : base(message) { }
    }

    /// <summary>No Python with Beadpath in it could be started.</summary>
    public sealed class PythonMissingException : BeadpathException
    {
        internal PythonMissingException(string cause, Exception inner = null)
            : base(cause + " Use the Beadpath bundle, or set BEADPATH_PYTHON to a Python that has Beadpath installed.", inner) { }
    }
}
