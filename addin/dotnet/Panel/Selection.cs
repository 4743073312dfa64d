namespace Beadpath.Panel
{
    /// <summary>What is chosen: the job, a build, a layer, a path, or locations of one path.</summary>
    internal sealed class Selection
    {
        public readonly int Build, Layer, Path;
        public readonly int[] Locations;

        public Selection(int build = 0, int layer = 0, int path = -1, params int[] locations)
        {
            Build = build;
            Layer = layer;
            Path = path;
            Locations = locations;
        }

        public bool HasLayer => Layer > 0;
        public bool HasPath => Path >= 0;
        public bool HasLocations => Locations.Length > 0;

        /// <summary>Names its node in the tree.</summary>
        public string Key => Build + "/" + Layer + "/" + Path + "/" + (HasLocations ? Locations[Locations.Length - 1] : -1);
    }
}
