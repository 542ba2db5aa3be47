using DslOpt.Algorithms;

namespace DslOpt.Pareto;

/// <summary>Deb's operators for real genes. A larger index keeps a child closer to its parents.</summary>
internal static class Genetics
{
    /// <summary>
    /// Simulated binary crossover, in place. Each coordinate takes part with probability ½, and its children stay within the bounds.
    /// </summary>
    public static void Cross(Search search, Span<double> first, Span<double> second, double index)
    {
        var random = search.Random;
        for (var j = 0; j < first.Length; j++)
        {
            var (low, high, coins) = (Math.Min(first[j], second[j]), Math.Max(first[j], second[j]), random.Next(4));
            if (coins < 2 && low < high)
            {
                var (middle, half, u) = (low + ((high - low) / 2), (high - low) / 2, random.NextDouble());
                var below = middle - (half * SpreadFactor((middle - search.Lower[j]) / half, u, index));
                var above = middle + (half * SpreadFactor((search.Upper[j] - middle) / half, u, index));
                (first[j], second[j]) = coins == 0 ? (below, above) : (above, below);
            }
        }
    }

    /// <summary>Polynomial mutation of one coordinate, within its bounds.</summary>
    public static void Mutate(Search search, Span<double> point, int coordinate, double index)
    {
        var (lower, upper, u) = (search.Lower[coordinate], search.Upper[coordinate], search.Random.NextDouble());
        var (room, tail, sign) = u < 0.5 ? (point[coordinate] - lower, 2 * u, -1) : (upper - point[coordinate], 2 * (1 - u), 1);
        var reach = 1 - Math.Pow(tail + ((1 - tail) * Math.Pow(1 - (room / (upper - lower)), index + 1)), 1 / (index + 1));
        point[coordinate] += sign * reach * (upper - lower);
    }

    /// <summary>The quantile <paramref name="u"/> of the spread's distribution, cut off at <paramref name="limit"/>.</summary>
    private static double SpreadFactor(double limit, double u, double index)
    {
        var mass = u * (2 - Math.Pow(limit, -(index + 1)));
        return Math.Pow(mass <= 1 ? mass : 1 / (2 - mass), 1 / (index + 1));
    }
}
