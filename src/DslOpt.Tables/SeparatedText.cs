using System.Text;
using System.Text.RegularExpressions;
using ExcelDataReader;

namespace DslOpt.Tables;

/// <summary>
/// A table in a text file. The library reads it twice: as lines, among which the header and the separator are found, and from the
/// header on as cells. So a stray quote in a title swallows nothing.
/// </summary>
internal static partial class SeparatedText
{
    public const char Blank = ' ';

    /// <summary>Stands for two or more blanks, as between aligned columns whose cells have single ones.</summary>
    public const char Blanks = '\u2003';

    /// <summary>No text has it, so as a separator it gives whole lines, and as a last line it shows that all quotes were closed.</summary>
    private const char Unused = '\uFFFF';

    private const int LongestLine = 1 << 18;

    /// <summary>Of separators that fit equally well, the first is taken.</summary>
    private static readonly char[] Separators = ['\t', ';', ',', '|', Blank, Blanks];

    public static Sheet Read(string path, byte[] bytes, HeaderRule rule, TableOptions options)
    {
        var top = HeaderRule.Top(LinesOf(path, bytes, options).Where(line => !Empty().IsMatch(line.Text)), line => line.Text.Length);
        JoinBrokenCells(top);

        // The first also stands for a table of one column, so it is always tried.
        var candidates = Separators.Where((separator, i) =>
            i == 0 || top.Exists(line => separator == Blanks ? Gap().IsMatch(line.Text) : line.Text.Contains(separator)));
        var best = candidates.Select(separator => Try(separator, top, rule, options)).OfType<Reading>().MaxBy(reading => reading.Fit)
            ?? throw new TableException(top.Count == 0 ? $"{path} is empty." : $"{path} has no header row that fits. {rule.Needs}");
        if (best.Fit.Width > Sheet.MostColumns && top[^1].Number > best.Line)
        {
            throw new TableException($"{path}, line {best.Line}: it has {best.Fit.Width} columns; the limit is {Sheet.MostColumns}.");
        }

        using var rest = new MemoryStream(bytes.Length + byte.MaxValue);
        using var writer = new StreamWriter(rest, Encoding.UTF8) { NewLine = "\n" };
        foreach (var line in LinesOf(path, bytes, options).Skip(best.Line - 1))
        {
            writer.WriteLine(Prepared(line.Text, best.Separator, mayBeHeader: line.Number == best.Line));
        }

        writer.Write(Unused);
        writer.Flush();
        rest.Position = 0;
        return Sheet.Of(path, best.Separator, RowsOf(path, rest, best), 0, best.HasHeadings) with { Above = best.Above };
    }

    private static IEnumerable<(int Number, string Text)> LinesOf(string path, byte[] bytes, TableOptions options)
    {
        var configuration = new ExcelReaderConfiguration { AutodetectSeparators = [Unused], QuoteChar = null, TrimWhiteSpace = false };
        configuration.FallbackEncoding = options.Encoding ?? configuration.FallbackEncoding;
        using var reader = ExcelReaderFactory.CreateCsvReader(new MemoryStream(bytes), configuration);
        for (var number = 1; reader.Read(); number++)
        {
            var text = reader.FieldCount > 0 ? reader.GetString(0) ?? "" : "";
            if (text.Contains('\0', StringComparison.Ordinal) || (reader.FieldCount > 1 && !reader.IsDBNull(1)))
            {
                throw new TableException(
                    $"{path}, line {number}: it has NUL or other characters that are not text. Save the file as UTF-8.");
            }

            yield return text.Length <= LongestLine
                ? (number, text.Trim('\uFEFF', '\u001A'))
                : throw new TableException($"{path}, line {number}: it is longer than the limit of {LongestLine} characters.");
        }
    }

    /// <summary>A heading often has its unit on a second line of its cell.</summary>
    private static void JoinBrokenCells(List<(int Number, string Text)> lines)
    {
        for (var i = lines.Count - 2; i >= 0; i--)
        {
            var hasMiddle = i + 2 < lines.Count && lines[i + 1].Text.IndexOfAny(['"', .. Separators[..^2]]) < 0;
            var count = hasMiddle ? 2 : 1;
            if (OpensCell().IsMatch(lines[i].Text) && ClosesCell().IsMatch(lines[i + count].Text))
            {
                lines[i] = (lines[i].Number, string.Join(' ', lines.GetRange(i, count + 1).Select(line => line.Text)));
                lines.RemoveRange(i + 1, count);
            }
        }
    }

    /// <summary>Between blanks, a header may be written as a comment, and a unit in brackets belongs to the word before it.</summary>
    private static string Prepared(string line, char separator, bool mayBeHeader)
    {
        if (separator is not (Blank or Blanks))
        {
            return line;
        }

        line = (mayBeHeader && line is ['#', ' ', ..] ? line[1..] : line).Trim();
        return separator == Blanks
            ? Gap().Replace(line, $"{Blanks}")
            : BracketAfterWord().Replace(line.Replace('\t', Blank), unit => unit.Value.Replace(Blank, '\u00A0'));
    }

