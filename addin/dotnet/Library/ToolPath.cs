using System.Collections.Generic;

namespace Beadpath
{
    /// <summary>All that is deposited between one start and its stop. Edits take indices into Locations.</summary>
    public sealed class ToolPath
    {
        readonly Interpreter python;
        readonly int[] place;

        internal ToolPath(Interpreter python, Layer layer, int[] place) { this.python = python; this.place = place; Layer = layer; }

        public Layer Layer { get; }
        public int Number => place[3];
        public string Name => python.Call(place, "name").Text;
        public double Length => python.Call(place, "length").Number;
        public IReadOnlyDictionary<string, object> Settings => python.Call(place, "settings").Table;
        public IReadOnlyList<Location> Locations => python.Call(place, "locations").Each(entry => new Location(entry));

        /// <summary>Changes its own fitting, process or tool settings.</summary>
        public void Update(IDictionary<string, object> settings, bool discardEdits = false) =>
            python.Call(place, "update", new Arguments(settings) { ["discard_edits"] = discardEdits });

        public void Convert(bool discardEdits = false) => python.Call(place, "convert", new Arguments { ["discard_edits"] = discardEdits });
        public void Restore(bool discardEdits = false) => python.Call(place, "restore", new Arguments { ["discard_edits"] = discardEdits });
        public void Delete() => python.Call(place, "delete");
        public void DeleteLocations(IEnumerable<int> locations) => python.Call(place, "delete_locations", Of(locations));
        public void MakeLinear(IEnumerable<int> locations) => python.Call(place, "make_linear", Of(locations));
        public void MakeCircular(IEnumerable<int> locations) => python.Call(place, "make_circular", Of(locations));

        public void MoveLocation(int location, double x, double y, double z) =>
            python.Call(place, "move_location", new Arguments { ["location"] = location, ["position"] = new[] { x, y, z } });

        public void InsertLocation(int after, double x, double y, double z) =>
            python.Call(place, "insert_location", new Arguments { ["after"] = after, ["position"] = new[] { x, y, z } });

        /// <summary>Sets the speed in mm/s, the zone or the weld data's name on the moves to locations.</summary>
        public void SetData(IEnumerable<int> locations, double? speed = null, string zone = null, string weld = null) =>
            python.Call(place, "set_data", new Arguments(Of(locations)) { ["speed"] = speed, ["zone"] = zone, ["weld"] = weld });

        /// <summary>Points the tool's x at an angle from the path's direction.</summary>
        public void TurnTool(IEnumerable<int> locations, double degrees) =>
            python.Call(place, "turn_tool", new Arguments(Of(locations)) { ["degrees"] = degrees });

        static Arguments Of(IEnumerable<int> locations) => new Arguments { ["locations"] = locations };
    }
}
