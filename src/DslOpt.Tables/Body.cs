using System.Text.RegularExpressions;

namespace DslOpt.Tables;

/// <summary>
/// The rows below a header, sorted by one rule: a row is data unless it shows that it is something else. A repeated header, the row of
/// units and notes show that by holding no value, and totals by holding the sums.
/// </summary>
internal sealed partial class Body
{
    /// <summary>So many rows tell which columns hold values.</summary>
    private const int RowsSampled = 1000;

    /// <summary>A row with values is taken for a sentence only if it has so many words more than any name in its column.</summary>
    private const int SentenceMargin = 2;

    private readonly Sheet sheet;
    private readonly int[] valueColumns;
    private readonly Dictionary<int, int> mostWords = [];
    private readonly int lastBlock;

    /// <param name="sheet">The table.</param>
    /// <param name="numeric">The columns that will be read as numbers.</param>
    /// <param name="options">The user's.</param>
    /// <param name="omissions">Gets what is left out.</param>
    /// <param name="isSummary">For a table that may end with other summaries than totals, tells them.</param>
    public Body(Sheet sheet, int[] numeric, TableOptions options, Omissions omissions, Predicate<Row>? isSummary = null)
    {
        this.sheet = sheet;
        var sample = sheet.Rows.Take(RowsSampled).ToList();
        valueColumns =
            [.. Enumerable.Range(0, sheet.Header.Count).Where(column => numeric.Contains(column) || HoldsValues(sample, column))];
        lastBlock = Enumerable.Range(1, Math.Max(0, sheet.Rows.Count - 1))
            .LastOrDefault(i => sheet.Rows[i].Line > sheet.Rows[i - 1].Line + 1 && ValuesIn(sheet.Rows[i - 1]) > 0, sheet.Rows.Count);
        var lastData = sheet.Rows.FindLastIndex(row => ValuesIn(row) > 0 && !IsComment(row) && !IsCaption(row));
        foreach (var (index, row) in sheet.Rows.Index().Where(row => !(sheet.HasHeadings && row.Item.Repeats(sheet.Header))))
        {
            if (Units is null && Rows.Count == 0 && sheet.HasHeadings && !IsComment(row) && IsUnits(row))
            {
                Units = row;
            }
            else if (IsComment(row) || IsNote(row, isSetOff: index >= lastBlock, isBelowData: index > lastData))
            {
                omissions.Add(row, "notes");
            }
            else
            {
                sheet.RequireWidth(row);
                Rows.Add(row);
            }
        }

        var end = isSummary is null ? Rows.Count : Rows.FindLastIndex(row => !isSummary(row)) + 1;
        Rows[end..].ForEach(row => omissions.Add(row, "summaries"));
        Rows.RemoveRange(end, Rows.Count - end);
        Numbers = NumberStyle.Detect(sheet, Rows, numeric, options);
        var totals = new Totals(sheet, Rows, valueColumns, Numbers).Find();
        totals.ForEach(row => omissions.Add(row, "totals"));
        var lines = totals.Select(row => row.Line).ToHashSet();
        Rows.RemoveAll(row => lines.Contains(row.Line));
    }

    public List<Row> Rows { get; } = [];

    public Row? Units { get; }

    public NumberStyle Numbers { get; }

    public static bool LooksLikeUnit(string cell) => !CellText.IsMissing(cell) && !CellText.LooksLikeValue(cell)
        && (cell is ['(', .., ')'] or ['[', .., ']'] || Conversion.IsUnit(cell));

    private static bool HoldsValues(List<Row> rows, int column) =>
        2 * rows.Count(row => CellText.LooksLikeValue(row.Span(column))) > rows.Count(row => !CellText.IsMissing(row.Span(column)));

    private static int WordsIn(ReadOnlySpan<char> cell) => Word().Count(cell);

    /// <summary>Dashes may also stand for a missing value, so they are a rule only across a table of several columns.</summary>
    private bool IsComment(Row row) =>
        Comment().IsMatch(row.Start) || (sheet.Header.Filled > 1 && row.CountWhere(cell => Rule().IsMatch(cell)) == row.Filled);

