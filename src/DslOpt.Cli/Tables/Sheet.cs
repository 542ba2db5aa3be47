using DslOpt.Cli.Input;

namespace DslOpt.Cli.Tables;

/// <summary>How to tell a table's header from the titles above it.</summary>
/// <param name="Find">Given the first rows, the header's place and how well it fits, or null if none does.</param>
/// <param name="Needs">A sentence that says what the table must have.</param>
internal sealed record HeaderRule(Func<List<Row>, (int Place, int Fit)?> Find, string Needs);

/// <summary>A table as people save it: in a workbook or with any separator, and perhaps with a title above its header.</summary>
/// <param name="Path">The file, with the worksheet if it has several.</param>
/// <param name="Separator">Null for a worksheet.</param>
/// <param name="Header">Its first row.</param>
/// <param name="Rows">Those below, without empty ones.</param>
internal sealed record Sheet(string Path, char? Separator, Row Header, List<Row> Rows)
{
    public const int MostTitleLines = 100;

    private const int MostColumns = 1000;
    private const int LongestLine = 1 << 18;

    private static readonly char[] Separators = ['\t', ';', ',', '|'];

    public string[] Headings { get; } = Array.ConvertAll(Header.Cells, Accents.Compose);

    public static Sheet Of(TextFile file, HeaderRule rule)
    {
        // Each line is split by itself, so that a stray quote in a title swallows nothing.
        var top = TopLines(file);
        var headers = from separator in Separators
                      let rows = top.SelectMany(line => new CsvSplitter(line.Text, separator, 0, line.Number).Grid.Rows).ToList()
                      let found = rule.Find(rows)
                      where found is not null
                      orderby found.Value.Fit descending
                      select (Separator: separator, rows[found.Value.Place].Line);
        if (headers.Take(1).ToList() is not [var header])
        {
            throw new UsageException(top.Count == 0 ? $"{file.Path} is empty." : $"{file.Path} has no header row that fits. {rule.Needs}");
        }

        var splitter = new CsvSplitter(file.Text, header.Separator, top.Find(line => line.Number == header.Line).Start, header.Line);
        return splitter.DoubtfulLine is { } line
            ? throw new UsageException($"{file.Path}, line {line}: a quote is opened and not closed on its line. "
                + "A cell that starts with a quote must be in quotes, with its own doubled.")
            : Of(file.Path, header.Separator, splitter.Grid.Rows, 0);
    }

    /// <summary>Takes <paramref name="rows"/> over.</summary>
    public static Sheet Of(string path, char? separator, List<Row> rows, int header)
    {
        var headings = rows[header];
        rows.RemoveRange(0, header + 1);
        var sheet = new Sheet(path, separator, headings, rows);
        if (headings.Count > MostColumns && rows.Count > 0)
        {
            throw sheet.Mistake(headings, $"it has {headings.Count} columns; the limit is {MostColumns}.");
        }

        return sheet;
    }

    /// <summary>Letters and digits in capitals: what stays the same however a name is typed.</summary>
    public static string Key(ReadOnlySpan<char> text) =>
        string.Concat(Accents.Compose(text.ToString()).Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <summary>The key of a heading without the unit in brackets after it.</summary>
    public static string HeadingKey(string heading) => Key(heading.Split('(', '[')[0]);

    /// <summary>Takes off the apostrophe that kept a spreadsheet from running a name.</summary>
    public static string Unguarded(string name) => Accents.Compose(name is ['\'', '=' or '+' or '-' or '@', ..] ? name[1..] : name);

    public string PlaceOf(Row row) => $"{(Separator is null ? "row" : "line")} {row.Line}";

    public UsageException Mistake(Row row, string message) => new($"{Path}, {PlaceOf(row)}: {message}");

    /// <summary>A row with more cells than the header has a separator in a cell, and every later column would be misread.</summary>
    public void RequireWidth(Row row)
    {
        if (row.Count > Header.Count && Separator is not null)
        {
            throw Mistake(row, $"it has {row.Count} cells, but the header on line {Header.Line} has {Header.Count}. "
                + $"A name or a number with '{Separator}' in it must be in quotes.");
        }
    }

    private static List<(int Number, int Start, string Text)> TopLines(TextFile file)
    {
        var (text, top) = (file.Text, new List<(int, int, string)>());
        for (int number = 1, start = 0; start < text.Length && top.Count <= MostTitleLines; number++)
        {
            var end = text.AsSpan(start).IndexOfAny('\r', '\n') is >= 0 and var length ? start + length : text.Length;
            if (end - start > LongestLine)
            {
                throw new UsageException($"{file.Path}, line {number}: it is longer than the limit of {LongestLine} characters.");
            }

            var line = text[start..end];
            var namesSeparator = line.Trim('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', _];
            if (!line.AsSpan().Trim(" \t;,|\"\u00A0").IsEmpty && !namesSeparator)
            {
                top.Add((number, start, line));
            }

            start = CsvSplitter.AfterBreak(text, end);
        }

        return top;
    }
}
