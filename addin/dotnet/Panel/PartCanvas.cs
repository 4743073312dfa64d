using System;
using System.Drawing;
using System.Drawing.Drawing2D;
using System.Drawing.Imaging;
using System.Linq;
using System.Runtime.InteropServices;
using System.Windows.Forms;

namespace Beadpath.Panel
{
    /// <summary>
    /// The part, shaded, with its build direction. With a layer, it shows what stands by then, under the predicted top.
    /// It draws pixel by pixel, as a host's own 3D view must not have to share the graphics card's context.
    /// </summary>
    internal sealed class PartCanvas : Control
    {
        const int Paper = unchecked((int)0xFFFFFFFF);
        static readonly Color Hollow = Color.FromArgb(33, 102, 220), Flat = Color.FromArgb(40, 160, 80), Hump = Color.FromArgb(216, 30, 60);

        View view = new View();
        double yaw = -0.5, pitch = 0.55, zoom = 1, size = 1;
        double[] low = new double[3], high = new double[3];
        Point pressed;

        public PartCanvas()
        {
            SetStyle(ControlStyles.OptimizedDoubleBuffer | ControlStyles.AllPaintingInWmPaint | ControlStyles.UserPaint | ControlStyles.ResizeRedraw, true);
            BackColor = Color.White;
        }

        public void Show(View shown)
        {
            if (shown.Title != view.Title) zoom = 1;
            view = shown;
            float[] points = view.Model?.Corners.Length > 0 ? view.Model.Corners : view.Top?.Points ?? new float[0];
            for (int axis = 0; axis < 3 && points.Length > 0; axis++)
            {
                var own = points.Where((_, k) => k % 3 == axis).ToList();
                low[axis] = own.Min();
                high[axis] = own.Max();
            }
            size = Math.Max(Math.Sqrt(Enumerable.Range(0, 3).Sum(axis => Math.Pow(high[axis] - low[axis], 2))), 1e-3);
            Invalidate();
        }

        /// <summary>x and y on the screen, and how near a point is, all in pixels.</summary>
        Func<double, double, double, double[]> Projector()
        {
            double scale = zoom * (view.Top == null ? 0.95 : 1.15) * Math.Min(Width, Height) / size, c = Math.Cos(yaw), s = Math.Sin(yaw), level = Math.Cos(pitch), steep = Math.Sin(pitch);
            return (x, y, z) =>
            {
                x -= (low[0] + high[0]) / 2; y -= (low[1] + high[1]) / 2; z -= (low[2] + high[2]) / 2;
                double ahead = x * s - y * c;
                return new[] { Width / 2.0 + scale * (x * c + y * s), Height * 0.47 - scale * (z * level - ahead * steep), scale * (ahead * level + z * steep) };
            };
        }

        protected override void OnPaint(PaintEventArgs e)
        {
            if (view.Model == null || Width < 2 || Height < 2) return;
            var project = Projector();
            Func<double, double, double, PointF> at = (x, y, z) => { double[] p = project(x, y, z); return new PointF((float)p[0], (float)p[1]); };
            using (Bitmap picture = Shaded(project)) e.Graphics.DrawImage(picture, 0, 0, Width, Height);
            e.Graphics.SmoothingMode = SmoothingMode.AntiAlias;
            if (view.Top != null) PaintTop(e.Graphics, at);
            double[] up = view.Model.Up, foot = Enumerable.Range(0, 3).Select(k => k == 0 && Math.Abs(up[0]) < 0.9 ? high[0] + 0.08 * size : (low[k] + high[k]) / 2 - up[k] * (high[k] - low[k]) / 2).ToArray();
            PointF from = at(foot[0], foot[1], foot[2]), to = at(foot[0] + 0.3 * size * up[0], foot[1] + 0.3 * size * up[1], foot[2] + 0.3 * size * up[2]);
            using (var pen = new Pen(Look.Arc, 3))
            {
                double angle = Math.Atan2(to.Y - from.Y, to.X - from.X);
                Func<double, PointF> barb = turn => new PointF(to.X - 12 * (float)Math.Cos(angle + turn), to.Y - 12 * (float)Math.Sin(angle + turn));
                e.Graphics.DrawLine(pen, from, to);
                e.Graphics.DrawLines(pen, new[] { barb(0.45), to, barb(-0.45) });
            }
            TextRenderer.DrawText(e.Graphics, "builds along " + view.Direction, Font, new Point((int)to.X + 8, (int)to.Y - 8), Look.Arc);
            var keys = view.Top == null ? new Tuple<string, Color>[0] : new[] { Tuple.Create("Predicted top:", ForeColor), Tuple.Create("hollow", Hollow), Tuple.Create("flat", Flat), Tuple.Create("hump", Hump) };
            Look.PaintKey(e.Graphics, this, keys.Concat(new[] { Tuple.Create("Drag to turn", Color.Gray) }));
        }

