using System;
using System.Collections.Generic;
using System.Drawing;
using System.Drawing.Drawing2D;
using System.Windows.Forms;

namespace Beadpath.Panel
{
    /// <summary>The panel's colours, which are those of the preview, and its icons.</summary>
    internal static class Look
    {
        public static readonly Color Section = Of("#f3ead2"), Edge = Of("#8a7f66"), Bead = Of("#c3ccd6"), BeadEdge = Of("#7d8fa3");
        public static readonly Color Line = Of("#1763c6"), Arc = Of("#e8710a"), Start = Of("#12893f"), Fault = Of("#d81e3c");

        public static readonly Color Frame = Of("#eef1f5");

        public sealed class FlatStrips : ToolStripProfessionalRenderer
        {
            protected override void OnRenderToolStripBackground(ToolStripRenderEventArgs e) => e.Graphics.Clear(Frame);
            protected override void OnRenderToolStripBorder(ToolStripRenderEventArgs e) { }
        }

        static Color Of(string code) => ColorTranslator.FromHtml(code);

        /// <summary>Coloured words along a canvas's lower edge.</summary>
        public static void PaintKey(Graphics graphics, Control canvas, IEnumerable<Tuple<string, Color>> words)
        {
            int x = 6;
            foreach (var word in words)
            {
                TextRenderer.DrawText(graphics, word.Item1, canvas.Font, new Point(x, canvas.Height - 20), word.Item2, Color.White);
                x += TextRenderer.MeasureText(word.Item1, canvas.Font).Width + 8;
            }
        }

        public static ImageList Icons()
        {
            var icons = new ImageList { ColorDepth = ColorDepth.Depth32Bit, ImageSize = new Size(16, 16) };
            Action<string, Color, Action<Graphics, Pen>> add = (name, colour, draw) =>
            {
                var image = new Bitmap(16, 16);
                using (Graphics graphics = Graphics.FromImage(image))
                using (var pen = new Pen(colour, 2))
                {
                    graphics.SmoothingMode = SmoothingMode.AntiAlias;
                    draw(graphics, pen);
                }
                icons.Images.Add(name, image);
            };
            add("job", Edge, (g, pen) => g.DrawRectangle(pen, 2, 2, 11, 11));
            add("build", Edge, (g, pen) => { for (int y = 4; y < 14; y += 4) g.DrawLine(pen, 2, y, 14, y); });
            add("layer", BeadEdge, (g, pen) => g.DrawPolygon(pen, new[] { new Point(1, 11), new Point(5, 5), new Point(14, 5), new Point(10, 11) }));
            add("path", Start, (g, pen) => { g.DrawArc(pen, 2, 2, 12, 12, 0, 320); g.DrawEllipse(pen, 6, 6, 4, 4); });
            add("Linear", Line, (g, pen) => { g.DrawLine(pen, 2, 13, 12, 4); g.DrawEllipse(pen, 11, 2, 3, 3); });
            add("Via", Arc, (g, pen) => { g.DrawArc(pen, 2, 6, 12, 14, 180, 180); g.DrawEllipse(pen, 6, 4, 4, 4); });
            add("Circular", Arc, (g, pen) => { g.DrawArc(pen, 1, 4, 12, 14, 180, 180); g.DrawEllipse(pen, 11, 10, 3, 3); });
            add("error", Fault, (g, pen) => { g.DrawLine(pen, 3, 3, 13, 13); g.DrawLine(pen, 13, 3, 3, 13); });
            add("warning", Arc, (g, pen) => g.DrawPolygon(pen, new[] { new Point(2, 13), new Point(8, 3), new Point(14, 13) }));
            return icons;
        }
    }
}
