using System.Drawing;
using System.Windows.Forms;

namespace Beadpath.Panel
{
    /// <summary>The panel's questions. Each gives null, or false, when it is cancelled.</summary>
    internal static class Prompts
    {
        public static bool Confirm(IWin32Window owner, string question) =>
            MessageBox.Show(owner, question, "Beadpath", MessageBoxButtons.OKCancel, MessageBoxIcon.Warning, MessageBoxDefaultButton.Button2) == DialogResult.OK;

        public static string File(IWin32Window owner, FileDialog dialog, string title, string filter, string name = "")
        {
            using (dialog)
            {
                dialog.Title = title;
                dialog.Filter = filter + "|All files|*";
                dialog.FileName = name;
                return dialog.ShowDialog(owner) == DialogResult.OK ? dialog.FileName : null;
            }
        }

        public static string Text(Control owner, string title, string question, string usual, bool isFolder = false)
        {
            using (var form = new Form
            {
                Text = title, BackColor = Look.Frame, Font = owner.Font, ClientSize = new Size(480, 108), FormBorderStyle = FormBorderStyle.FixedDialog,
                StartPosition = FormStartPosition.CenterParent, MinimizeBox = false, MaximizeBox = false, ShowInTaskbar = false,
            })
            {
                var answer = new TextBox { Text = usual, Bounds = new Rectangle(12, 36, 456, 24) };
                var ok = new Button { Text = "OK", DialogResult = DialogResult.OK, Bounds = new Rectangle(300, 72, 80, 26) };
                var cancel = new Button { Text = "Cancel", DialogResult = DialogResult.Cancel, Bounds = new Rectangle(388, 72, 80, 26) };
                var browse = new Button { Text = "Browse...", Visible = isFolder, Bounds = new Rectangle(12, 72, 90, 26) };
                browse.Click += (sender, e) =>
                {
                    using (var dialog = new FolderBrowserDialog())
                        if (dialog.ShowDialog(form) == DialogResult.OK) answer.Text = dialog.SelectedPath;
                };
                form.Controls.AddRange(new Control[] { new Label { Text = question, Bounds = new Rectangle(10, 12, 460, 20) }, answer, ok, cancel, browse });
                form.AcceptButton = ok;
                form.CancelButton = cancel;
                form.Shown += (sender, e) => { answer.Focus(); answer.SelectAll(); };
                return form.ShowDialog(owner) == DialogResult.OK && answer.Text.Trim() != "" ? answer.Text.Trim() : null;
            }
        }
    }
}
