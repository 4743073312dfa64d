using System;
using System.Collections.Generic;
using System.Drawing;
using System.Linq;
using System.Threading;
using System.Threading.Tasks;
using System.Windows.Forms;

namespace Beadpath.Panel
{
    /// <summary>The control that a host docks. All work runs in the background, one step at a time.</summary>
    public sealed partial class BeadpathPanel : UserControl
    {
        readonly IHost host;
        readonly Document document = new Document();
        readonly Queue<Action> waiting = new Queue<Action>();
        readonly JobTree tree = new JobTree { Name = "Tree", Dock = DockStyle.Left, Width = 220 };
        readonly LayerCanvas canvas = new LayerCanvas { Name = "Canvas", Dock = DockStyle.Fill };
        readonly PartCanvas partCanvas = new PartCanvas { Name = "Part", Dock = DockStyle.Top, Visible = false };
        readonly CheckBox more = new CheckBox { Name = "More", Text = "More settings", Dock = DockStyle.Bottom, Height = 26 };
        readonly PropertyGrid grid = new PropertyGrid { Name = "Grid", Dock = DockStyle.Fill, ToolbarVisible = false, PropertySort = PropertySort.Categorized, LineColor = Color.FromArgb(232, 236, 240) };
        readonly Label gridTitle = new Label { Dock = DockStyle.Top, Height = 24, TextAlign = ContentAlignment.MiddleLeft };
        readonly ListView findings = new ListView { Name = "Findings", Dock = DockStyle.Bottom, Height = 104, View = System.Windows.Forms.View.Details, FullRowSelect = true, MultiSelect = false, ShowItemToolTips = true, BorderStyle = BorderStyle.None };
        readonly Label status = new Label { Name = "Status", Dock = DockStyle.Fill, TextAlign = ContentAlignment.MiddleLeft, AutoEllipsis = true, UseMnemonic = false };
        readonly ProgressBar bar = new ProgressBar { Dock = DockStyle.Right, Width = 160, Visible = false };
        readonly Button cancel = new Button { Name = "Cancel", Text = "Cancel", Dock = DockStyle.Right, Visible = false };
        View view = new View { Selection = new Selection() };
        CancellationTokenSource running;

        /// <summary>Without a host, it works on files alone.</summary>
        public BeadpathPanel(IHost host = null)
        {
            this.host = host;
            Size = new Size(1240, 780);
            BackColor = grid.HelpBackColor = Look.Frame;
            var right = new System.Windows.Forms.Panel { Dock = DockStyle.Right, Width = 330 };
            var bottom = new System.Windows.Forms.Panel { Dock = DockStyle.Bottom, Height = 34, Padding = new Padding(4, 3, 4, 3) };
            right.Controls.AddRange(new Control[] { grid, gridTitle, more });
            bottom.Controls.AddRange(new Control[] { status, bar, cancel });
            findings.SmallImageList = Look.Icons();
            findings.Columns.Add("Finding", 160);
            findings.Columns.Add("Layer", 55);
            findings.Columns.Add("Cause and remedy", 1000);
            Controls.AddRange(new Control[]
            {
                canvas, partCanvas, new Splitter { Dock = DockStyle.Left }, tree, new Splitter { Dock = DockStyle.Right }, right,
                new Splitter { Dock = DockStyle.Bottom }, findings, bottom, EditButtons(), StageButtons(),
            });
            // A host's current folder is usually one of its own, under Program Files.
            folder = host == null ? Environment.CurrentDirectory : Environment.GetFolderPath(Environment.SpecialFolder.MyDocuments);
            more.CheckedChanged += (sender, e) => { if (view.Catalogue != null) ShowFields(); };
            tree.SizeChanged += (sender, e) => ShareRoom();
            tree.Chosen += Select;
            canvas.Picked += Pick;
            cancel.Click += (sender, e) => { waiting.Clear(); running?.Cancel(); };
            findings.Click += (sender, e) => { if (findings.SelectedItems.Count > 0) GoTo((Finding)findings.SelectedItems[0].Tag); };
            EnableButtons();
        }

        /// <summary>Whether it may be closed. It asks first if that would lose edits.</summary>
        public bool ConfirmClose() => !document.HasUnsavedEdits || Prompts.Confirm(this, "The job has edits that are not saved. Lose them?");

