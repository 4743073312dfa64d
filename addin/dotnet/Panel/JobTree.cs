using System;
using System.Collections.Generic;
using System.Linq;
using System.Windows.Forms;

namespace Beadpath.Panel
{
    /// <summary>Builds, layers, paths and locations. Only the selected branch is filled in.</summary>
    internal sealed class JobTree : TreeView
    {
        bool isFilling;

        public event Action<Selection> Chosen;

        public JobTree()
        {
            HideSelection = false;
            BorderStyle = BorderStyle.None;
            ItemHeight = 19;
            Indent = 14;
            ShowRootLines = false;
            ImageList = Look.Icons();
        }

        sealed class Item
        {
            public string Text, Icon;
            public Selection Place;
            public IEnumerable<Item> Children = new Item[0];
        }

        public void Show(View view)
        {
            var builds = view.Layers.GroupBy(layer => layer.Build).Select(layers => new Item
            {
                Text = "Build " + layers.Key, Icon = "build", Place = new Selection(layers.Key), Children = layers.Select(layer => ItemOf(layer, view)),
            });
            var sections = view.Sections.Select(each => new Item { Text = $"Layer {each.Number}, z {each.Z:0.###}", Icon = "layer", Place = new Selection(1, each.Number) });
            var root = new Item { Text = view.Title, Icon = "job", Place = new Selection(), Children = builds.Concat(sections) };
            isFilling = true;
            BeginUpdate();
            Match(Nodes, view.Title == "" ? new Item[0] : new[] { root });
            EndUpdate();
            SelectedNode = Nodes.Find(view.Selection.Key, true).FirstOrDefault();
            SelectedNode?.EnsureVisible();
            isFilling = false;
        }

        static Item ItemOf(Layer layer, View view)
        {
            var item = new Item { Text = $"Layer {layer.Number}, z {layer.Z:0.###}{(layer.Edited ? " (edited)" : "")}", Icon = "layer", Place = new Selection(layer.Build, layer.Number) };
            if (layer.Build == view.Selection.Build && layer.Number == view.Selection.Layer)
                item.Children = view.Drawing.Locations.Select((xy, path) => new Item
                {
                    Text = $"Path {path}, {xy.Length / 2} locations", Icon = "path", Place = new Selection(layer.Build, layer.Number, path),
                    Children = view.Locations.Where(_ => path == view.Selection.Path).Select(each => new Item
                    {
                        Text = each.Name.Substring(Math.Max(each.Name.LastIndexOf("Loc", StringComparison.Ordinal), 0)),
                        Icon = each.Motion.ToString(), Place = new Selection(layer.Build, layer.Number, path, each.Index),
                    }),
                });
            return item;
        }

        /// <summary>Changes only what differs, so that the tree does not jump.</summary>
        static void Match(TreeNodeCollection nodes, IEnumerable<Item> items)
        {
            int count = 0;
            foreach (Item item in items)
            {
                TreeNode node = count < nodes.Count ? nodes[count] : nodes.Add("");
                count++;
                node.Name = item.Place.Key;
                node.Tag = item.Place;
                if (node.Text != item.Text) node.Text = item.Text;
                if (node.ImageKey != item.Icon) node.ImageKey = node.SelectedImageKey = item.Icon;
                bool isNew = node.Nodes.Count == 0;
                Match(node.Nodes, item.Children);
                if (isNew && node.Nodes.Count > 0) node.Expand();
            }
            if (count == 0) nodes.Clear();
            while (nodes.Count > count) nodes.RemoveAt(nodes.Count - 1);
        }

        protected override void OnAfterSelect(TreeViewEventArgs e)
        {
            base.OnAfterSelect(e);
            if (!isFilling && e.Node?.Tag is Selection place) Chosen?.Invoke(place);
        }
    }
}
