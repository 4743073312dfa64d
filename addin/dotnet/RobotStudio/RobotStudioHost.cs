using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Windows.Forms;
using ABB.Robotics.Math;
using ABB.Robotics.RobotStudio;
using ABB.Robotics.RobotStudio.Environment;
using ABB.Robotics.RobotStudio.Stations;
using StationPart = ABB.Robotics.RobotStudio.Stations.Part;

namespace Beadpath.RobotStudio
{
    /// <summary>Locations are in the active task's work object. This has never run in RobotStudio.</summary>
    public sealed class RobotStudioHost : IHost
    {
        const double Metres = 0.001;

        public string Name => "RobotStudio";

        public static void AddinMain() =>
            UIEnvironment.Windows.AddDocked(new ToolWindow("Beadpath", new Panel.BeadpathPanel(new RobotStudioHost()), "Beadpath"), DockStyle.Left);

        public Part SelectedPart(IDictionary<string, object> settings)
        {
            StationPart selected = Selection.SelectedObjects.OfType<StationPart>().FirstOrDefault();
            if (selected == null) throw new InputException("Select one part in the station.");
            string folder = Directory.CreateDirectory(Path.Combine(Path.GetTempPath(), "beadpath-" + Guid.NewGuid())).FullName;
            string file = Path.Combine(folder, string.Concat(selected.Name.Select(letter => char.IsLetterOrDigit(letter) ? letter : '_')) + ".obj");
            selected.SaveAs(file);
            settings["up"] = "+y"; // the export turns the station's z to y
            return file;
        }

        public void CreateOperations(IReadOnlyList<Operation> operations)
        {
            RsTask task = Station.ActiveStation?.ActiveTask;
            if (task == null) throw new InputException("Open a station with a robot first.");
            Project.UndoContext.BeginUndoStep("Beadpath");
            try
            {
                foreach (Operation operation in operations) Create(task, operation);
                Project.UndoContext.EndUndoStep();
            }
            catch
            {
                Project.UndoContext.CancelUndoStep(CancelUndoStepType.Rollback);
                throw;
            }
        }

        static void Create(RsTask task, Operation operation)
        {
            var path = new RsPathProcedure(task.GetValidRapidName(operation.Name, "_", 1));
            task.PathProcedures.Add(path);
            string work = task.ActiveWorkObject.Name, tool = task.ActiveTool.Name, via = null;
            foreach (Location location in operation.Locations)
            {
                double[] at = location.Position, turn = location.Angles;
                var data = new RsRobTarget { Name = task.GetValidRapidName(location.Name, "_", 1) };
                data.Frame.Translation = new Vector3(at[0] * Metres, at[1] * Metres, at[2] * Metres);
                data.Frame.RX = turn[0];
                data.Frame.RY = turn[1];
                data.Frame.RZ = turn[2];
                task.DataDeclarations.Add(data);
                task.Targets.Add(new RsTarget(task.ActiveWorkObject, data) { Name = data.Name });
                if (location.Motion == Motion.Via) via = data.Name;
                else if (location.Motion == Motion.Circular) path.Instructions.Add(new RsMoveInstruction(task, "Move", "Default", work, via, data.Name, tool));
                else path.Instructions.Add(new RsMoveInstruction(task, "Move", "Default", MotionType.Linear, work, data.Name, tool));
            }
        }

        public void ReportStatus(string text) => Logger.AddMessage(new LogMessage(text));
    }
}
