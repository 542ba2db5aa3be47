namespace DslOpt.Jobs;

/// <summary>A column of a table that a program printed. No row is skipped in silence.</summary>
/// <param name="lines">The whole text.</param>
/// <param name="name">What messages call it.</param>
/// <param name="fail">Makes the exception for a reason.</param>
internal sealed class PrintedTable(IEnumerable<string> lines, string name, Func<string, Exception> fail)
{
    private const int WidestNumber = 25;

    /// <param name="number">From 1.</param>
    public double[] Column(int number)
    {
        var (values, width) = (new List<double>(), 0);
        foreach (var (index, cells) in Rows().Where(row => PrintedNumber.IsMeant(row.Cells[0]) && !IsBanner(row.Cells)))
        {
            width = values.Count == 0 ? Math.Max(cells.Length, number) : width;
            values.Add(Array.Find(cells, cell => cell.Contains(' ', StringComparison.Ordinal)) is { } doubtful
                ? throw fail($"line {index} of {name} has '{doubtful}' for a cell, so its commas may be decimal marks")
                : NumberIn(index, cells, width, number - 1));
        }

        return values.Count > 0 ? [.. values] : throw fail($"no line of {name} starts with a number");
    }

    public double[] Column(string heading)
    {
        var (values, isOver) = (new List<double>(), false);
        (int Line, int Width, int Column)? header = null;
        bool? startsWithNumber = null;
        foreach (var (index, cells) in Rows().Where(row => !IsRule(row.Cells) && !IsBanner(row.Cells)))
        {
            var headings = cells.Skip(cells[0] == "#" ? 1 : 0).Select(cell => cell.TrimStart('#', ' ').Trim('"')).ToList();
            if (headings.Contains(heading))
            {
                header = header is null && headings.Count(cell => cell == heading) == 1
                    ? (index, headings.Count, headings.IndexOf(heading))
                    : throw fail($"{name} has the heading '{heading}' twice, on lines {header?.Line ?? index} and {index}");
            }
            else if (header is var (_, width, column) && !isOver)
            {
                var isNumbered = PrintedNumber.IsMeant(cells[0]);
                var isNamed = cells.Length == width && Array.Exists(cells, PrintedNumber.IsMeant);
                if (isNumbered || (isNamed && startsWithNumber != true))
                {
                    startsWithNumber ??= isNumbered;
                    values.Add(NumberIn(index, cells, width, column));
                }
                else
                {
                    // Units may stand above the first row, and other text ends the table.
                    isOver = values.Count > 0;
                }
            }
        }

        return values.Count > 0 ? [.. values] : throw fail($"{name} has no numbers under a heading '{heading}'");
    }

    /// <summary>Stars beside numbers, or as wide as one, are what Fortran prints for a number that does not fit.</summary>
    private static bool IsBanner(string[] cells) => cells[0].StartsWith('*')
        && (cells[0].Length > WidestNumber || Array.Exists(cells, cell => !PrintedNumber.IsMeant(cell)));

    private static bool IsRule(string[] cells) => Array.TrueForAll(cells, cell => cell.Trim('-', '=', '_', '+', ':') == "");

    private static string[] CellsOf(string line) => line.IndexOfAny([';', '|']) is >= 0 and var bar
        ? line.Trim().Trim('|').Split(line[bar], StringSplitOptions.TrimEntries)
        : line.Contains(',', StringComparison.Ordinal) && !line.Trim().Contains('\t', StringComparison.Ordinal)
            ? line.Split(',', StringSplitOptions.TrimEntries)
            : line.Split([' ', '\t', '\f'], StringSplitOptions.RemoveEmptyEntries);

    private IEnumerable<(int Line, string[] Cells)> Rows() =>
        lines.Select((line, index) => (Line: index + 1, Cells: CellsOf(line))).Where(row => row.Cells.Length > 0);

    private double NumberIn(int line, string[] cells, int width, int column) =>
        cells.Length != width ? throw fail($"line {line} of {name} has {cells.Length} cells, not {width}")
        : PrintedNumber.Parse(cells[column]) ?? throw fail($"line {line} of {name} has '{cells[column]}' where a finite number belongs");
}
