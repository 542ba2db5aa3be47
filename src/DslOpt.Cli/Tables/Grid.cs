namespace DslOpt.Cli.Tables;

/// <summary>The cells of a table as places in one text, so that a large file costs little more than its own size.</summary>
/// <param name="text">The text.</param>
/// <param name="rows">About how many rows there will be. Lists that grow by doubling would take three times the room.</param>
/// <param name="cells">About how many cells.</param>
internal sealed class Grid(string text, int rows = 0, int cells = 0)
{
    private readonly List<int> starts = new(cells);
    private readonly List<int> ends = new(cells);
    private readonly HashSet<int> escaped = [];
    private int firstOfRow;

    /// <summary>Those that have something in them.</summary>
    public List<Row> Rows { get; } = new(rows);

    /// <summary>Adds a cell, without the space around it, to the row that is being read.</summary>
    /// <param name="start">Its first character.</param>
    /// <param name="end">The one after its last.</param>
    /// <param name="hasDoubledQuotes">Whether two quotes in it stand for one.</param>
    public void Add(int start, int end, bool hasDoubledQuotes = false)
    {
        var cell = text.AsSpan(start..end).TrimStart();
        start = end - cell.Length;
        if (hasDoubledQuotes)
        {
            escaped.Add(starts.Count);
        }

        starts.Add(start);
        ends.Add(start + cell.TrimEnd().Length);
    }

    /// <summary>Ends the row, dropping the empty cells at its end.</summary>
    public void EndRow(int line)
    {
        while (starts.Count > firstOfRow && starts[^1] == ends[^1])
        {
            starts.RemoveAt(starts.Count - 1);
            ends.RemoveAt(ends.Count - 1);
        }

        if (starts.Count > firstOfRow)
        {
            Rows.Add(new(this, line, firstOfRow, starts.Count - firstOfRow));
            firstOfRow = starts.Count;
        }
    }

    public ReadOnlySpan<char> Span(int cell) => text.AsSpan(starts[cell]..ends[cell]);

    public string Text(int cell) =>
        escaped.Contains(cell) ? Span(cell).ToString().Replace("\"\"", "\"", StringComparison.Ordinal) : Span(cell).ToString();
}

/// <summary>A line's cells, trimmed, without empty ones at the end. A column that it lacks reads as empty.</summary>
internal readonly struct Row(Grid grid, int line, int first, int count)
{
    public int Line => line;

    public int Count => count;

    public string[] Cells => [.. Enumerable.Range(first, count).Select(grid.Text)];

    public int Filled => CountWhere(cell => !cell.IsEmpty);

    public bool HasNumber => CountWhere(NumberStyle.LooksNumeric) > 0;

    /// <summary>The first cell that is not empty.</summary>
    public ReadOnlySpan<char> Start
    {
        get
        {
            var column = 0;
            while (column < count && Span(column).IsEmpty)
            {
                column++;
            }

            return Span(column);
        }
    }

    public string this[int column] => (uint)column < (uint)count ? grid.Text(first + column) : "";

    /// <summary>A cell as it stands in the file, for a look that needs no string.</summary>
    public ReadOnlySpan<char> Span(int column) => (uint)column < (uint)count ? grid.Span(first + column) : [];

    /// <summary>Whether it says what the other says, in any letter case.</summary>
    public bool Repeats(Row other)
    {
        var column = 0;
        while (column < count && Span(column).Equals(other.Span(column), StringComparison.OrdinalIgnoreCase))
        {
            column++;
        }

        return column == count && count == other.Count;
    }

    private int CountWhere(Func<ReadOnlySpan<char>, bool> test)
    {
        var found = 0;
        for (var column = 0; column < count; column++)
        {
            found += test(Span(column)) ? 1 : 0;
        }

        return found;
    }
}
