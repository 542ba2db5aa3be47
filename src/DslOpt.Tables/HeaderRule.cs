namespace DslOpt.Tables;

/// <summary>Where a table starts.</summary>
/// <param name="Place">Its first row, among those that were looked at.</param>
/// <param name="Names">How many of the wanted columns that row names.</param>
/// <param name="HasHeadings">False if that row is data already.</param>
internal sealed record TableStart(int Place, int Names, bool HasHeadings = true);

/// <summary>How to tell a table's header from the preamble above it.</summary>
/// <param name="Find">Given the first rows, where the table starts, or null if none fits.</param>
/// <param name="Needs">A sentence that says what the table must have.</param>
internal sealed record HeaderRule(Func<List<Row>, TableStart?> Find, string Needs)
{
    /// <summary>The header must lie within so many rows that are not empty, and so many characters.</summary>
    public const int MostRows = 5000, MostCharacters = 1 << 19;

    /// <summary>The first rows, as far as a header is looked for.</summary>
    public static List<T> Top<T>(IEnumerable<T> rows, Func<T, int> lengthOf)
    {
        var (top, length) = (new List<T>(), 0);
        foreach (var row in rows.Take(MostRows).TakeWhile(_ => length < MostCharacters))
        {
            top.Add(row);
            length += lengthOf(row);
        }

        return top;
    }

    /// <summary>The row that names the most of the wanted columns. Of equals, the widest, and then the first.</summary>
    public static TableStart? Named(List<Row> rows, IReadOnlyList<Slot> wanted)
    {
        int NamesIn(Row row)
        {
            // Most rows are data, and a name does not start with a digit.
            var headings = row.Cells.Where(cell => cell is [not (>= '0' and <= '9'), ..] || wanted.Any(slot => slot.Name == cell))
                .Select(Heading.Of).ToArray();
            return wanted.Count(slot => ColumnFinder.Find(slot, headings).Count > 0);
        }

        return rows.Select((row, place) => new TableStart(place, NamesIn(row))).Where(start => start.Names > 0)
            .MaxBy(start => (start.Names, rows[start.Place].Filled));
    }

    /// <summary>
    /// The start of a table of values whose headings are not known: the row of words above them, or else their first row.
    /// </summary>
    public static TableStart? AboveValues(List<Row> rows)
    {
        var first = StartOfLongestRun(rows);
        if (first < 0)
        {
            return null;
        }

        // Earlier rows of the same shape belong to the table too, so that a word among the values does not become their heading.
        var width = rows[first].Count;
        for (var (i, isInside) = (first - 1, true); i >= 0; i--)
        {
            isInside &= rows[i].HasValue || rows[i].Count < width;
            first = rows[i].Count == width && (isInside ? rows[i].HasValue : NumberStyle.LooksNumeric(rows[i].Span(0))) ? i : first;
        }

        var top = first;
        while (top > 0 && rows[top - 1].Count >= width && rows[top - 1].Line == rows[top].Line - 1)
        {
            top--;
        }

        var header = rows.FindIndex(top, row => row.HasValue) - 1;
        while (header >= 0 && rows[header].CountWhere(cell => !cell.IsEmpty && (CellText.IsMissing(cell) || CellText.IsError(cell))) > 0)
        {
            header--;
        }

        header -= header > top && IsBelowHeadings(rows[header], rows[header - 1]) ? 1 : 0;
        var isHeader = header >= 0 && rows[header].Count >= width && !rows[header].HasValue;
        return isHeader ? new(header, 0) : new(header + 1, 0, HasHeadings: false);
    }

    /// <summary>It has units, or no letter, or stands below a single word, which is more likely a heading than a title.</summary>
    private static bool IsBelowHeadings(Row row, Row above) => row.CountWhere(cell => Body.LooksLikeUnit(cell.ToString())) == row.Filled
        || !row.Cells.Any(cell => cell.Any(char.IsLetter))
        || (above.Count == 1 && Heading.Of(above[0]).Name is var name && name.All(char.IsLetterOrDigit));

    private static int StartOfLongestRun(List<Row> rows)
    {
        var (best, longest, length) = (-1, 0, 0);
        for (var i = 0; i < rows.Count; i++)
        {
            length = rows[i].HasValue ? length + 1 : 0;
            (best, longest) = length > 0 && length >= longest ? (i + 1 - length, length) : (best, longest);
        }

        return best;
    }
}
