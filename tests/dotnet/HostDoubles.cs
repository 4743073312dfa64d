// Stand-ins for the hosts' SDKs, with only the members that the adapters use, and a program that uses both adapters.
using System;
using System.Collections.Generic;
using System.Linq;
using Tecnomatix.Engineering;

class HostUser
{
    public static string Obj;

    static void Main(string[] files)
    {
        Obj = files[0];
        foreach (Beadpath.IHost host in new Beadpath.IHost[] { new Beadpath.ProcessSimulate.ProcessSimulateHost(), new Beadpath.RobotStudio.RobotStudioHost() })
        {
            var settings = new Dictionary<string, object> { { "layer_height", 4 }, { "pattern", "contour" }, { "contour_offset", -2 } };
            Beadpath.Part part = host.SelectedPart(settings);
            host.CreateOperations(Beadpath.Engine.Start().Plan(part, settings).Operations());
            host.ReportStatus("done");
        }
    }

    public static void Log(params object[] words) => Console.WriteLine(string.Join(" ", words));
}

namespace Tecnomatix.Engineering.Ui
{
    public class TxForm : System.Windows.Forms.Form { public bool SemiModal; }
}

namespace Tecnomatix.Engineering
{
    public abstract class TxButtonCommand
    {
        public abstract string Name { get; }
        public abstract string Category { get; }
        public virtual string Description => "";
        public abstract void Execute(object cmdParams);
    }

    public interface ITxObject { string Name { get; } }
    public interface ITxStorable { object StorageObject { get; } }
    public interface ITxLocatableObject { TxTransformation AbsoluteLocation { get; } }
    public interface ITxGeometry { TxApproximationData Approximation { get; } }
    public interface ITxObjectCollection { TxObjectList GetAllDescendants(TxTypeFilter filter); }
    public enum TxRepresentationLevel { United, Detailed }
    public class TxObjectList : List<ITxObject> { }
    public class TxTypeFilter { public TxTypeFilter(Type type) { } }
    public class TxLibraryStorage { public void Reload(TxRepresentationLevel level) => HostUser.Log("reload", level); }
    public class TxPrimitiveData { public int[] Indices; }
    public class TxApproximationData { public TxVector[] Points; public TxPrimitiveData[] Primitives; }
    public class TxPartAppearance : ITxObject { public string Name => ""; public TxPartAppearance OriginPart => this; public ITxObject EngineeringRepresentation => new Block(); }
    public class TxVector { public double X, Y, Z; public TxVector(double x, double y, double z) { X = x; Y = y; Z = z; } }
    public class TxSelection { public TxObjectList GetItems() => new TxObjectList { new TxPartAppearance() }; }
    public class TxUndoManager { public void StartTransaction() => HostUser.Log("begin"); public void EndTransaction() => HostUser.Log("end"); }
    public class TxContinuousRoboticOperationCreationData { public TxContinuousRoboticOperationCreationData(string name) { } }
    public class TxRoboticViaLocationOperationCreationData { public TxRoboticViaLocationOperationCreationData(string name) { } }
    public class TxRoboticIntParam { public int Value; public TxRoboticIntParam(string name, int value) { Value = value; } }

    public class TxTransformation
    {
        public enum TxRotationType { RPY_XYZ }
        public TxVector Translation, RotationRPY_XYZ;
        public TxTransformation(TxVector t, TxVector r, TxRotationType type) { Translation = t; RotationRPY_XYZ = r; }
        public static TxTransformation operator *(TxTransformation a, TxTransformation b) =>
            new TxTransformation(new TxVector(a.Translation.X + b.Translation.X, b.Translation.Y, b.Translation.Z), b.RotationRPY_XYZ, TxRotationType.RPY_XYZ);
    }

    // 30 x 20 x 4 mm, 100 mm along x, as one strip and a line.
    class Block : ITxObject, ITxStorable, ITxObjectCollection, ITxGeometry, ITxLocatableObject
    {
        public string Name => "block";
        public object StorageObject => new TxLibraryStorage();
        public TxObjectList GetAllDescendants(TxTypeFilter filter) => new TxObjectList { this };
        public TxTransformation AbsoluteLocation => new TxTransformation(new TxVector(100, 0, 0), null, TxTransformation.TxRotationType.RPY_XYZ);
        public TxApproximationData Approximation => new TxApproximationData
        {
            Points = Enumerable.Range(0, 8).Select(k => new TxVector(30 * (k & 1), 10 * (k & 2), k & 4)).ToArray(),
            Primitives = new[] { new[] { 6, 7, 4, 5, 1, 7, 3, 6, 2, 4, 0, 1, 2, 3 }, new[] { 0, 7 } }.Select(each => new TxPrimitiveData { Indices = each }).ToArray(),
        };
    }

