using MathNet.Numerics;

namespace DslOpt.Studies;

/// <summary>How a Wilcoxon test finds its p-value.</summary>
public enum PValueMethod
{
    /// <summary>
    /// Exact for small samples without ties, and else the normal approximation, which the rank-sum test corrects for continuity.
    /// </summary>
    Automatic,

    /// <summary>Counts every arrangement of the ranks as they are, ties included.</summary>
    Exact,

    /// <summary>The normal approximation with the correction for ties. The papers use it.</summary>
    Normal,

    /// <summary>The same, corrected for continuity too.</summary>
    NormalCorrected,
}

/// <summary>A two-sided Wilcoxon test of a first sample against a second.</summary>
/// <param name="Above">The evidence that the first is larger: R+ of the signed-rank test, or U of the rank-sum test.</param>
/// <param name="Below">The evidence that it is smaller.</param>
/// <param name="P">The p-value; 1 if nothing differs.</param>
public readonly record struct WilcoxonResult(double Above, double Below, double P)
{
    /// <summary>-1 if the first sample tends to be smaller, 1 if larger, and else 0.</summary>
    public int Direction => Math.Sign(Above - Below);
}

/// <summary>Friedman's test, corrected for ties.</summary>
/// <param name="MeanRanks">Each column's mean rank; the smallest value of a row has rank 1.</param>
/// <param name="Statistic">χ², with one degree of freedom fewer than there are columns.</param>
/// <param name="P">The p-value; 1 if nothing differs.</param>
/// <param name="HolmP">
/// For each column, the p-value of its difference from the best-ranked one, adjusted by Holm's method. 1 for that column.
/// </param>
/// <param name="CriticalDifference">Nemenyi's least difference of two mean ranks that is significant at 5 %.</param>
public sealed record FriedmanResult(
    IReadOnlyList<double> MeanRanks, double Statistic, double P, IReadOnlyList<double> HolmP, double CriticalDifference);

/// <summary>The rank tests that comparisons of algorithms use. Infinity is a value like any other; NaN is refused.</summary>
public static class RankTests
{
    /// <summary>The significance level of every verdict.</summary>
    internal const double Level = 0.05;

    private const int SmallPairs = 50, SmallSample = 8, SmallTotal = 500;

    /// <summary>Wilcoxon's signed-rank test on pairs. Pairs that are equal are dropped.</summary>
    /// <exception cref="ArgumentException">The lengths differ, a value is NaN, or an exact test would take too long.</exception>
    public static WilcoxonResult SignedRank(
        IReadOnlyList<double> first, IReadOnlyList<double> second, PValueMethod method = PValueMethod.Automatic)
    {
        Require(method, first, second);
        if (first.Count != second.Count)
        {
            throw new ArgumentException($"The samples have {first.Count} and {second.Count} values; a paired test needs as many of each.");
        }

        double[] differences = [.. first.Zip(second).Where(pair => pair.First != pair.Second).Select(pair => pair.First - pair.Second)];
        var (ranks, ties) = Ranks.Of(Array.ConvertAll(differences, Math.Abs));
        double n = ranks.Length, above = ranks.Where((_, i) => differences[i] > 0).Sum(), total = n * (n + 1) / 2;
        var isExact = method == PValueMethod.Exact
            || (method == PValueMethod.Automatic && n <= SmallPairs && n == first.Count && ties == 0);
        var p = isExact
            ? Ranks.ExactP(ranks, chosen: null, above)
            : NormalP(above - (total / 2), ((total * ((2 * n) + 1)) - (ties / 4)) / 12, method == PValueMethod.NormalCorrected);
        return new(above, total - above, p);
    }

    /// <summary>Wilcoxon's rank-sum test, which is also Mann and Whitney's, on independent samples.</summary>
    /// <exception cref="ArgumentException">A sample is empty, a value is NaN, or an exact test would take too long.</exception>
    public static WilcoxonResult RankSum(
        IReadOnlyList<double> first, IReadOnlyList<double> second, PValueMethod method = PValueMethod.Automatic)
    {
        Require(method, first, second);
        var fewer = Math.Min(first.Count, second.Count);
        Settings.Require("The size of the smaller sample", fewer, 1);
        var (ranks, ties) = Ranks.Of<double>([.. first, .. second]);
        double n = ranks.Length, pairs = (double)first.Count
            * second.Count, own = ranks.Take(first.Count).Sum(), above = own - (first.Count * (first.Count + 1.0) / 2);
        var isExact = method == PValueMethod.Exact
            || (method == PValueMethod.Automatic && fewer <= SmallSample && ties == 0 && n <= SmallTotal);
        var p = isExact
            ? Ranks.ExactP(ranks, fewer, fewer == first.Count ? own : (n * (n + 1) / 2) - own)
            : NormalP(above - (pairs / 2), pairs / 12 * (n + 1 - (ties / (n * (n - 1)))), method != PValueMethod.Normal);
        return new(above, pairs - above, p);
    }