    /// <summary>A sentence where a value belongs, below an empty line at the end. A number after a comma in it makes it no data.</summary>
    private bool IsCaption(Row row) => lastBlock < sheet.Rows.Count && row.Line >= sheet.Rows[lastBlock].Line
        && valueColumns.Contains(row.FirstFilled) && !CellText.LooksLikeValue(row.Start) && WordsIn(row.Start) > SentenceMargin
        && ValuesIn(row) < valueColumns.Length - 1;

    private int ValuesIn(Row row)
    {
        var count = 0;
        foreach (var column in valueColumns)
        {
            count += CellText.LooksLikeValue(row.Span(column)) ? 1 : 0;
        }

        return count;
    }

    /// <summary>It has no value, and either a unit where values belong, or nothing where names do.</summary>
    private bool IsUnits(Row row)
    {
        var names = Enumerable.Range(0, sheet.Header.Count).Except(valueColumns).Where(column => !sheet.Header.Span(column).IsEmpty)
            .ToList();
        var isUnnamed = names.Count > 0
            ? names.TrueForAll(column => row[column] is "" or "-" || row[column] == sheet.Header[column])
            : row.Count > 1 && row.CountWhere(cell => cell is "-") == row.Count;
        var saysMissing = valueColumns.Any(column => row[column] is not ("" or "-") && CellText.IsMissing(row.Span(column)));
        return valueColumns.Length > 0 && ValuesIn(row) == 0 && !saysMissing
            && (isUnnamed || valueColumns.Any(column => LooksLikeUnit(row[column])));
    }

    /// <summary>A note has no value, and starts with more words than its column has elsewhere or stands apart below the data.</summary>
    private bool IsNote(Row row, bool isSetOff, bool isBelowData)
    {
        var values = isBelowData && IsCaption(row) ? 0 : ValuesIn(row);
        var marksGap = values == 0 && row.CountWhere(cell => CellText.IsError(cell) || (!cell.IsEmpty && CellText.IsMissing(cell))) > 0;
        if (valueColumns.Length == 0 || marksGap || (values > 0 && !isSetOff))
        {
            return false;
        }

        var extraWords = CellText.LooksLikeValue(row.Start) ? 0 : WordsIn(row.Start) - MostWordsIn(row.FirstFilled);
        if (values == 0)
        {
            // Words in a column of values alone may stand in place of one.
            var isAmongValues = !isBelowData && valueColumns.Contains(row.FirstFilled) && sheet.Header.Filled == 1;
            var isAlone = row.Filled == 1 || isBelowData;
            var isRecord = sheet.Separator == SeparatedText.Blank
                ? row.Count == sheet.Header.Count
                : row.Filled > 1 && row.CountWhere(cell => WordsIn(cell) > 1) == 0;
            return (isSetOff && isBelowData && !isRecord) || (extraWords > 0 && isAlone && !isAmongValues);
        }

        if (extraWords >= SentenceMargin)
        {
            throw sheet.Mistake(row, $"{CellText.Quoted(row.Start)} may start a note or a row of data. Put '# ' before a note, "
                + "or take out the empty line above data.");
        }

        return false;
    }

    private int MostWordsIn(int column) => mostWords.TryGetValue(column, out var known)
        ? known
        : mostWords[column] = sheet.Rows.Take(lastBlock)
            .Where(row => ValuesIn(row) > 0).Select(row => WordsIn(row.Span(column))).Append(1).Max();

    /// <summary>It starts as comments, footnotes and code fences do.</summary>
    [GeneratedRegex(@"^(?:#+\s|//|```|\*+\s|(?:notes?|sources?)\s?:)", RegexOptions.IgnoreCase)]
    private static partial Regex Comment();

    [GeneratedRegex("^:?[-=_]{3,}:?$")]
    private static partial Regex Rule();

    [GeneratedRegex(@"\S+")]
    private static partial Regex Word();
}
