using System.Collections.Generic;

namespace Beadpath
{
    /// <summary>One layer of a job. Z and Edited are as they were when it was asked for.</summary>
    public sealed class Layer
    {
        readonly Interpreter python;
        readonly int[] place;

        internal Layer(Interpreter python, int job, Value entry)
        {
            this.python = python;
            place = new[] { job, entry["build"].Whole, entry["number"].Whole };
            Z = entry["z"].Number;
            Edited = entry["edited"].Flag;
        }

        public int Build => place[1];
        public int Number => place[2];
        public double Z { get; }
        public bool Edited { get; }
        public IReadOnlyList<ToolPath> Paths => python.Call(place, "paths").Each(number => new ToolPath(python, this, new[] { place[0], Build, Number, number.Whole }));
        public IReadOnlyDictionary<string, object> Settings => python.Call(place, "settings").Table;
        public Totals Totals => new Totals(python.Call(place, "totals"));

        public Drawing Draw() => new Drawing(python.Call(place, "drawing"));

        /// <summary>Its paths in three dimensions, with the predicted top along them.</summary>
        public PredictedTop Top() => new PredictedTop(python.Call(place, "beads"));

        /// <summary>Gives other layers of its build its paths, with their edits.</summary>
        public void CopyTo(IEnumerable<int> layers, bool discardEdits = false) =>
            python.Call(place, "copy_to", new Arguments { ["layers"] = layers, ["discard_edits"] = discardEdits });

        /// <summary>Writes it as .png, .svg or .dxf.</summary>
        public void Export(string file) => python.Call(place, "export", new Arguments { ["path"] = file });
    }
}
