// Opens a host's part and then a file in the panel's document, and prints the placement before, between and after.
using System;
using System.Collections.Generic;
using Beadpath;

class PartSettings
{
    static void Main(string[] files)
    {
        Type kind = typeof(Beadpath.Panel.BeadpathPanel).Assembly.GetType("Beadpath.Panel.Document");
        object document = Activator.CreateInstance(kind);
        foreach (var ofPart in new[] { null, new Dictionary<string, object> { { "placement", "keep" } }, new Dictionary<string, object>() })
        {
            if (ofPart != null) kind.GetMethod("Open").Invoke(document, new object[] { Part.FromFile(files[0]), ofPart });
            object view = kind.GetMethod("Look").Invoke(document, null);
            Console.WriteLine(((IReadOnlyDictionary<string, object>)view.GetType().GetField("Settings").GetValue(view))["placement"]);
        }
    }
}
