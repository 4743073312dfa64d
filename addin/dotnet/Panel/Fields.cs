using System;
using System.Collections;
using System.Collections.Generic;
using System.ComponentModel;
using System.Globalization;
using System.Linq;

namespace Beadpath.Panel
{
    /// <summary>The rows of a property grid. Values are text, which the settings model itself reads.</summary>
    internal sealed class Fields : CustomTypeDescriptor
    {
        readonly List<PropertyDescriptor> rows = new List<PropertyDescriptor>();

        public void Add(string group, string label, string help, object value, object usual, IReadOnlyList<string> choices, Action<string> set) =>
            rows.Add(new Field(group, label, help, TextOf(value), TextOf(usual), choices ?? new string[0], set));

        public static Fields Of(IEnumerable<Setting> settings, IReadOnlyDictionary<string, object> values, Action<string, object> set)
        {
            var fields = new Fields();
            Func<Setting, string> groupOf = setting => setting.Rank == 0 ? setting.Group : setting.Rank <= 4 ? "Bead" : "Build";
            settings = settings.OrderBy(setting => setting.Rank == 0 ? int.MaxValue : setting.Rank).ToList();
            var groups = settings.Select(groupOf).Distinct().ToList(); // numbered, since a grid sorts them
            foreach (Setting setting in settings)
            {
                string label = (setting.Rank > 0 ? setting.Label : Words(setting.Label.Split(':').Last().Trim())) + (setting.Unit == "" ? "" : $" ({setting.Unit})");
                var choices = setting.Default is bool ? new[] { "true", "false" } : setting.Choices;
                fields.Add($"{groups.IndexOf(groupOf(setting)) + 1:00}  {Words(groupOf(setting).Replace(".", ": "))}", label, $"{setting.Help} [{setting.Key}]", values[setting.Key], setting.Default, choices,
                    text => set(setting.Key, text.Trim() == "" ? setting.Default : text.Replace("\\n", setting.Default as string == "" ? "\n" : "\\n")));
            }
            return fields;
        }

        public static string TextOf(object value)
        {
            if (value is string text) return text.Replace("\n", "\\n");
            if (value is bool flag) return flag ? "true" : "false";
            if (value is IEnumerable items) return string.Join(", ", items.Cast<object>().Select(item => item is IList ? $"[{TextOf(item)}]" : TextOf(item)));
            return value is double number ? number.ToString("0.######", CultureInfo.InvariantCulture) : value?.ToString() ?? "";
        }

        public static double NumberOf(string text)
        {
            if (double.TryParse(text.Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out double number)) return number;
            throw new InputException($"\"{text}\" is no number.");
        }

        static string Words(string key) => char.ToUpperInvariant(key[0]) + key.Substring(1).Replace('_', ' ');

        public override PropertyDescriptorCollection GetProperties() => new PropertyDescriptorCollection(rows.ToArray());
        public override PropertyDescriptorCollection GetProperties(Attribute[] attributes) => GetProperties();
        public override object GetPropertyOwner(PropertyDescriptor property) => this;

        sealed class Field : PropertyDescriptor
        {
            readonly string usual;
            readonly Action<string> set;
            string text;

            public Field(string group, string label, string help, string text, string usual, IReadOnlyList<string> choices, Action<string> set)
                : base(group + "." + label, new Attribute[] { new CategoryAttribute(group), new DisplayNameAttribute(label), new DescriptionAttribute(help) })
            {
                this.text = text;
                this.usual = usual;
                this.set = set;
                Converter = new Choices(choices);
            }

            public override TypeConverter Converter { get; }
            public override Type ComponentType => typeof(Fields);
            public override Type PropertyType => typeof(string);
            public override bool IsReadOnly => set == null;
            public override object GetValue(object component) => text;
            public override bool CanResetValue(object component) => false;
            public override void ResetValue(object component) => SetValue(component, usual);
            public override bool ShouldSerializeValue(object component) => text != usual; // shown in bold

            public override void SetValue(object component, object value)
            {
                if (text != (string)value) set(text = (string)value ?? "");
            }
        }

        sealed class Choices : StringConverter
        {
            readonly string[] choices;

            public Choices(IEnumerable<string> choices) { this.choices = choices.ToArray(); }

            public override bool GetStandardValuesSupported(ITypeDescriptorContext context) => choices.Length > 0;
            public override StandardValuesCollection GetStandardValues(ITypeDescriptorContext context) => new StandardValuesCollection(choices);
        }
    }
}
