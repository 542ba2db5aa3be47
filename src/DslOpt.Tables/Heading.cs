using System.Text.RegularExpressions;

namespace DslOpt.Tables;

/// <summary>A column's heading: a name, and perhaps a unit in brackets or as a sign after it.</summary>
internal sealed partial record Heading(string Text, string Name, string Unit)
{
    public string Key { get; } = CellText.Key(Name);

    public static Heading Of(string cell)
    {
        var text = CellText.Composed(cell);
        var open = text.IndexOfAny(['(', '[']);
        var unit = Units().Match(text);
        return new(text, (open >= 0 ? text[..open] : unit.Success ? text[..unit.Index] : text).Trim(), unit.Groups["unit"].Value.Trim());
    }

    public static string Unbracketed(string unit) =>
        unit is ['(', .., ')'] or ['[', .., ']'] && Of(unit) is { Name: "" } whole ? whole.Unit : unit;

    /// <summary>What follows a name and a break, as in Area_mm2 or "Area, mm2". Null if the heading does not start so.</summary>
    public string? After(string name) =>
        Text.StartsWith(name, StringComparison.OrdinalIgnoreCase) && Text[name.Length..] is [' ' or '_' or ',' or '/' or '\n', ..] rest
            ? rest.TrimStart(' ', '_', ',', '/', '\n')
            : null;

    /// <summary>The last pair of brackets, which may hold another pair, or a percent or currency sign at the end.</summary>
    [GeneratedRegex(@"\((?<unit>(?:[^()]|\([^()]*\))*)\)(?=[^()\[]*$)|\[(?<unit>[^\[\]]*)\](?=[^(\[]*$)|(?<unit>[%‰\p{Sc}])$")]
    private static partial Regex Units();
}
