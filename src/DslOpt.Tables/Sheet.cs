namespace DslOpt.Tables;

/// <summary>A table as people save it: in a workbook or with any separator, and perhaps with a preamble above its header.</summary>
/// <param name="Path">The file, with the worksheet if it has several.</param>
/// <param name="Separator">Null for a worksheet.</param>
/// <param name="Header">Its first row, which is also the first of <paramref name="Rows"/> if it has no headings.</param>
/// <param name="Rows">Those below the headings, without empty ones.</param>
internal sealed record Sheet(string Path, char? Separator, Row Header, List<Row> Rows)
{
    public const int MostColumns = 1000;

    /// <summary>The row just above the header, if there is one.</summary>
    public Row? Above { get; init; }

    /// <summary>What it was read from.</summary>
    public CompilerServices.DataFile? File { get; init; }

    public bool HasHeadings => Rows.Count == 0 || Rows[0].Line != Header.Line;

    public Heading[] Headings => field ??= Array.ConvertAll(Header.Cells, cell => Heading.Of(HasHeadings ? cell : ""));

    /// <summary>Takes <paramref name="rows"/> over.</summary>
    public static Sheet Of(string path, char? separator, List<Row> rows, int first, bool hasHeadings)
    {
        var header = rows[first];
        var above = RowAbove(rows, first);
        rows.RemoveRange(0, hasHeadings ? first + 1 : first);
        var sheet = new Sheet(path, separator, header, rows) { Above = above };
        return header.Count > MostColumns && rows.Exists(row => row.Line != header.Line)
            ? throw sheet.Mistake(header, $"it has {header.Count} columns; the limit is {MostColumns}.")
            : sheet;
    }

    public static Row? RowAbove(List<Row> rows, int place) =>
        place > 0 && rows[place - 1].Line == rows[place].Line - 1 ? rows[place - 1] : null;

    public string PlaceOf(int line) => $"{(Separator is null ? "row" : "line")} {line}";

    public TableException Mistake(Row row, string message) => Mistake(row.Line, message);

    public TableException Mistake(int line, string message) => new($"{Path}, {PlaceOf(line)}: {message}");

    /// <summary>What to add to the file's name to choose columns.</summary>
    public string Choice(string columns) =>
        Separator is null && !Path.Contains('#', StringComparison.Ordinal) ? $"##{columns}" : $"#{columns}";

    /// <summary>
    /// A row with more cells than the header has a separator in a cell, and every later column would be misread. Between blanks, one
    /// with fewer does not show which is missing.
    /// </summary>
    public void RequireWidth(Row row)
    {
        var isShort = row.Count < Header.Count && Separator is SeparatedText.Blank or SeparatedText.Blanks;
        if (isShort || (row.Count > Header.Count && Separator is not null))
        {
            var first = HasHeadings ? "the header on line" : "line";
            throw Mistake(row, $"it has {row.Count} cells, but {first} {Header.Line} has {Header.Count}. "
                + (isShort ? "Write NA for a missing value." : $"A name or a number with '{Separator}' in it must be in quotes."));
        }
    }
}
