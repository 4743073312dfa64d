using System.Collections.Generic;
using System.Drawing;
using System.Linq;
using System.Windows.Forms;

namespace Beadpath.Panel
{
    /// <summary>Asks for the few settings that make a cell: from a controller's backup, or typed.</summary>
    internal static class CellDialog
    {
        const string Backup = "cell.rapid";

        static readonly string[,] Rows =
        {
            { "cell.robot", "Robot" }, { Backup, "Controller backup" }, { "cell.tool.name", "Tool: name" }, { "cell.work_object.name", "Work object: name" },
            { "cell.tool.position", "Tool: x, y, z (mm)" }, { "cell.tool.orientation", "Tool: q1 to q4" }, { "cell.tool.mass", "Tool: mass (kg)" },
            { "cell.tool.centre_of_mass", "Tool: centre of mass (mm)" }, { "cell.work_object.position", "Work object: x, y, z (mm)" },
            { "cell.work_object.orientation", "Work object: q1 to q4" }, { "post.name", "Program language" }, { "post.signal", "Output that switches on" },
        };

        /// <summary>The settings that are filled in, or null if it is cancelled.</summary>
        public static Dictionary<string, object> Ask(Control owner, IReadOnlyList<Setting> catalogue, IReadOnlyDictionary<string, object> earlier)
        {
            int count = Rows.GetLength(0), end = 58 + 30 * count;
            using (var form = new Form
            {
                Text = "Cell", BackColor = Look.Frame, Font = owner.Font, ClientSize = new Size(560, end + 44), FormBorderStyle = FormBorderStyle.FixedDialog,
                StartPosition = FormStartPosition.CenterParent, MinimizeBox = false, MaximizeBox = false, ShowInTaskbar = false,
            })
            using (var tips = new ToolTip())
            {
                form.Controls.Add(new Label { Text = "Choose a backup, which holds the tool and the work object, or type them as the pendant shows them. Beadpath remembers this cell.", Bounds = new Rectangle(10, 10, 540, 38) });
                var answers = new Dictionary<string, Control>();
                for (int row = 0; row < count; row++)
                {
                    string key = Rows[row, 0];
                    Setting setting = catalogue.First(each => each.Key == key);
                    Control answer = setting.Choices.Count == 0 ? (Control)new TextBox() : new ComboBox();
                    (answer as ComboBox)?.Items.AddRange(setting.Choices.ToArray<object>());
                    answer.Name = key;
                    answer.Bounds = new Rectangle(210, 54 + 30 * row, key == Backup ? 242 : 338, 24);
                    answer.Text = earlier.TryGetValue(key, out object value) ? Fields.TextOf(value) : "";
                    tips.SetToolTip(answer, setting.Help);
                    form.Controls.AddRange(new[] { new Label { Text = Rows[row, 1], Bounds = new Rectangle(10, 57 + 30 * row, 196, 20) }, answers[key] = answer });
                }
                var browse = new Button { Text = "Browse...", Bounds = new Rectangle(458, answers[Backup].Top - 1, 90, 26) };
                var ok = new Button { Text = "OK", DialogResult = DialogResult.OK, Bounds = new Rectangle(380, end + 6, 80, 26) };
                var cancel = new Button { Text = "Cancel", DialogResult = DialogResult.Cancel, Bounds = new Rectangle(468, end + 6, 80, 26) };
                browse.Click += (sender, e) =>
                {
                    using (var dialog = new FolderBrowserDialog())
                        if (dialog.ShowDialog(form) == DialogResult.OK) answers[Backup].Text = dialog.SelectedPath;
                };
                form.Controls.AddRange(new Control[] { browse, ok, cancel });
                form.AcceptButton = ok;
                form.CancelButton = cancel;
                if (form.ShowDialog(owner) != DialogResult.OK) return null;
                return answers.Where(each => each.Value.Text.Trim() != "").ToDictionary(
                    each => each.Key, each => each.Key == Backup ? new[] { System.IO.Path.GetFullPath(each.Value.Text.Trim()) } : (object)each.Value.Text.Trim());
            }
        }
    }
}
