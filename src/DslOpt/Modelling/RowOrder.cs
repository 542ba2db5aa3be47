namespace DslOpt.Modelling;

/// <summary>
/// A catalogue's rows arranged by their own numbers, so that a small step of the search leads to a similar row however the list was
/// sorted. Each column counts by rank, which makes its unit and its spread irrelevant.
/// </summary>
internal sealed class RowOrder
{
    private readonly double[][] ranks;
    private readonly int[] rows;
    private readonly int[] places;

    /// <param name="names">Each row's name, which breaks ties.</param>
    /// <param name="numbers">Each row's numbers.</param>
    public RowOrder(string[] names, double[][] numbers)
    {
        var columns = numbers.Min(row => row.Length);
        ranks = [.. Enumerable.Range(0, columns).Select(column => RanksOf(Array.ConvertAll(numbers, row => row[column])))];

        // A column that falls as the first one rises, such as a resistance beside an area, counts the other way.
        var leading = Array.Find(ranks, column => Array.Exists(column, rank => rank != 0));
        var signs = Array.ConvertAll(ranks, column => leading is not null && Dense.Dot(column, leading) < 0 ? -1 : 1);
        double Size(int row) => ranks.Select((column, k) => signs[k] * column[row]).Sum();

        rows = [.. Enumerable.Range(0, names.Length).OrderBy(Size).ThenBy(row => leading?[row])
            .ThenBy(row => names[row], StringComparer.Ordinal)];
        places = new int[rows.Length];
        for (var place = 0; place < rows.Length; place++)
        {
            places[rows[place]] = place;
        }
    }

    public int RowAt(int place) => rows[place];

    public int PlaceOf(int row) => places[row];

    /// <summary>The other rows, the most similar first.</summary>
    public IEnumerable<int> NearestTo(int row) =>
        rows.Where(other => other != row).OrderBy(other => ranks.Sum(column => Math.Abs(column[other] - column[row])));

    /// <summary>Centred on 0; equal values share a rank.</summary>
    private static double[] RanksOf(double[] values)
    {
        var distinct = values.Distinct().Order().ToArray();
        var spread = Math.Max(1, distinct.Length - 1);
        return Array.ConvertAll(values, value => (Array.BinarySearch(distinct, value) - ((distinct.Length - 1) / 2.0)) / spread);
    }
}
