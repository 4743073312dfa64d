using System;
using System.ComponentModel;
using System.Diagnostics;
using System.IO;
using System.Linq;
using System.Text;

namespace Beadpath
{
    /// <summary>Where a Python lies. It is asked in a process of its own, since a wrong guess would end the host.</summary>
    internal sealed class PythonInstall
    {
        const int ProbeMilliseconds = 60000;

        public string Library, Home, Executable;
        public string[] Folders;

        public static PythonInstall Find(string given)
        {
            string named = Environment.GetEnvironmentVariable("BEADPATH_PYTHON");
            string program = given ?? (string.IsNullOrEmpty(named) ? Bundled() : named);
            if (program == null) throw new PythonMissingException("No Python was found.");
            string[] lines = Probe(program).Split('\n');
            if (lines.Length < 4 || !File.Exists(lines[0])) throw new PythonMissingException(program + " is no Python.");
            return new PythonInstall { Library = lines[0], Home = lines[1], Executable = lines[2], Folders = lines.Skip(3).ToArray() };
        }

        /// <summary>The bundle's program lies over the add-in's folder. Registration leaves a note of it.</summary>
        static string Bundled()
        {
            string folder = Path.GetDirectoryName(typeof(PythonInstall).Assembly.Location);
            string note = Path.Combine(folder, "bundle.txt");
            string bundle = File.Exists(note) ? File.ReadAllText(note).Trim() : Path.Combine(folder, "..");
            return new[] { "beadpath.exe", "beadpath" }.Select(name => Path.GetFullPath(Path.Combine(bundle, name))).FirstOrDefault(File.Exists);
        }

        static string Probe(string program)
        {
            bool isBundle = Path.GetFileNameWithoutExtension(program).Equals("beadpath", StringComparison.OrdinalIgnoreCase);
            var start = new ProcessStartInfo(program, isBundle ? "--addin probe" : "-P -m beadpath_addin probe")
            {
                UseShellExecute = false, CreateNoWindow = true, StandardOutputEncoding = Encoding.UTF8,
                RedirectStandardOutput = true, RedirectStandardError = true,
            };
            try
            {
                using (Process process = Process.Start(start))
                {
                    var output = process.StandardOutput.ReadToEndAsync();
                    var errors = process.StandardError.ReadToEndAsync();
                    if (!process.WaitForExit(ProbeMilliseconds)) process.Kill();
                    process.WaitForExit();
                    if (process.ExitCode == 0) return output.Result;
                    throw new PythonMissingException(program + " cannot run Beadpath: " + errors.Result.Trim().Split('\n').Last().TrimEnd('.') + ".");
                }
            }
            catch (Win32Exception error)
            {
                throw new PythonMissingException("The Python " + program + " cannot be started.", error);
            }
        }
    }
}
