namespace DslOpt.Simplex;

/// <summary>
/// A bound that holds however inexact the multipliers are: the least of cost − Σ multiplier · (row − side) over the box, with every
/// rounding taken against us. From Neumaier and Shcherbina, "Safe bounds in linear and mixed-integer linear programming".
/// </summary>
internal sealed class Certificate(double[] lower, double[] upper)
{
    /// <summary>Twice the relative error of one operation.</summary>
    private const double Rounding = 2.3e-16;

    /// <summary>Covers underflow, in the making of a row and in the products here.</summary>
    private const double Tiny = 1e-290;

    private readonly double[] reduced = new double[lower.Length];
    private readonly double[] sizes = new double[lower.Length];
    private readonly double[] doubts = new double[lower.Length];
    private double sides;
    private double sideSizes;
    private int rows;

    /// <summary>How strongly the cost and the rows pull on a column, in cost for each unit of it.</summary>
    public double PullOn(int column) => sizes[column];

    /// <summary>The least that the cost gains for each unit that the column rises.</summary>
    public double LeastSlope(int column) => reduced[column] - DoubtOf(column);

    public double GreatestSlope(int column) => reduced[column] + DoubtOf(column);

    /// <summary>Without a cost, a bound above 0 shows that no point meets the rows.</summary>
    public void Begin(LinearRow? cost)
    {
        Array.Clear(reduced);
        Array.Clear(sizes);
        Array.Clear(doubts);
        sides = 0;
        sideSizes = 0;
        rows = 0;
        if (cost is not null)
        {
            Accumulate(cost, 1);
        }
    }

    /// <summary>A multiplier that points at an infinite side is left out.</summary>
    public void Add(LinearRow row, double multiplier)
    {
        var term = multiplier * (multiplier > 0 ? row.Lower : row.Upper);
        if (multiplier != 0 && double.IsFinite(term))
        {
            sides += term - (Math.Abs(multiplier) * Tiny);
            sideSizes += Math.Abs(term);
            Accumulate(row, -multiplier);
        }
    }

    public double Conclude()
    {
        var bound = sides - Tiny;
        var size = sideSizes;
        for (var j = 0; j < reduced.Length; j++)
        {
            if (sizes[j] != 0 || doubts[j] != 0)
            {
                var least = LeastProduct(LeastSlope(j), GreatestSlope(j), lower[j], upper[j]);
                bound += least;
                size += Math.Abs(least);
            }
        }

        bound -= size * Rounding * (rows + reduced.Length + 8);
        return double.IsFinite(bound) ? bound : double.NegativeInfinity;
    }

    private static double LeastProduct(double leastSlope, double greatestSlope, double low, double high) =>
        Math.Min(low * (low < 0 ? greatestSlope : leastSlope), high * (high < 0 ? greatestSlope : leastSlope));

    private double DoubtOf(int column) => doubts[column] + (sizes[column] * Rounding * (rows + 8));

    private void Accumulate(LinearRow row, double factor)
    {
        rows++;
        for (var k = 0; k < row.Columns.Length; k++)
        {
            var j = row.Columns[k];
            var term = factor * row.Weights[k];
            reduced[j] += term;
            sizes[j] += Math.Abs(term);
            doubts[j] += Math.Abs(factor) * row.Errors[k];
        }
    }
}
