using System.Collections.Generic;

namespace Beadpath
{
    /// <summary>A part as it stands in the work object, in few enough triangles to draw.</summary>
    public sealed class Model
    {
        internal Model(Value facts) { Corners = facts["corners"].Packed; Up = facts["up"].Numbers; }

        /// <summary>x, y and z in mm, for each of the three corners of each triangle.</summary>
        public float[] Corners { get; }

        /// <summary>The build direction.</summary>
        public double[] Up { get; }
    }

    /// <summary>A layer's paths as polylines in the work object, with the top that is predicted for them.</summary>
    public sealed class PredictedTop
    {
        internal PredictedTop(Value facts)
        {
            Points = facts["points"].Packed;
            Counts = facts["counts"].Each(count => count.Whole);
            Heights = facts["heights"].Packed;
            Plane = facts["plane"].Numbers;
        }

        /// <summary>x, y and z in mm of each point.</summary>
        public float[] Points { get; }

        /// <summary>How many of the points each path has.</summary>
        public IReadOnlyList<int> Counts { get; }

        /// <summary>At each point, in layers over the planned height. A hollow is negative.</summary>
        public float[] Heights { get; }

        /// <summary>The layer's normal, and its distance from the origin along that. Null for a curved layer.</summary>
        public double[] Plane { get; }
    }
}
