using System.Windows.Forms;
using Beadpath.Panel;
using Tecnomatix.Engineering;
using Tecnomatix.Engineering.Ui;

namespace Beadpath.ProcessSimulate
{
    /// <summary>The button that opens the panel.</summary>
    public sealed class BeadpathCommand : TxButtonCommand
    {
        public override string Name => "Beadpath";
        public override string Category => "Beadpath";
        public override string Description => "Build a part by metal deposition.";

        public override void Execute(object cmdParams)
        {
            var panel = new BeadpathPanel(new ProcessSimulateHost());
            var window = new TxForm { Text = Name, ClientSize = panel.Size, SemiModal = false };
            panel.Dock = DockStyle.Fill;
            window.Controls.Add(panel);
            window.FormClosing += (sender, e) => e.Cancel = !panel.ConfirmClose();
            window.Show();
        }
    }
}
