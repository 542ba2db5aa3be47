using DslOpt.Cli.Input;
using nietras.SeparatedValues;

namespace DslOpt.Cli.Comparing;

/// <summary>A line's cells, trimmed, without empty ones at the end.</summary>
internal sealed record Row(int Line, string[] Cells)
{
    public string this[int column] => column >= 0 && column < Cells.Length ? Cells[column] : "";

    public int Filled => Cells.Count(cell => cell.Length > 0);
}

/// <summary>A table as people save it: with any separator, and perhaps a title above its header.</summary>
internal sealed record Sheet(string Path, char Separator, Row Header, List<Row> Rows)
{
    private const int MostTitleLines = 100;
    private const int MostColumns = 1000;
    private const int LongestLine = 1 << 18;

    private static readonly char[] Separators = ['\t', ';', ',', '|'];

    public static Sheet Of(TextFile file)
    {
        var (top, start) = (new List<(int Line, int Start, string Text)>(), 0);
        var text = file.Text.ReplaceLineEndings("\n");
        for (var line = 1; start < text.Length && top.Count <= MostTitleLines; line++)
        {
            var end = text.IndexOf('\n', start) is >= 0 and var found ? found : text.Length;
            if (end - start > LongestLine)
            {
                throw new UsageException($"{file.Path}, line {line}: it is longer than the limit of {LongestLine} characters.");
            }

            top.AddRange(text.AsSpan(start..end).Trim(" \t;,|\"\u00A0").IsEmpty ? [] : [(line, start, text[start..end])]);
            start = end + 1;
        }

        // Each line is split by itself, so that a stray quote in a title swallows nothing.
        var headers = from separator in Separators
                      let rows = top.ConvertAll(line => Split(line.Text, separator, line.Line).FirstOrDefault() ?? new(line.Line, []))
                      let place = HeaderIn(rows)
                      where place >= 0
                      orderby rows[place].Filled descending
                      select (Separator: separator, Place: top[place]);
        if (headers.Take(1).ToList() is not [var header])
        {
            throw new UsageException(top.Count == 0 ? $"{file.Path} is empty." : $"{file.Path} has no header row with numbers below it. It needs the columns algorithm, problem and value, "
                + "or one column per algorithm, separated by commas, semicolons or tabs.");
        }

        var all = Split(text[header.Place.Start..], header.Separator, header.Place.Line).Where(row => row.Cells.Length > 0).ToList();
        var sheet = new Sheet(file.Path, header.Separator, all[0], all[1..]);
        sheet.Check();
        return sheet;
    }

    public UsageException Mistake(Row row, string message) => new($"{Path}, line {row.Line}: {message}");

    /// <summary>Of the rows of words with numbers close below, the first that is as wide as those and, if there is one, has a known heading.</summary>
    private static int HeaderIn(List<Row> rows)
    {
        var usual = rows.Where(HasNumber).CountBy(row => row.Cells.Length).OrderByDescending(width => width.Value).Select(width => width.Key).FirstOrDefault();
        var candidates = from i in Enumerable.Range(0, rows.Count)
                         let isKnown = rows[i].Cells.Any(cell => Columns.RoleOf(cell) != Role.Other)
                         where rows[i].Filled > 1 && (isKnown || !HasNumber(rows[i])) && rows.Skip(i + 1).Take(isKnown ? 5 : 1).Any(HasNumber)
                         orderby rows[i].Cells.Length >= usual descending, isKnown && !HasNumber(rows[i]) descending
                         select i;
        return candidates.FirstOrDefault(-1);
    }

    private static bool HasNumber(Row row) => Array.Exists(row.Cells, NumberStyle.LooksNumeric);

    private static IEnumerable<Row> Split(string text, char separator, int firstLine)
    {
        using var reader = Sep.New(separator).Reader(options => options with { HasHeader = false, Unescape = true, DisableColCountCheck = true, Trim = SepTrim.Outer }).FromText(text);
        while (reader.MoveNext())
        {
            yield return Read(reader.Current, firstLine);
        }
    }

    private static Row Read(SepReader.Row row, int firstLine)
    {
        var cells = new string[row.ColCount];
        for (var i = 0; i < cells.Length; i++)
        {
            cells[i] = row[i].Span.Trim().ToString();
        }

        return new(firstLine + row.LineNumberFrom - 1, cells[..(Array.FindLastIndex(cells, cell => cell.Length > 0) + 1)]);
    }

    private void Check()
    {
        if (Header.Cells.Length > MostColumns)
        {
            throw Mistake(Header, $"it has {Header.Cells.Length} columns; the limit is {MostColumns}.");
        }

        if (Rows.Find(row => row.Cells.Length > Header.Cells.Length) is { } wide)
        {
            throw Mistake(wide, $"it has {wide.Cells.Length} cells, but the header on line {Header.Line} has {Header.Cells.Length}. A name or a number with '{Separator}' in it must be in quotes.");
        }

        // An open quote makes one cell of all that follows.
        if (Rows.Prepend(Header).LastOrDefault() is { } last && Array.Exists(last.Cells, cell => cell.Contains('\n', StringComparison.Ordinal)) && last.Cells.Length < Header.Cells.Length)
        {
            throw Mistake(last, "a quote is opened and never closed. A quote inside a cell must be doubled, and the cell be in quotes.");
        }
    }
}