        void PaintTop(Graphics graphics, Func<double, double, double, PointF> at)
        {
            float[] points = view.Top.Points;
            using (var pen = new Pen(Flat, 2))
            {
                int first = 0;
                foreach (int count in view.Top.Counts)
                {
                    for (int k = first + 1; k < first + count; k++)
                    {
                        float height = view.Top.Heights[k], share = Math.Min(Math.Abs(height), 1);
                        Color far = height > 0 ? Hump : Hollow;
                        pen.Color = Color.FromArgb((int)(Flat.R + (far.R - Flat.R) * share), (int)(Flat.G + (far.G - Flat.G) * share), (int)(Flat.B + (far.B - Flat.B) * share));
                        graphics.DrawLine(pen, at(points[3 * k - 3], points[3 * k - 2], points[3 * k - 1]), at(points[3 * k], points[3 * k + 1], points[3 * k + 2]));
                    }
                    first += count;
                }
            }
        }

        Bitmap Shaded(Func<double, double, double, double[]> project)
        {
            int[] pixels = Enumerable.Repeat(Paper, Width * Height).ToArray();
            float[] depths = Enumerable.Repeat(float.MinValue, pixels.Length).ToArray(), corners = view.Model.Corners;
            double[] plane = view.Top?.Plane ?? new[] { view.Model.Up[0], view.Model.Up[1], view.Model.Up[2], double.MaxValue / 4 };
            var triangle = new double[3][];
            var heights = new double[3];
            for (int k = 0; k < corners.Length; k += 9)
            {
                for (int corner = 0, at = k; corner < 3; corner++, at += 3)
                {
                    triangle[corner] = project(corners[at], corners[at + 1], corners[at + 2]);
                    heights[corner] = corners[at] * plane[0] + corners[at + 1] * plane[1] + corners[at + 2] * plane[2];
                }
                Fill(triangle, heights, plane[3] + 0.01, pixels, depths);
            }
            var picture = new Bitmap(Width, Height, PixelFormat.Format32bppArgb);
            BitmapData bits = picture.LockBits(new Rectangle(0, 0, Width, Height), ImageLockMode.WriteOnly, picture.PixelFormat);
            Marshal.Copy(pixels, 0, bits.Scan0, pixels.Length);
            picture.UnlockBits(bits);
            return picture;
        }

        /// <summary>What is yet to be built, over the level, is only a shadow.</summary>
        void Fill(double[][] corners, double[] heights, double level, int[] pixels, float[] depths)
        {
            double[] a = corners[0], b = corners[1], c = corners[2];
            double ux = b[0] - a[0], uy = b[1] - a[1], uz = b[2] - a[2], vx = c[0] - a[0], vy = c[1] - a[1], vz = c[2] - a[2];
            double nx = uy * vz - uz * vy, ny = uz * vx - ux * vz, area = ux * vy - uy * vx;
            if (Math.Abs(area) < 1e-9) return;
            double light = 0.5 + 0.5 * Math.Abs(-0.35 * nx - 0.5 * ny + 0.79 * area) / Math.Sqrt(nx * nx + ny * ny + area * area), pitchOfLayers = view.LayerHeight;
            int top = (int)Math.Max(Math.Ceiling(Math.Min(a[1], Math.Min(b[1], c[1]))), 0), bottom = (int)Math.Min(Math.Max(a[1], Math.Max(b[1], c[1])), Height - 1);
            int left = (int)Math.Max(Math.Ceiling(Math.Min(a[0], Math.Min(b[0], c[0]))), 0), right = (int)Math.Min(Math.Max(a[0], Math.Max(b[0], c[0])), Width - 1);
            for (int y = top; y <= bottom; y++)
                for (int x = left; x <= right; x++)
                {
                    double u = ((x - a[0]) * vy - (y - a[1]) * vx) / area, v = ((y - a[1]) * ux - (x - a[0]) * uy) / area;
                    if (u < -1e-9 || v < -1e-9 || u + v > 1 + 1e-9) continue;
                    int at = y * Width + x;
                    double depth = a[2] + u * uz + v * vz, height = heights[0] + u * (heights[1] - heights[0]) + v * (heights[2] - heights[0]);
                    if (height > level) { if (pixels[at] == Paper) pixels[at] = unchecked((int)0xFFF0F3F7); continue; }
                    if (depth < depths[at]) continue;
                    depths[at] = (float)depth;
                    double shade = pitchOfLayers > 0 && ((long)Math.Floor((height - 0.01) / pitchOfLayers) & 1) == 1 ? 0.9 * light : light;
                    pixels[at] = 255 << 24 | (int)(208 * shade) << 16 | (int)(217 * shade) << 8 | (int)(228 * shade);
                }
        }

        protected override void OnMouseDown(MouseEventArgs e)
        {
            Focus();
            pressed = e.Location;
        }

        protected override void OnMouseMove(MouseEventArgs e)
        {
            if (e.Button == MouseButtons.None) return;
            yaw -= (e.X - pressed.X) / 150.0;
            pitch = Math.Max(-Math.PI / 2, Math.Min(Math.PI / 2, pitch + (e.Y - pressed.Y) / 150.0));
            pressed = e.Location;
            Invalidate();
        }

        protected override void OnMouseWheel(MouseEventArgs e)
        {
            zoom = Math.Min(Math.Max(zoom * (e.Delta > 0 ? 1.25 : 0.8), 0.5), 20);
            Invalidate();
        }
    }
}
