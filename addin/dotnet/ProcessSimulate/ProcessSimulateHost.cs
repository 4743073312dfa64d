using System.Collections.Generic;
using System.Linq;
using Tecnomatix.Engineering;

namespace Beadpath.ProcessSimulate
{
    /// <summary>Parts and locations are in the study's world frame. This has never run in Process Simulate.</summary>
    public sealed class ProcessSimulateHost : IHost
    {
        // The circular value, and that the via carries it, are not confirmed.
        const int Linear = 2, Circular = 4;

        public string Name => "Process Simulate";

        public Part SelectedPart(IDictionary<string, object> settings)
        {
            ITxObject selected = TxApplication.ActiveSelection.GetItems().FirstOrDefault();
            if (selected is TxPartAppearance appearance) selected = appearance.OriginPart.EngineeringRepresentation;
            if (!((selected as ITxStorable)?.StorageObject is TxLibraryStorage storage)) throw new InputException("Select one part in the study.");
            string name = selected.Name;
            var vertices = new List<double>();
            var triangles = new List<int>();
            storage.Reload(TxRepresentationLevel.Detailed);
            try
            {
                // Reloading has made the earlier wrapper useless.
                var part = (ITxObjectCollection)TxApplication.ActiveDocument.GetObjectsByName(name).First(each => each is ITxStorable);
                foreach (ITxGeometry geometry in part.GetAllDescendants(new TxTypeFilter(typeof(ITxGeometry))))
                    Collect(geometry, vertices, triangles);
            }
            finally
            {
                storage.Reload(TxRepresentationLevel.United);
            }
            settings["placement"] = "keep";
            settings["units"] = "mm";
            return Part.FromTriangles(name, vertices.ToArray(), triangles.ToArray());
        }

        static void Collect(ITxGeometry geometry, List<double> vertices, List<int> triangles)
        {
            int first = vertices.Count / 3;
            TxApproximationData mesh = geometry.Approximation;
            foreach (TxVector local in mesh.Points)
            {
                TxVector point = (((ITxLocatableObject)geometry).AbsoluteLocation * Frame(local, new TxVector(0, 0, 0))).Translation;
                vertices.AddRange(new[] { point.X, point.Y, point.Z });
            }
            // A primitive does not tell its kind: a line has too few indices, and a triangle is the shortest strip.
            foreach (int[] strip in mesh.Primitives.Select(primitive => primitive.Indices))
                for (int k = 0; k + 2 < strip.Length; k++)
                    triangles.AddRange(new[] { first + strip[k + k % 2], first + strip[k + 1 - k % 2], first + strip[k + 2] });
        }

        static TxTransformation Frame(TxVector origin, TxVector angles) => new TxTransformation(origin, angles, TxTransformation.TxRotationType.RPY_XYZ);

        public void CreateOperations(IReadOnlyList<Operation> operations)
        {
            TxDocument study = TxApplication.ActiveDocument;
            study.UndoManager.StartTransaction();
            try
            {
                foreach (Operation operation in operations)
                {
                    var made = study.OperationRoot.CreateContinuousRoboticOperation(new TxContinuousRoboticOperationCreationData(operation.Name));
                    foreach (Location location in operation.Locations)
                    {
                        double[] at = location.Position, turn = location.Angles;
                        var via = made.CreateRoboticViaLocationOperation(new TxRoboticViaLocationOperationCreationData(location.Name));
                        via.AbsoluteLocation = Frame(new TxVector(at[0], at[1], at[2]), new TxVector(turn[0], turn[1], turn[2]));
                        via.SetParameter(new TxRoboticIntParam("RRS_MOTION_TYPE", location.Motion == Motion.Via ? Circular : Linear));
                    }
                }
            }
            finally
            {
                study.UndoManager.EndTransaction();
            }
        }

        public void ReportStatus(string text) => TxApplication.StatusBarMessage = text;
    }
}
