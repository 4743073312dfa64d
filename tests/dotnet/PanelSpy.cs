// Runs the real window, and answers questions about where things are. It never acts: the test clicks.
using System;
using System.Collections.Generic;
using System.Drawing;
using System.Linq;
using System.Reflection;
using System.Threading;
using System.Windows.Forms;

class PanelSpy
{
    static IEnumerable<Control> Within(Control parent) => parent.Controls.Cast<Control>().SelectMany(child => Within(child).Concat(new[] { child }));
    static IEnumerable<TreeNode> Within(TreeNodeCollection nodes) => nodes.Cast<TreeNode>().SelectMany(node => Within(node.Nodes).Concat(new[] { node }));
    static object Field(object owner, string name) => owner.GetType().GetField(name, BindingFlags.NonPublic | BindingFlags.Public | BindingFlags.Instance).GetValue(owner);

    static string Middle(Control on, Rectangle box)
    {
        Point at = on.PointToScreen(new Point(box.X + box.Width / 2, box.Y + box.Height / 2));
        return at.X + " " + at.Y;
    }

    static string Answer(string question)
    {
        Form main = Application.OpenForms[0], top = Application.OpenForms.Cast<Form>().Last(form => form.Visible);
        var controls = Within(top).Where(control => control.Visible).ToList();
        if (question == "window") return top.Text;
        if (question == "status") return Within(main).First(control => control.Name == "Status").Text;
        if (question == "busy") return Within(main).First(control => control.Name == "Cancel").Visible.ToString();
        if (question.StartsWith("location "))
        {
            Control canvas = controls.First(control => control.Name == "Canvas");
            var drawing = (Beadpath.Drawing)Field(Field(canvas, "view"), "Drawing");
            var points = (PointF[])canvas.GetType().GetMethod("OnScreen").Invoke(canvas, new object[] { drawing.Locations[0] });
            return Middle(canvas, new Rectangle(Point.Round(points[int.Parse(question.Substring(9))]), Size.Empty));
        }
        if (question == "part shown") return controls.Any(control => control.Name == "Part" && control.Height > 300).ToString();
        if (question == "first finding") return controls.OfType<ListView>().First().Items[0].SubItems[2].Text;
        if (question.StartsWith("cell.")) return controls.Where(control => control.Name == question).Select(control => Middle(control, control.ClientRectangle)).First();
        if (question == "first field") return Middle(controls.First(control => control.Name == "Grid"), new Rectangle(240, 28, 0, 0));
        return controls.OfType<ToolStrip>().SelectMany(strip => strip.Items.Cast<ToolStripItem>().Where(item => item.Name == question && item.Enabled).Select(item => Middle(strip, item.Bounds)))
            .Concat(controls.OfType<TreeView>().SelectMany(tree => Within(tree.Nodes).Where(node => node.Text.StartsWith(question)).Select(node => Middle(tree, node.Bounds))))
            .Concat(controls.OfType<Button>().Where(button => button.Text.Replace("&", "") == question).Select(button => Middle(button, button.ClientRectangle)))
            .FirstOrDefault() ?? "";
    }

    [STAThread]
    static void Main(string[] files)
    {
        var answering = new Thread(() =>
        {
            for (string question; (question = Console.ReadLine()) != null;)
            {
                try { Console.WriteLine("=" + Application.OpenForms[0].Invoke(new Func<string, string>(Answer), question)); }
                catch (Exception) { Console.WriteLine("="); }
            }
        }) { IsBackground = true };
        Application.Idle += (sender, e) => { if (!answering.IsAlive) answering.Start(); };
        Assembly.Load("BeadpathPanel").EntryPoint.Invoke(null, new object[] { files });
    }
}
