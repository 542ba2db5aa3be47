using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace DslOpt.Jobs;

/// <summary>Writes one run's values in place of <c>{{Name}}</c>, <c>{{Name[2]}}</c> and <c>{{Name,10:F3}}</c>.</summary>
internal sealed partial class Placeholders(Dictionary<string, object?> values)
{
    private readonly HashSet<string> used = [];

    /// <summary>Maps each byte to a character and back, so a template keeps its encoding and its line ends.</summary>
    public static Encoding Bytes => Encoding.Latin1;

    public static Placeholders Of<[DynamicallyAccessedMembers(DynamicallyAccessedMemberTypes.PublicProperties)] T>(T values)
        where T : class
    {
        if (values is IDictionary entries)
        {
            return new(entries.Keys.Cast<object>().ToDictionary(key => $"{key}", key => entries[key]));
        }

        // A journal knows only of the members that a problem's own code reads.
        return typeof(T).Name.Contains("AnonymousType", StringComparison.Ordinal)
            ? new(typeof(T).GetProperties().ToDictionary(property => property.Name, property => property.GetValue(values)))
            : throw new ArgumentException(
                $"The values of a job are a {values.GetType().Name}. Name each, as in new {{ Width, Height }}, or give a dictionary.");
    }

    public string Fill(string text, string place) => Placeholder().Replace(text, found => TextFor(found.Value, place));

    /// <param name="bytes">The template, in <see cref="Bytes"/>. Names and values beyond ASCII are UTF-8.</param>
    /// <param name="path">For messages.</param>
    public byte[] FillFile(string bytes, string path) => Bytes.GetBytes(Placeholder().Replace(bytes, found =>
        Bytes.GetString(Encoding.UTF8.GetBytes(TextFor(Encoding.UTF8.GetString(Bytes.GetBytes(found.Value)), path)))));

    /// <summary>A value that never reaches the program would be optimised to no effect.</summary>
    public void RequireAllUsed()
    {
        if (values.Keys.FirstOrDefault(name => !used.Contains(name)) is { } idle)
        {
            throw new ArgumentException(
                $"No template, argument or input has {{{{{idle}}}}}, so the program would not get {idle}. Add it, or leave the value out. "
                + "A template cannot be UTF-16.");
        }
    }

    private static string TextOf(object? value, string name, string? format, int width)
    {
        if (value is IEnumerable items and not (string or IDictionary))
        {
            var separator = width == 0 ? " " : "";
            return string.Join(separator, items.Cast<object?>().Select(item => TextOf(item, name, format, width)));
        }

        var text = value switch
        {
            string or char or Enum => value.ToString()!,
            bool flag => flag ? "true" : "false",
            IConvertible convertible and IFormattable number when value is not DateTime =>
                double.IsFinite(convertible.ToDouble(CultureInfo.InvariantCulture))
                    ? number.ToString(format, CultureInfo.InvariantCulture)
                    : throw new ArgumentException($"{name} is {number.ToString(null, CultureInfo.InvariantCulture)}; it must be finite."),
            _ => throw new ArgumentException(
                $"{name} is {(value is null ? "null" : $"a {value.GetType().Name}")}. Give a number, a text, a bool or a list of them."),
        };
        return width != 0 && text.Length > Math.Abs(width)
            ? throw new ArgumentException($"{name} is {text}, which does not fit its {Math.Abs(width)} columns. Give it a shorter format.")
            : width < 0 ? text.PadRight(-width) : text.PadLeft(width);
    }

    private static int? Whole(Group digits) => digits.Success ? int.Parse(digits.Value, CultureInfo.InvariantCulture) : null;

    private string TextFor(string placeholder, string place)
    {
        var parts = Placeholder().Match(placeholder).Groups;
        var name = parts["name"].Value;
        if (!values.TryGetValue(name, out var value))
        {
            throw new ArgumentException($"{placeholder} in {place} has no value. The values are {string.Join(", ", values.Keys)}.");
        }

        if (Whole(parts["index"]) is { } index)
        {
            value = (value as IEnumerable)?.Cast<object?>().ElementAtOrDefault(index)
                ?? throw new ArgumentException($"{placeholder} in {place} has no value: {name} has no element {index}.");
        }

        used.Add(name);
        return TextOf(value, name, parts["format"].Success ? parts["format"].Value : null, Whole(parts["width"]) ?? 0);
    }

    /// <summary>Single braces stay as they are, since SPICE, JSON and OpenFOAM need them.</summary>
    [GeneratedRegex(@"\{\{ *(?<name>[A-Za-z_\u0080-\uFFFF][A-Za-z0-9_.\u0080-\uFFFF]*)(?:\[(?<index>[0-9]{1,7})\])?"
        + @"(?:, *(?<width>-?[0-9]{1,3}))?(?::(?<format>[^{}\s]+))? *\}\}")]
    private static partial Regex Placeholder();
}
