using System.Globalization;
using System.Text.RegularExpressions;

namespace DslOpt.Cli.Comparing;

/// <summary>How one file writes its numbers. The decimal mark is settled once, from all of them, and never guessed cell by cell.</summary>
internal sealed partial class NumberStyle(char mark)
{
    public static bool LooksNumeric(string cell) => Shape().IsMatch(Plain(cell)) || Special(cell) is not null;

    /// <summary>An empty cell, or one of the usual ways of saying that there is no result.</summary>
    public static bool IsMissing(string cell) => cell.ToUpperInvariant() is "" or "-" or "–" or "—" or "NA" or "N/A" or "#N/A" or "N.A." or "NULL" or "NONE";

    /// <param name="sheet">The file.</param>
    /// <param name="cells">Every cell that will be read as a number.</param>
    public static NumberStyle Detect(Sheet sheet, IEnumerable<(Row Row, string Text)> cells)
    {
        (Row Row, string Text)? point = null, comma = null, open = null;
        foreach (var cell in cells)
        {
            var text = Plain(cell.Text);
            var last = text.AsSpan().LastIndexOfAny('.', ',');
            if (last < 0 || !Shape().IsMatch(text))
            {
                continue;
            }

            // A mark that occurs twice sets thousands apart, so the decimal mark is the other one.
            var isRepeated = text.IndexOf(text[last], StringComparison.Ordinal) != last;
            if (Either().IsMatch(text))
            {
                open ??= IsUnusual(sheet, text) ? cell : null;
            }
            else if (text[last] == (isRepeated ? ',' : '.'))
            {
                point ??= cell;
            }
            else
            {
                comma ??= cell;
            }
        }

        return (point, comma, open) switch
        {
            ({ } a, { } b, _) => throw sheet.Mistake(b.Row, $"'{b.Text}' has a decimal comma, but '{a.Text}' on line {a.Row.Line} has a decimal point. Write them alike."),
            (not null, _, _) => new('.'),
            (_, not null, _) => new(','),
            (_, _, { } cell) =>
                throw sheet.Mistake(cell.Row, $"'{cell.Text}' may have a decimal mark or a mark between thousands, and no other number tells. Add --decimal point or --decimal comma."),
            _ => new(sheet.Separator == ';' ? ',' : '.'),
        };
    }

    /// <summary>Null if it is no number in this style.</summary>
    public double? Parse(string cell)
    {
        var (text, group) = (Plain(cell), mark == '.' ? ',' : '.');
        var whole = text.Split(mark, 'e', 'E')[0];
        if (text.Contains(group, StringComparison.Ordinal) && (text.LastIndexOf(group) >= whole.Length || !Grouped().IsMatch(whole)))
        {
            return null;
        }

        return Special(cell) ?? (double.TryParse(text.Replace(group.ToString(), "", StringComparison.Ordinal).Replace(mark, '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) ? value : null);
    }

    /// <summary>Spreadsheets separate by semicolons where the comma is the decimal mark, and otherwise use the point.</summary>
    private static bool IsUnusual(Sheet sheet, string text) => text.Contains(sheet.Separator == ';' ? '.' : ',', StringComparison.Ordinal);

    private static double? Special(string cell) => cell.Length > 9 ? null : cell.Replace('−', '-').ToUpperInvariant() switch
    {
        "NAN" or "-NAN" => double.NaN,
        "INF" or "+INF" or "INFINITY" or "∞" => double.PositiveInfinity,
        "-INF" or "-INFINITY" or "-∞" => double.NegativeInfinity,
        _ => null,
    };

    /// <summary>With a plain minus sign, and without the spaces or apostrophes that set thousands apart.</summary>
    private static string Plain(string cell) => Spacing().Replace(cell.Replace('−', '-').Replace('–', '-'), "");

    [GeneratedRegex(@"(?<=[0-9])[ \u00A0\u202F\u2009'’](?=[0-9]{3}(?![0-9]))|^'")]
    private static partial Regex Spacing();

    [GeneratedRegex(@"^[+-]?[.,]?[0-9][0-9.,]*([eE][+-]?[0-9]+)?$")]
    private static partial Regex Shape();

    /// <summary>As in 1.234 or 1,234.</summary>
    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Either();

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}([.,][0-9]{2,3})*[.,][0-9]{3}$")]
    private static partial Regex Grouped();
}
