using System;
using System.Drawing;
using System.Drawing.Drawing2D;
using System.Linq;
using System.Windows.Forms;

namespace Beadpath.Panel
{
    /// <summary>A layer with its beads at their true width. Click picks, drag pans, and the wheel zooms.</summary>
    internal sealed class LayerCanvas : Control
    {
        const float PickPixels = 9;

        View view = new View { Selection = new Selection() };
        float zoom = 1;
        PointF pan;
        Point pressed;
        bool isDragged;

        /// <summary>A path, a location, and whether that adds to the selection.</summary>
        public event Action<int, int, bool> Picked;

        public LayerCanvas()
        {
            SetStyle(ControlStyles.OptimizedDoubleBuffer | ControlStyles.AllPaintingInWmPaint | ControlStyles.UserPaint | ControlStyles.ResizeRedraw, true);
            BackColor = Color.White;
        }

        public void Show(View shown)
        {
            if (shown.Title != view.Title) ZoomToFit();
            view = shown;
            Invalidate();
        }

        float Pixels => zoom * Math.Min(Width / (view.Drawing.Box[2] - view.Drawing.Box[0]), (Height - 48) / (view.Drawing.Box[3] - view.Drawing.Box[1]));

        public PointF[] OnScreen(float[] xy)
        {
            float[] box = view.Drawing.Box;
            float scale = Pixels, left = Width / 2f + pan.X - scale * (box[0] + box[2]) / 2, top = Height / 2f + pan.Y + scale * (box[1] + box[3]) / 2;
            return Enumerable.Range(0, xy.Length / 2).Select(k => new PointF(left + scale * xy[2 * k], top - scale * xy[2 * k + 1])).ToArray();
        }

        protected override void OnPaint(PaintEventArgs e)
        {
            Graphics g = e.Graphics;
            Drawing drawing = view.Drawing;
            if (drawing == null || Height < 60)
            {
                string hint = view.HasPart ? "Choose the build direction, then Slice, or All in one." : "Open a STEP, DXF or mesh file, or a saved job.";
                TextRenderer.DrawText(g, hint, Font, ClientRectangle, Color.Gray, TextFormatFlags.HorizontalCenter | TextFormatFlags.VerticalCenter);
                return;
            }
            g.SmoothingMode = SmoothingMode.AntiAlias;
            using (var section = new GraphicsPath())
            using (var fill = new SolidBrush(Look.Section))
            using (var pen = new Pen(Look.Edge) { StartCap = LineCap.Round, EndCap = LineCap.Round, LineJoin = LineJoin.Round })
            {
                Action<PointF[], Color, float> stroke = (points, colour, width) => { pen.Color = colour; pen.Width = Math.Max(width, 1); g.DrawLines(pen, points); };
                foreach (float[] ring in drawing.Outlines) section.AddPolygon(OnScreen(ring));
                g.FillPath(fill, section);
                g.DrawPath(pen, section);
                var beads = drawing.Beads.Select(bead => new { bead, points = OnScreen(bead.Points) }).ToList();
                foreach (var each in beads) stroke(each.points, Look.BeadEdge, each.bead.Width * Pixels);
                foreach (var each in beads) stroke(each.points, Look.Bead, 0.92f * each.bead.Width * Pixels);
                for (int k = 0; k < drawing.Voids.Length; k += 5)
                    stroke(OnScreen(new ArraySegment<float>(drawing.Voids, k, 4).ToArray()), Look.Fault, 2 * drawing.Voids[k + 4] * Pixels);
                foreach (var each in beads) stroke(each.points, each.bead.IsArc ? Look.Arc : Look.Line, 1.4f);
            }
            PaintLocations(g);
            TextRenderer.DrawText(g, view.Caption, Font, new Point(6, 5), ForeColor, Color.White);
            Look.PaintKey(g, this, new[] { Tuple.Create("line", Look.Line), Tuple.Create("arc", Look.Arc), Tuple.Create("start", Look.Start), Tuple.Create("void", Look.Fault), Tuple.Create("Click picks, Shift adds, the wheel zooms", Color.Gray) });
        }

        void PaintLocations(Graphics g)
        {
            Action<PointF[], Color, float> dots = (points, colour, radius) =>
            {
                using (var brush = new SolidBrush(colour))
                    foreach (PointF at in points) g.FillEllipse(brush, at.X - radius, at.Y - radius, 2 * radius, 2 * radius);
            };
            dots(OnScreen(view.Drawing.Starts), Look.Start, 4.5f);
            if (!view.Selection.HasPath) return;
            PointF[] all = OnScreen(view.Drawing.Locations[view.Selection.Path]), chosen = view.Selection.Locations.Select(k => all[k]).ToArray();
            dots(all, Color.FromArgb(50, 60, 72), 2.2f);
            dots(chosen, Color.Black, 7);
            dots(chosen, Color.Gold, 5);
        }

        protected override void OnMouseDown(MouseEventArgs e)
        {
            Focus();
            pressed = e.Location;
            isDragged = false;
        }

        protected override void OnMouseMove(MouseEventArgs e)
        {
            isDragged |= e.Button != MouseButtons.None && Math.Abs(e.X - pressed.X) + Math.Abs(e.Y - pressed.Y) > 4;
            if (e.Button == MouseButtons.None || !isDragged) return;
            pan += new SizeF(e.X - pressed.X, e.Y - pressed.Y);
            pressed = e.Location;
            Invalidate();
        }

        protected override void OnMouseUp(MouseEventArgs e)
        {
            if (isDragged || view.Drawing == null) return;
            // The approach lies over the start and the retract over the end, so the first and last lose a tie.
            var nearest = view.Drawing.Locations
                .SelectMany((xy, path) => OnScreen(xy).Select((at, index) => new { path, index, away = Math.Abs(at.X - e.X) + Math.Abs(at.Y - e.Y) + (index == 0 ? 0.1 : 0) }))
                .OrderBy(each => each.away).FirstOrDefault();
            if (nearest != null && nearest.away < 2 * PickPixels) Picked?.Invoke(nearest.path, nearest.index, (ModifierKeys & (Keys.Shift | Keys.Control)) != 0);
        }

        protected override void OnMouseWheel(MouseEventArgs e)
        {
            float factor = Math.Min(Math.Max(zoom * (e.Delta > 0 ? 1.25f : 0.8f), 1), 200) / zoom, x = e.X - Width / 2f, y = e.Y - Height / 2f;
            zoom *= factor;
            pan = zoom < 1.01 ? PointF.Empty : new PointF(x + (pan.X - x) * factor, y + (pan.Y - y) * factor);
            Invalidate();
        }

        void ZoomToFit() { zoom = 1; pan = PointF.Empty; }
    }
}
