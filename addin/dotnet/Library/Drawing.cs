using System;
using System.Collections.Generic;

namespace Beadpath
{
    /// <summary>A layer from above, in mm with y up. Each array of points holds x, y, x, y and so on.</summary>
    public sealed class Drawing
    {
        internal Drawing(Value facts)
        {
            Box = facts["box"].Packed;
            Outlines = facts["outlines"].Each(ring => ring.Packed);
            Starts = facts["starts"].Packed;
            Voids = facts["voids"].Packed;
            Locations = facts["locations"].Each(path => path.Packed);
            float[] points = facts["points"].Packed, rows = facts["beads"].Packed;
            var beads = new List<Bead>();
            for (int row = 0, first = 0; row < rows.Length; row += 3)
            {
                var own = new float[2 * (int)rows[row]];
                Array.Copy(points, first, own, 0, own.Length);
                first += own.Length;
                beads.Add(new Bead(own, rows[row + 1], rows[row + 2] > 0));
            }
            Beads = beads;
        }

        /// <summary>The lowest and the highest corner, with a margin.</summary>
        public float[] Box { get; }
        public IReadOnlyList<float[]> Outlines { get; }
        public IReadOnlyList<Bead> Beads { get; }
        public float[] Starts { get; }
        /// <summary>Round-ended strokes over the voids: x0, y0, x1, y1 and a radius for each.</summary>
        public float[] Voids { get; }
        /// <summary>For each path, the points of its locations.</summary>
        public IReadOnlyList<float[]> Locations { get; }
    }

    /// <summary>One depositing move in a drawing.</summary>
    public sealed class Bead
    {
        internal Bead(float[] points, float width, bool isArc) { Points = points; Width = width; IsArc = isArc; }

        public float[] Points { get; }
        public float Width { get; }
        public bool IsArc { get; }
    }

    /// <summary>A layer before it has paths.</summary>
    public sealed class Section
    {
        internal Section(Value facts)
        {
            Number = facts["number"].Whole;
            Z = facts["z"].Number;
            AreaMm2 = facts["area"].Number;
            Drawing = new Drawing(facts["drawing"]);
        }

        public int Number { get; }
        public double Z { get; }
        public double AreaMm2 { get; }
        public Drawing Drawing { get; }
    }
}
