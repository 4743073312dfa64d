using System;
using System.Linq;
using System.Windows.Forms;

namespace Beadpath.Panel
{
    // The settings of whatever is selected.
    public sealed partial class BeadpathPanel
    {
        void ShowFields()
        {
            Selection chosen = view.Selection;
            bool ofLayer = view.HasJob && chosen.HasLayer;
            string kept = grid.SelectedGridItem?.PropertyDescriptor?.Name;
            gridTitle.Text = chosen.HasLocations ? (chosen.Locations.Length > 1 ? chosen.Locations.Length + " locations" : view.Locations[chosen.Locations[0]].Name)
                : "Settings of " + (chosen.HasPath ? $"path {chosen.Path} in layer {chosen.Layer}" : ofLayer ? "layer " + chosen.Layer : "the whole job");
            grid.SelectedObject = chosen.HasLocations ? LocationFields()
                : Fields.Of(view.Catalogue.Where(each => (more.Checked || each.Rank > 0) && (chosen.HasPath ? each.PerPath : !ofLayer || each.PerLayer)), view.Settings,
                    (key, value) => Run("Planning", discard => { document.Selection = chosen; document.Change(key, value, discard); return null; }));
            GridItem root = grid.SelectedGridItem;
            while (root?.Parent != null) root = root.Parent;
            root?.GridItems.Cast<GridItem>().SelectMany(group => group.GridItems.Cast<GridItem>()).FirstOrDefault(row => row.PropertyDescriptor.Name == kept)?.Select();
        }

        Fields LocationFields()
        {
            Selection chosen = view.Selection;
            Location[] all = chosen.Locations.Select(index => view.Locations[index]).ToArray();
            var fields = new Fields();
            Action<string, string, string, Func<Location, object>, Action<ToolPath, string>> add = (group, label, help, read, set) =>
            {
                string[] values = all.Select(each => Fields.TextOf(read(each))).Distinct().ToArray();
                string shown = values.Length == 1 ? values[0] : "";
                var choices = label == "Zone" ? view.Catalogue.First(each => each.Key == "zone").Choices : null;
                fields.Add(group, label, help, shown, shown, choices, set == null ? (Action<string>)null : text => Edit(_ => { document.Selection = chosen; set(document.Path, text); }));
            };
            add("Move", "Speed (mm/s)", "Of the move that ends here. The bead's width follows it.", each => Math.Round(each.Speed, 3), (path, text) => path.SetData(chosen.Locations, speed: Fields.NumberOf(text)));
            add("Move", "Zone", "How far the corner may be rounded. fine is a stop.", each => each.Zone, (path, text) => path.SetData(chosen.Locations, zone: text));
            add("Move", "Weld data", "Its name in the program.", each => each.Weld, (path, text) => path.SetData(chosen.Locations, weld: text));
            add("Result", "Motion", "An arc is a via and the circular location after it.", each => each.Motion, null);
            add("Result", "Bead width (mm)", "It follows from the speed.", each => Math.Round(each.Width, 3), null);
            foreach (int axis in Enumerable.Range(0, all.Length == 1 ? 3 : 0))
                add("Position", "XYZ"[axis] + " (mm)", "In the work object.", each => Math.Round(each.Position[axis], 3), (path, text) =>
                {
                    double[] to = all[0].Position;
                    to[axis] = Fields.NumberOf(text);
                    path.MoveLocation(all[0].Index, to[0], to[1], to[2]);
                });
            return fields;
        }
    }
}
