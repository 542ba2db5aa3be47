using System.Globalization;
using System.Text.RegularExpressions;

namespace DslOpt.Tables;

/// <summary>Finds the rows that say that they are totals, and whose numbers are the sums of those above.</summary>
internal sealed partial class Totals(Sheet sheet, List<Row> rows, int[] columns, NumberStyle numbers)
{
    /// <summary>With fewer rows or columns, a last row is often the sum of the others by chance.</summary>
    private const int FewestRows = 3, FewestColumns = 2;

    /// <summary>What adding up doubles, and a spreadsheet's ten shown digits, may lose.</summary>
    private const double Rounding = 1e-9;

    private const string Words =
        "(?:sub|grand )?totals?|sum|summe|gesamt|insgesamt|totale|totaal|totalt|somme|suma|summa|итого|всего|合計|合计|Σ";

    public List<Row> Find()
    {
        var totals = new List<Row>();
        var (all, sinceTotal) = (new Tally(columns.Length), new Tally(columns.Length));
        foreach (var (index, row) in rows.Index())
        {
            var isLabelled = row.CountWhere(cell => TotalWord().IsMatch(cell)) > 0;
            if (isLabelled && (Holds(row, all, 1) || Holds(row, sinceTotal, 1)))
            {
                totals.Add(row);
                sinceTotal = new(columns.Length);
                continue;
            }

            if (index == rows.Count - 1)
            {
                RequirePlainData(row, all);
            }

            for (var i = 0; i < columns.Length; i++)
            {
                var value = NumberIn(row, i) ?? 0;
                all.Add(i, value);
                sinceTotal.Add(i, value);
            }

            all.Rows++;
            sinceTotal.Rows++;
        }

        return totals;
    }

    /// <summary>Half of the last digit that is shown.</summary>
    private static double Uncertainty(string number)
    {
        var parts = number.Split('e', 'E');
        var decimals = parts[0].Split('.') is [_, var fraction] ? fraction.Length : 0;
        var power = parts.Length > 1 && int.TryParse(parts[1], CultureInfo.InvariantCulture, out var exponent) ? exponent : 0;
        return decimals == 0 && power == 0 ? 0 : 0.5 * Math.Pow(10, power - decimals);
    }

    /// <summary>The last row is refused if it has half the signs of a summary.</summary>
    private void RequirePlainData(Row row, Tally above)
    {
        var filled = Enumerable.Range(0, columns.Length).Where(i => NumberIn(row, i) is not null and not 0).ToList();
        var isLargest = filled.Count > 0 && filled.TrueForAll(i => NumberIn(row, i) > above.Largest[i]);
        var isUnnamed = above.Rows > 1 && row.FirstFilled > rows.SkipLast(1).Max(other => other.FirstFilled);
        var isUnlikely = above.Rows >= FewestRows && filled.Count >= FewestColumns;
        var saysTotal = above.Rows > 1 && WholeTotalWord().IsMatch(row.Start);
        var doubt = saysTotal && (isLargest || filled.Exists(i => Holds(row, i, above, 1)))
                ? "it is labelled as totals, but its numbers are not all the sums of their columns. Correct, rename or delete it."
            : (isUnnamed || isUnlikely) && filled.Count > 0 && Holds(row, above, 1)
                ? "its numbers are the sums of their columns, so it may be totals or data. Label it Total, or move it up if it is data."
            : above.Rows > 1 && MeanWord().IsMatch(row.Start) && Holds(row, above, above.Rows)
                ? "its numbers are the means of their columns, so it may be a summary or data. Delete or rename it."
            : null;
        if (doubt is not null)
        {
            throw sheet.Mistake(row, doubt);
        }
    }

    private double? NumberIn(Row row, int i) =>
        numbers.Parse(NumberStyle.LooksNumeric(row.Span(columns[i])) ? row.Span(columns[i]) : CellText.Split(row[columns[i]]).Number);

    private bool Holds(Row row, Tally above, int divisor)
    {
        var filled = Enumerable.Range(0, columns.Length).Where(i => NumberIn(row, i) is not null).ToList();
        return above.Rows > 0 && filled.Count > 0 && filled.TrueForAll(i => Holds(row, i, above, divisor));
    }

    /// <summary>A spreadsheet adds up the numbers before it rounds them for show, and their errors add up like a random walk.</summary>
    private bool Holds(Row row, int i, Tally above, int divisor)
    {
        var shown = Uncertainty(numbers.Plainly(CellText.Split(row[columns[i]]).Number) ?? "");
        var expected = above.Sums[i] / divisor;
        return Math.Abs(NumberIn(row, i)!.Value - expected) <= (shown * (1 + Math.Sqrt(above.Rows))) + (Rounding * Math.Abs(expected));
    }

    [GeneratedRegex($@"\b(?:{Words})\b", RegexOptions.IgnoreCase)]
    private static partial Regex TotalWord();

    [GeneratedRegex($"^(?:{Words}):?$", RegexOptions.IgnoreCase)]
    private static partial Regex WholeTotalWord();

    [GeneratedRegex("^(?:mean|average|avg)[.:]?$", RegexOptions.IgnoreCase)]
    private static partial Regex MeanWord();

    private sealed class Tally(int columns)
    {
        public int Rows { get; set; }

        public double[] Sums { get; } = new double[columns];

        public double[] Largest { get; } = new double[columns];

        public void Add(int column, double value) =>
            (Sums[column], Largest[column]) = (Sums[column] + value, Math.Max(Largest[column], value));
    }
}
