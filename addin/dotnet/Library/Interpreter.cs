using System;
using System.Collections;
using System.Collections.Concurrent;
using System.Collections.Generic;
using System.Linq;
using System.Reflection;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using System.Threading;
using System.Threading.Tasks;
using Python.Runtime;

namespace Beadpath
{
    /// <summary>The embedded Python. It runs on one thread of its own, where calls take turns.</summary>
    internal sealed class Interpreter
    {
        const int StackBytes = 64 << 20; // compiling the kernels recurses deeply
        const int SearchItsFolder = 8; // LOAD_WITH_ALTERED_SEARCH_PATH

        readonly BlockingCollection<Action> waiting = new BlockingCollection<Action>();
        readonly Thread thread;
        PyObject session;

        public Interpreter(PythonInstall python)
        {
            thread = new Thread(() => { foreach (Action work in waiting.GetConsumingEnumerable()) work(); }, StackBytes);
            thread.IsBackground = true;
            thread.Name = "Beadpath";
            thread.Start();
            try
            {
                OnThread(() => { Initialize(python); return null; }, CancellationToken.None);
            }
            catch (Exception error)
            {
                throw new PythonMissingException(python.Executable + " cannot be embedded: " + error.Message, error);
            }
        }

        void Initialize(PythonInstall python)
        {
            if (PythonEngine.IsInitialized) throw new InvalidOperationException("Another add-in has started a Python in this process.");
            // Python's library needs others that lie beside it, where Windows does not look for a host.
            if (Environment.OSVersion.Platform == PlatformID.Win32NT) LoadLibraryExW(python.Library, IntPtr.Zero, SearchItsFolder);
            Runtime.PythonDLL = python.Library;
            PythonEngine.PythonHome = python.Home;
            PythonEngine.PythonPath = string.Join(System.IO.Path.PathSeparator.ToString(), python.Folders);
            PythonEngine.Initialize();
            // Python cannot be started twice, and shutting it down holds the host's exit for many seconds.
            AppDomain.CurrentDomain.ProcessExit -= Handler("OnProcessExit");
            AppDomain.CurrentDomain.DomainUnload -= Handler("OnDomainUnload");
            try
            {
                Py.Import("beadpath_addin.embedding").InvokeMethod("start", new PyString(python.Executable));
                session = Py.Import("beadpath_addin.session");
            }
            finally
            {
                PythonEngine.BeginAllowThreads();
            }
        }

        [DllImport("kernel32", CharSet = CharSet.Unicode)]
        static extern IntPtr LoadLibraryExW(string file, IntPtr unused, int flags);

        static EventHandler Handler(string name)
        {
            MethodInfo method = typeof(PythonEngine).GetMethod(name, BindingFlags.NonPublic | BindingFlags.Static);
            return method == null ? null : (EventHandler)Delegate.CreateDelegate(typeof(EventHandler), method);
        }

        object OnThread(Func<object> work, CancellationToken cancel)
        {
            if (Thread.CurrentThread == thread) return work();
            var outcome = new TaskCompletionSource<object>();
            int claims = 0; // the first to claim it, the engine's thread or a cancellation, decides whether it runs
            waiting.Add(() =>
            {
                if (Interlocked.Increment(ref claims) > 1) return;
                try { outcome.TrySetResult(work()); }
                catch (Exception error) { outcome.TrySetException(error); }
            });
            using (cancel.Register(() => { if (Interlocked.Increment(ref claims) == 1) outcome.TrySetCanceled(); }))
                return outcome.Task.GetAwaiter().GetResult();
        }

        public Value Call(int[] place, string member, Arguments arguments = null, IProgress<Step> progress = null, CancellationToken cancel = default(CancellationToken))
        {
            ExceptionDispatchInfo fault = null;
            Func<string, int, int, bool> goesOn = (stage, done, total) =>
            {
                try { progress?.Report(new Step(stage, done, total)); }
                catch (Exception error) { fault = ExceptionDispatchInfo.Capture(error); }
                return fault == null && !cancel.IsCancellationRequested;
            };
            var answer = (List<object>)OnThread(() =>
            {
                using (Py.GIL())
                using (PyObject where = ToPython(place), name = ToPython(member), given = ToPython(arguments ?? new Arguments()), callback = goesOn.ToPython())
                using (PyObject result = session.InvokeMethod("call", where, name, given, callback))
                    return FromPython(result);
            }, cancel);
            fault?.Throw();
            if ((string)answer[0] != "ok") throw BeadpathException.Of((string)answer[0], (string)answer[1]);
            return new Value(answer[1]);
        }

        static PyObject ToPython(object value)
        {
            if (value is Part part) return ToPython(part.Content);
            if (value is IDictionary entries)
            {
                var table = new PyDict();
                foreach (DictionaryEntry entry in entries)
                    using (PyObject each = ToPython(entry.Value)) table[entry.Key.ToString()] = each;
                return table;
            }
            if (value is IEnumerable items && !(value is string))
            {
                var list = new PyList();
                foreach (object item in items)
                    using (PyObject each = ToPython(item)) list.Append(each);
                return list;
            }
            if (value is float || value is decimal) value = (double)Convert.ToDecimal(value);
            return (value == null || value.GetType().IsPrimitive ? value : value.ToString()).ToPython();
        }

        static object FromPython(PyObject value)
        {
            if (value.IsNone()) return null;
            if (PyString.IsStringType(value)) return value.As<string>();
            if (PyFloat.IsFloatType(value)) return value.As<double>();
            if (PyList.IsListType(value)) return Enumerable.Range(0, (int)value.Length()).Select(k => Taken(value.GetItem(k))).ToList();
            if (PyDict.IsDictType(value))
                return ((List<object>)Taken(PyList.AsList(value))).Cast<string>().ToDictionary(key => key, key => Taken(value.GetItem(key)));
            string digits = value.ToString();
            return digits == "True" || digits == "False" ? (object)value.IsTrue() : value.As<long>();
        }

        static object Taken(PyObject value)
        {
            using (value) return FromPython(value);
        }
    }
}