        protected override void OnLoad(EventArgs e)
        {
            base.OnLoad(e);
            Run("Starting", () => { document.Start(); return null; });
        }

        protected override void Dispose(bool disposing)
        {
            waiting.Clear();
            running?.Cancel();
            base.Dispose(disposing);
        }

        void Select(Selection place) => Run("Reading", () => { document.Selection = place; return null; });

        void Pick(int path, int location, bool adds)
        {
            int[] kept = adds && view.Selection.Path == path ? view.Selection.Locations : new int[0];
            int[] chosen = kept.Contains(location) ? kept.Where(each => each != location).ToArray() : kept.Concat(new[] { location }).ToArray();
            Select(new Selection(document.Drawn.Build, document.Drawn.Number, path, chosen));
        }

        void GoTo(Finding finding)
        {
            if (finding.Layer.HasValue)
                Select(new Selection(finding.Build ?? 1, finding.Layer.Value, finding.Path ?? -1, finding.Location.HasValue ? new[] { finding.Location.Value } : new int[0]));
        }

        void Run(string what, Func<string> work, Action then = null) => Run(what, discardEdits => work(), then);

        /// <summary>Does some work, which may give a line to show. If it would lose edits, asks and repeats it.</summary>
        void Run(string what, Func<bool, string> work, Action then = null, bool discardEdits = false)
        {
            if (running != null || !IsHandleCreated)
            {
                waiting.Enqueue(() => Run(what, work, then, discardEdits));
                return;
            }
            running = new CancellationTokenSource();
            document.Cancel = running.Token;
            document.Progress = new Reporter(step => OnWindow(() => ShowProgress(step)));
            ShowProgress(new Step(), what);
            Task.Run(() =>
            {
                string said = null;
                Exception fault = null;
                View seen = null;
                try { said = work(discardEdits); }
                catch (Exception error) { fault = error; }
                // What is shown must be what the job now is, so this part cannot be cancelled.
                document.Cancel = CancellationToken.None;
                try { seen = document.Look(); }
                catch (Exception error) { fault = fault ?? error; }
                OnWindow(() =>
                {
                    Finish(seen, said, fault);
                    if (fault == null) then?.Invoke();
                    else if (fault is EditsLostException && Prompts.Confirm(this, fault.Message + " Go ahead?")) Run(what, work, then, true);
                    if (running == null && waiting.Count > 0) waiting.Dequeue()();
                });
            });
        }

        void OnWindow(Action action)
        {
            try { BeginInvoke(action); }
            catch (InvalidOperationException) { } // the panel has been closed
        }

        void ShowProgress(Step step, string what = null)
        {
            if (running == null) return;
            bar.Visible = cancel.Visible = true;
            bar.Value = step.Total > 0 ? 100 * step.Done / step.Total : 0;
            Tell((what ?? step.Stage) + "...", false);
        }

        void Finish(View seen, string said, Exception fault)
        {
            running = null;
            bar.Visible = cancel.Visible = false;
            if (fault != null) waiting.Clear();
            if (seen != null) Show(seen);
            Tell(fault is OperationCanceledException ? "Cancelled." : fault?.Message ?? said ?? view.Summary, fault != null && !(fault is OperationCanceledException));
            if (fault != null || said != null) host?.ReportStatus(status.Text);
        }

        void Tell(string text, bool isFault)
        {
            status.Text = text;
            status.ForeColor = isFault ? Look.Fault : ForeColor;
        }

        /// <summary>The part has all the room until there is a layer to show under it.</summary>
        void ShareRoom()
        {
            partCanvas.Visible = view.Model != null;
            partCanvas.Height = view.Drawing == null ? tree.Height : tree.Height * 9 / 20;
        }

        void Show(View seen)
        {
            view = seen;
            tree.Show(view);
            canvas.Show(view);
            partCanvas.Show(view);
            ShareRoom();
            ShowFields();
            EnableButtons();
            findings.Items.Clear();
            findings.Items.AddRange(view.Findings.Take(500).Select(each =>
                new ListViewItem(new[] { each.Code, each.Layer.ToString(), each.Advice }, each.IsError ? "error" : "warning") { Tag = each, ToolTipText = each.Advice }).ToArray());
        }

        sealed class Reporter : IProgress<Step>
        {
            readonly Action<Step> report;

            public Reporter(Action<Step> report) { this.report = report; }

            public void Report(Step step) => report(step);
        }
    }
}