    public class TxOperation
    {
        public TxTransformation AbsoluteLocation;
        public TxOperation CreateContinuousRoboticOperation(TxContinuousRoboticOperationCreationData data) => new TxOperation();
        public TxOperation CreateRoboticViaLocationOperation(TxRoboticViaLocationOperationCreationData data) => new TxOperation();
        public void SetParameter(TxRoboticIntParam parameter)
        {
            TxVector at = AbsoluteLocation.Translation, turn = AbsoluteLocation.RotationRPY_XYZ;
            HostUser.Log("location", parameter.Value, at.X, at.Y, at.Z, turn.X, turn.Y, turn.Z);
        }
    }

    public class TxDocument
    {
        public TxUndoManager UndoManager = new TxUndoManager();
        public TxOperation OperationRoot = new TxOperation();
        public TxObjectList GetObjectsByName(string name) => new TxObjectList { new Block() };
    }

    public static class TxApplication
    {
        public static TxSelection ActiveSelection = new TxSelection();
        public static TxDocument ActiveDocument = new TxDocument();
        public static string StatusBarMessage { set { HostUser.Log("status", value); } }
    }
}

namespace ABB.Robotics.Math
{
    public struct Vector3 { public double x, y, z; public Vector3(double x, double y, double z) { this.x = x; this.y = y; this.z = z; } }
}

namespace ABB.Robotics.RobotStudio
{
    public enum CancelUndoStepType { Rollback }
    public class LogMessage { public string Text; public LogMessage(string text) { Text = text; } }
    public static class Logger { public static void AddMessage(LogMessage message) => HostUser.Log("status", message.Text); }
    public static class Selection { public static object[] SelectedObjects = { "a frame", new Stations.Part() }; }
    public class Project { public static UndoContext UndoContext = new UndoContext(); }

    public class UndoContext
    {
        public void BeginUndoStep(string name) => HostUser.Log("begin");
        public void EndUndoStep() => HostUser.Log("end");
        public void CancelUndoStep(CancelUndoStepType type) => HostUser.Log("rollback");
    }
}

namespace ABB.Robotics.RobotStudio.Environment
{
    public class ToolWindow { public ToolWindow(string id, System.Windows.Forms.Control control, string caption) { } }
    public class WindowCollection { public void AddDocked(ToolWindow window, System.Windows.Forms.DockStyle side) { } }
    public static class UIEnvironment { public static WindowCollection Windows = new WindowCollection(); }
}

namespace ABB.Robotics.RobotStudio.Stations
{
    public enum MotionType { Linear }
    public class Named { public string Name = "name"; }
    public class Part : Named { public void SaveAs(string file) => System.IO.File.Copy(HostUser.Obj, file); }
    public class Transform { public Math.Vector3 Translation; public double RX, RY, RZ; }
    public class RsRobTarget : Named { public Transform Frame = new Transform(); }
    public class RsTarget : Named { public RsTarget(Named work, RsRobTarget data) { HostUser.Log("target", data.Frame.Translation.x, data.Frame.Translation.y, data.Frame.Translation.z); } }
    public class RsPathProcedure { public List<RsMoveInstruction> Instructions = new List<RsMoveInstruction>(); public RsPathProcedure(string name) { } }
    public class Station { public static Station ActiveStation = new Station(); public RsTask ActiveTask = new RsTask(); }

    public class RsMoveInstruction
    {
        public RsMoveInstruction(RsTask task, string process, string template, MotionType type, string work, string to, string tool) { HostUser.Log("linear", to); }
        public RsMoveInstruction(RsTask task, string process, string template, string work, string via, string to, string tool) { HostUser.Log("circular", via, to); }
    }

    public class RsTask
    {
        public Named ActiveWorkObject = new Named(), ActiveTool = new Named();
        public List<object> DataDeclarations = new List<object>(), Targets = new List<object>(), PathProcedures = new List<object>();
        public string GetValidRapidName(string name, string separator, int step) => name;
    }
}
