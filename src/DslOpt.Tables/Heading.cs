using System.Globalization;
using System.Text;

namespace DslOpt.Tables;

/// <summary>
/// A column's heading: a name, and perhaps a unit. That is all from the first bracket on, or a sign such as % at the end.
/// </summary>
internal sealed record Heading(string Text, string Name, string Unit)
{
    private const string Breaks = " _,/\n\u00A0";

    /// <summary>A longer text is a sentence or a whole line, and its splits would cost the square of its length.</summary>
    private const int LongestSplit = 80;

    public string Key { get; } = CellText.Key(Name);

    /// <summary>
    /// What could be a unit without brackets, as in Area_mm2 or "Load in kW": each ending after a break, the longest first.
    /// </summary>
    public IEnumerable<(string Name, string Unit)> Splits =>
        Enumerable.Range(0, Unit == "" && Text.Length <= LongestSplit ? Text.Length : 0)
        .Where(i => Breaks.Contains(Text[i], StringComparison.Ordinal))
        .Select(i => (Text[..i] is [.. var name, ' ', 'i', 'n'] ? name : Text[..i], Text[(i + 1)..].Trim()));

    public static Heading Of(string cell)
    {
        var text = CellText.Composed(cell);
        var endsWithSign = text is [.., var last]
            && (last is '%' or '‰' || char.GetUnicodeCategory(last) == UnicodeCategory.CurrencySymbol);
        var end = text.IndexOfAny(['(', '[', '{']) is >= 0 and var open ? open : endsWithSign ? text.Length - 1 : text.Length;
        return new(text, text[..end].Trim(), Unbracketed(text[end..]));
    }

    /// <summary>Without the outer brackets, if it starts with one: (×10³) (W/(m K)) gives ×10³ W/(m K).</summary>
    public static string Unbracketed(string unit)
    {
        if (unit is not ['(' or '[' or '{', ..])
        {
            return unit;
        }

        var (plain, depth) = (new StringBuilder(), 0);
        foreach (var letter in unit)
        {
            var isOuter = letter is '(' or '[' or '{' ? depth++ == 0 : letter is ')' or ']' or '}' && --depth == 0;
            plain.Append(isOuter ? ' ' : letter);
        }

        return plain.ToString().Trim();
    }
}
