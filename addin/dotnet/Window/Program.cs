using System;
using System.Drawing;
using System.Windows.Forms;

namespace Beadpath.Panel
{
    /// <summary>The panel in a window of its own. Arguments are settings files, and a part or a job.</summary>
    static class Program
    {
        [STAThread]
        static void Main(string[] files)
        {
            Application.EnableVisualStyles();
            var panel = new BeadpathPanel();
            var window = new Form { Text = "Beadpath", ClientSize = panel.Size, MinimumSize = new Size(800, 500), StartPosition = FormStartPosition.CenterScreen, Font = new Font(SystemFonts.MessageBoxFont.FontFamily, 9) };
            panel.Dock = DockStyle.Fill;
            window.Controls.Add(panel);
            window.Shown += (sender, e) => { foreach (string file in files) panel.Open(file); };
            window.FormClosing += (sender, e) => e.Cancel = !panel.ConfirmClose();
            Application.Run(window);
        }
    }
}
