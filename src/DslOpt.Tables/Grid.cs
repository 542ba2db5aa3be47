using System.Buffers;

namespace DslOpt.Tables;

/// <summary>The cells of a table in one block of text, so that a large file costs little more than its own size.</summary>
internal sealed class Grid
{
    private readonly ArrayBufferWriter<char> text = new();
    private readonly List<int> ends = [0];

    /// <summary>Those that have something in them.</summary>
    public List<Row> Rows { get; } = [];

    /// <summary>As it would be in a file, with a separator after each cell.</summary>
    public long Size => (long)text.WrittenCount + ends.Count;

    /// <summary>Adds a row without the space around its cells, and without the empty cells at its end.</summary>
    public void Add(int line, IReadOnlyList<string?> cells)
    {
        var count = cells.Count;
        while (count > 0 && string.IsNullOrWhiteSpace(cells[count - 1]))
        {
            count--;
        }

        if (count > 0)
        {
            Rows.Add(new(this, line, ends.Count - 1, count));
        }

        for (var column = 0; column < count; column++)
        {
            text.Write(cells[column].AsSpan().Trim());
            ends.Add(text.WrittenCount);
        }
    }

    public ReadOnlySpan<char> Span(int cell) => text.WrittenSpan[ends[cell]..ends[cell + 1]];
}

/// <summary>A line's cells. A column that it lacks reads as empty.</summary>
internal readonly struct Row(Grid grid, int line, int first, int count)
{
    public int Line => line;

    public int Count => count;

    public string[] Cells => [.. Enumerable.Range(0, count).Select(Text)];

    public int Filled => CountWhere(cell => !cell.IsEmpty);

    public bool HasNumber => CountWhere(NumberStyle.LooksNumeric) > 0;

    public bool HasValue => CountWhere(CellText.LooksLikeValue) > 0;

    /// <summary>The first column that is not empty.</summary>
    public int FirstFilled
    {
        get
        {
            var column = 0;
            while (column < count && Span(column).IsEmpty)
            {
                column++;
            }

            return column;
        }
    }

    public ReadOnlySpan<char> Start => Span(FirstFilled);

    public string this[int column] => Text(column);

    /// <summary>For a look that needs no string.</summary>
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

    public int CountWhere(CellTest test)
    {
        var found = 0;
        for (var column = 0; column < count; column++)
        {
            found += test(Span(column)) ? 1 : 0;
        }

        return found;
    }

    private string Text(int column) => Span(column).ToString();
}

internal delegate bool CellTest(ReadOnlySpan<char> text);
