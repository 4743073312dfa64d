using System;
using System.Collections.Generic;
using System.Linq;

namespace Beadpath
{
    /// <summary>The keywords of one call.</summary>
    internal sealed class Arguments : Dictionary<string, object>
    {
        public Arguments(IEnumerable<KeyValuePair<string, object>> settings = null)
        {
            foreach (var pair in settings ?? new Dictionary<string, object>()) this[pair.Key] = pair.Value;
        }
    }

    /// <summary>What a call gave: text, a number, a truth value, null, or lists and tables of them.</summary>
    internal struct Value
    {
        readonly object content;

        public Value(object content) { this.content = content; }

        public Dictionary<string, object> Table => (Dictionary<string, object>)content;
        public Value this[string key] => new Value(Table.TryGetValue(key, out object found) ? found : null);
        public object Raw => content;
        public string Text => (string)content;
        public bool Flag => (bool)content;
        public double Number => Convert.ToDouble(content);
        public int Whole => Convert.ToInt32(content);
        public int? WholeOrNull => content == null ? (int?)null : Whole;
        public double[] Numbers => content == null ? null : Each(item => item.Number);

        public T[] Each<T>(Func<Value, T> make) => ((List<object>)content).Select(item => make(new Value(item))).ToArray();

        /// <summary>An array that came in base64, since drawings hold many thousands of numbers.</summary>
        public float[] Packed
        {
            get
            {
                byte[] bytes = Convert.FromBase64String(Text);
                var numbers = new float[bytes.Length / sizeof(float)];
                Buffer.BlockCopy(bytes, 0, numbers, 0, bytes.Length);
                return numbers;
            }
        }
    }
}
