using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;

namespace DslOpt.Tables;

/// <summary>How one file writes its numbers. The decimal mark is settled once, from all of them, and never guessed cell by cell.</summary>
internal sealed partial class NumberStyle(char mark)
{
    private static readonly SearchValues<char> Ornaments = SearchValues.Create("−– \u00A0\u202F\u2009'’");

    public static bool LooksNumeric(ReadOnlySpan<char> cell) => Shape().IsMatch(Plain(cell)) || Special(cell) is not null;

    /// <summary>Whether two cells with a comma between them would also be one number.</summary>
    public static bool IsWithDecimalComma(string cells) => DecimalComma().IsMatch(cells);

    /// <summary>The style of the cells that will be read as numbers.</summary>
    public static NumberStyle Detect(Sheet sheet, IEnumerable<Row> rows, int[] columns, TableOptions options)
    {
        if (options.DecimalMark is { } given)
        {
            return new(given);
        }

        (Row Row, string Text)? point = null, comma = null, open = null;
        foreach (var row in rows)
        {
            foreach (var column in columns)
            {
                var cell = row.Span(column);
                switch (MarkOf(sheet, Plain(LooksNumeric(cell) ? cell : CellText.Split(row[column]).Number)))
                {
                    case '.':
                        point ??= (row, row[column]);
                        break;
                    case ',':
                        comma ??= (row, row[column]);
                        break;
                    case '?':
                        open ??= (row, row[column]);
                        break;
                }
            }
        }

        return (point, comma, open) switch
        {
            ({ } a, { } b, _) => throw sheet.Mistake(
                b.Row,
                $"'{b.Text}' has a decimal comma, but '{a.Text}' on {sheet.PlaceOf(a.Row.Line)} has a decimal point. Write them alike."),
            (not null, _, _) => new('.'),
            (_, not null, _) => new(','),
            (_, _, { } cell) => throw sheet.Mistake(cell.Row, $"'{cell.Text}' may have a decimal mark or a mark between thousands, "
                + $"and no other number tells. {options.DecimalCure}."),
            _ => new(sheet.Separator == ';' ? ',' : '.'),
        };
    }

    /// <summary>Null if it is no number in this style.</summary>
    public double? Parse(ReadOnlySpan<char> cell)
    {
        var isPlain = mark == '.' && cell is [.., >= '0' and <= '9'];
        if (isPlain && double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out var plain))
        {
            return plain;
        }

        return Special(cell) ?? (Plainly(cell) is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : null);
    }

    /// <summary>The number as C# writes it, with all its digits, or null if it is none in this style.</summary>
    public string? Plainly(ReadOnlySpan<char> cell)
    {
        if (Special(cell) is { } special)
        {
            return special.ToString(CultureInfo.InvariantCulture);
        }

        var (text, group) = (Plain(cell).ToString(), mark == '.' ? ',' : '.');
        if (text.Contains(group, StringComparison.Ordinal))
        {
            var whole = text.Split(mark, 'e', 'E')[0];
            if (text.LastIndexOf(group) >= whole.Length || !Grouped().IsMatch(whole))
            {
                return null;
            }

            text = text.Replace(group.ToString(), "", StringComparison.Ordinal);
        }

        text = text.Replace(mark, '.');
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out _) ? text : null;
    }

    /// <summary>The decimal mark that a cell shows, '?' if it goes against the file's habit and could be either, or null.</summary>
    private static char? MarkOf(Sheet sheet, ReadOnlySpan<char> text)
    {
        var last = text.LastIndexOfAny('.', ',');
        if (last < 0 || !Shape().IsMatch(text))
        {
            return null;
        }

        // A worksheet's numbers arrive with a point.
        if (Either().IsMatch(text) && !(sheet.Separator is null && text[last] == '.'))
        {
            return IsUnusual(sheet, text) ? '?' : null;
        }

        // A mark that occurs twice sets thousands apart, so the decimal mark is the other one.
        var isRepeated = text.IndexOf(text[last]) != last;
        return text[last] == (isRepeated ? ',' : '.') ? '.' : ',';
    }

    /// <summary>Spreadsheets separate by semicolons where the comma is the decimal mark, and otherwise use the point.</summary>
    private static bool IsUnusual(Sheet sheet, ReadOnlySpan<char> text) => text.Contains(sheet.Separator == ';' ? '.' : ',');

    private static double? Special(ReadOnlySpan<char> cell) =>
        cell is { Length: 0 or > 9 } or [.., >= '0' and <= '9'] ? null : Named(cell.ToString());

    private static double? Named(string cell) => cell.Replace('−', '-').ToUpperInvariant() switch
    {
        "NAN" or "-NAN" => double.NaN,
        "INF" or "+INF" or "INFINITY" or "∞" => double.PositiveInfinity,
        "-INF" or "-INFINITY" or "-∞" => double.NegativeInfinity,
        _ => null,
    };

    /// <summary>With plain digits and minus sign, and without the spaces or apostrophes that set thousands apart.</summary>
    private static ReadOnlySpan<char> Plain(ReadOnlySpan<char> cell)
    {
        cell = cell.IsEmpty || cell.ContainsAnyExceptInRange('＋', '９') ? cell : cell.ToString().Normalize(NormalizationForm.FormKC);
        return cell.ContainsAny(Ornaments) ? Spacing().Replace(cell.ToString().Replace('−', '-').Replace('–', '-'), "") : cell;
    }

    [GeneratedRegex(@"(?<=[0-9])[ \u00A0\u202F\u2009'’](?=[0-9]{3}(?![0-9]))|^'")]
    private static partial Regex Spacing();

    [GeneratedRegex(@"^[+-]?[.,]?[0-9][0-9.,]*([eE][+-]?[0-9]+)?$")]
    private static partial Regex Shape();

    [GeneratedRegex(@"^[-+−]?[0-9]+,([0-9]+([eE][+-]?[0-9]+)?%?)?$")]
    private static partial Regex DecimalComma();

    /// <summary>As in 1.234 or 1,234.</summary>
    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Either();

    [GeneratedRegex(@"^[+-]?[1-9][0-9]{0,2}([.,][0-9]{2,3})*[.,][0-9]{3}$")]
    private static partial Regex Grouped();
}