    /// <summary>How well the first lines make a table with this separator. It is only a look, so quotes are not taken exactly.</summary>
    private static Reading? Try(char separator, List<(int Number, string Text)> top, HeaderRule rule, TableOptions options)
    {
        var grid = new Grid();
        var isBlank = separator is Blank or Blanks;
        foreach (var (number, text) in top)
        {
            var line = Quoted()
                .Replace(Prepared(text, separator, mayBeHeader: true), cell => cell.Value[1..^1].Replace($"{separator}", ""));
            grid.Add(number, line.Split(separator, isBlank ? StringSplitOptions.RemoveEmptyEntries : StringSplitOptions.None));
        }

        if (rule.Find(grid.Rows) is not { } start)
        {
            return null;
        }

        var first = grid.Rows[start.Place];
        var values = grid.Rows.Skip(start.HasHeadings ? start.Place + 1 : start.Place).Where(row => row.HasValue).ToList();
        var fitting = values.Count(row => isBlank || !start.HasHeadings ? row.Count == first.Count : row.Count <= first.Count);
        var isRegular = start.HasHeadings ? 2 * fitting > values.Count : fitting == values.Count;
        var isDecimalMark = !start.HasHeadings && separator == options.DecimalMark;
        var isSplit = first.Count > 1;
        var fit = (start.Names, isRegular, start.HasHeadings, isSplit && !isBlank, first.Filled, isBlank ? fitting : 0);

        // Blanks stand between the words of any title, so they need evidence: rows that fit, or several of the wanted names.
        var isUnlikely = isBlank && !(isRegular && isSplit) && start.Names < 2;
        return isDecimalMark || isUnlikely
            ? null
            : new(separator, first.Line, Sheet.RowAbove(grid.Rows, start.Place), start.HasHeadings, fit);
    }

    private static List<Row> RowsOf(string path, Stream text, Reading reading)
    {
        using var reader = ExcelReaderFactory.CreateCsvReader(text, new() { AutodetectSeparators = [reading.Separator], LeaveOpen = true });
        if (reader.FieldCount > Sheet.MostColumns && (long)reader.FieldCount * reader.RowCount > Sheet.MostColumns * text.Length)
        {
            throw new TableException($"{path} has a row of {reader.FieldCount} columns; the limit is {Sheet.MostColumns}.");
        }

        var (grid, cells) = (new Grid(), new List<string>());
        for (var line = reading.Line; reader.Read(); line += 1 + cells.Sum(cell => cell.AsSpan().Count('\n')))
        {
            cells.Clear();
            while (cells.Count < reader.FieldCount && reader.GetString(cells.Count) is { } cell)
            {
                cells.Add(cell);
            }

            if (cells is [[Unused]])
            {
                break;
            }

            if (cells is [.., [.., Unused]] || (grid.Rows is [var header, ..] && HoldsRows(cells, header.Count, reading.Separator)))
            {
                throw new TableException($"{path}, line {line}: a quote is opened and not closed on its line. "
                    + "A cell that starts with a quote must be in quotes, with its own doubled.");
            }

            grid.Add(line, cells);
        }

        return grid.Rows;
    }

    /// <summary>Whether a cell's first and last lines would be whole rows if its quotes were ditto marks, or had no partners.</summary>
    private static bool HoldsRows(List<string> cells, int width, char separator)
    {
        var column = cells.FindIndex(cell => cell.Contains('\n', StringComparison.Ordinal));
        if (column < 0 || width < 2)
        {
            return false;
        }

        var lines = cells[column].Split('\n');
        return column + lines[0].AsSpan().Count(separator) + 1 == width
            && lines[^1].AsSpan().Count(separator) + cells.Count - column == width;
    }

    /// <summary>Nothing but separators, or Excel's line that names one.</summary>
    [GeneratedRegex(@"^[\s;,|""]*$|^""?sep=.""?$", RegexOptions.IgnoreCase)]
    private static partial Regex Empty();

    [GeneratedRegex(@"(?<![\w""])""[^""]*""")]
    private static partial Regex Quoted();

    [GeneratedRegex(@"(?:^|[\t;,|])""[^""]*$")]
    private static partial Regex OpensCell();

    [GeneratedRegex(@"^[^""\t;,|]+""(?:[\t;,|]|$)")]
    private static partial Regex ClosesCell();

    [GeneratedRegex(@"\s{2,}|\t")]
    private static partial Regex Gap();

    [GeneratedRegex(@"(?<=\w) [(\[][^)\]]{0,40}[)\]]")]
    private static partial Regex BracketAfterWord();

    /// <summary>One way to read the file. The parts of its fit count in their order.</summary>
    private sealed record Reading(
        char Separator,
        int Line,
        Row? Above,
        bool HasHeadings,
        (int Names, bool IsRegular, bool HasHeadings, bool HasOwnSeparator, int Width, int RowsBetweenBlanks) Fit);
}
