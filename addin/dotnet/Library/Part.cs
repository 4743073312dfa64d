using System;
using System.Collections.Generic;
using System.IO;

namespace Beadpath
{
    /// <summary>A part's file, or its triangles. A file's name converts to one.</summary>
    public sealed class Part
    {
        Part(string name, object content) { Name = name; Content = content; }

        public string Name { get; }
        internal object Content { get; }

        public static Part FromFile(string file) => new Part(Path.GetFileNameWithoutExtension(file), file);

        /// <summary>From x, y, z of each vertex in mm, and three vertex numbers, from 0, for each triangle.</summary>
        public static Part FromTriangles(string name, double[] vertices, int[] triangles) =>
            new Part(name, new List<object> { name, Packed(vertices), Packed(triangles) });

        public static implicit operator Part(string file) => FromFile(file);

        static string Packed(Array numbers)
        {
            var bytes = new byte[Buffer.ByteLength(numbers)];
            Buffer.BlockCopy(numbers, 0, bytes, 0, bytes.Length);
            return Convert.ToBase64String(bytes);
        }
    }
}