    /// <summary>Friedman's test, with Holm's and Nemenyi's post-hoc tests.</summary>
    /// <param name="rows">One row per problem, with a value for each of at least two algorithms. Less is better.</param>
    /// <exception cref="ArgumentException">There is no row, the rows differ in length, or a value is NaN.</exception>
    public static FriedmanResult Friedman(IReadOnlyList<IReadOnlyList<double>> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        Require(default, [.. rows]);
        if (rows.Count == 0 || rows[0].Count < 2 || rows.Any(row => row.Count != rows[0].Count))
        {
            throw new ArgumentException("Friedman's test needs at least one row, and the same two or more columns in every row.");
        }

        var ranked = rows.Select(Ranks.Of).ToList();
        double n = rows.Count, k = rows[0].Count, variance = k * (k + 1) / (6 * n);
        double[] means = [.. Enumerable.Range(0, rows[0].Count).Select(column => ranked.Sum(row => row.Ranks[column]) / n)];
        var correction = 1 - (ranked.Sum(row => row.Ties) / (n * k * ((k * k) - 1)));
        var statistic = correction > 0 ? 2 * means.Sum(mean => Math.Pow(mean - ((k + 1) / 2), 2)) / variance / correction : 0;
        var best = Array.IndexOf(means, means.Min());
        var holm = Holm([.. means.Where((_, column) => column != best)
            .Select(mean => NormalP(mean - means[best], variance, isCorrected: false))]).ToList();
        holm.Insert(best, 1);
        var p = statistic > 0 ? SpecialFunctions.GammaUpperRegularized((k - 1) / 2, statistic / 2) : 1;
        return new(means, statistic, p, holm, RangeQuantile(k) * Math.Sqrt(variance / 2));
    }

    /// <summary>Holm's step-down adjustment of several p-values, in their own order.</summary>
    /// <exception cref="ArgumentException">A value is not from 0 to 1.</exception>
    public static IReadOnlyList<double> Holm(IReadOnlyList<double> pValues)
    {
        ArgumentNullException.ThrowIfNull(pValues);
        var (adjusted, floor, left) = (new double[pValues.Count], 0.0, pValues.Count);
        foreach (var (i, p) in pValues.Index().OrderBy(entry => entry.Item))
        {
            Settings.Require("A p-value", p, 0, 1);
            adjusted[i] = floor = Math.Clamp(p * left--, floor, 1);
        }

        return adjusted;
    }

    private static double NormalP(double offset, double variance, bool isCorrected) =>
        variance > 0 ? SpecialFunctions.Erfc(Math.Max(0, Math.Abs(offset) - (isCorrected ? 0.5 : 0)) / Math.Sqrt(2 * variance)) : 1;

    /// <summary>The width that the range of k standard normal numbers passes with the chance <see cref="Level"/>.</summary>
    private static double RangeQuantile(double k)
    {
        static double Below(double z) => MathNet.Numerics.Distributions.Normal.CDF(0, 1, z);
        double Within(double q) =>
            k * Integrate.GaussLegendre(
                z => MathNet.Numerics.Distributions.Normal.PDF(0, 1, z) * Math.Pow(Below(z) - Below(z - q), k - 1), -9, 9, 256);
        return MathNet.Numerics.RootFinding.Brent.FindRoot(q => Within(q) - (1 - Level), 1, 15, 1e-12);
    }

    private static void Require(PValueMethod method, params IReadOnlyList<double>[] samples)
    {
        Settings.RequireDefined(nameof(method), method);
        if (samples.Any(sample => sample is null || sample.Any(double.IsNaN)))
        {
            throw new ArgumentException("A sample is null or holds NaN, which has no rank. Use infinity for a run that ranks last.");
        }
    }
}
