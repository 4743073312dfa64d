using System.Collections.Generic;

namespace Beadpath
{
    /// <summary>What the panel needs of a CAD host. It is called on the host's main thread.</summary>
    public interface IHost
    {
        string Name { get; }

        /// <summary>The selected part. It adds the settings that place the part rightly in this host.</summary>
        Part SelectedPart(IDictionary<string, object> settings);

        /// <summary>Makes an operation with its locations for each path, as one undo step.</summary>
        void CreateOperations(IReadOnlyList<Operation> operations);

        void ReportStatus(string text);
    }
}
