using DslOpt.Algorithms;
using DslOpt.Suites;

namespace DslOpt.Papers.Tests;

/// <summary>Opens runs whose steps a test takes by hand.</summary>
internal static class Bench
{
    public static SolveRun Open(long budget = 100_000, int dimension = 6) =>
        new(new Classic(9, dimension) { Shifted = true }.AsProblem(), new() { Algorithm = new Mmke(), MaxEvaluations = budget }, default);

    public static double[] Costs(this Population population) => population.Costs[..population.Count];

    /// <summary>Σ Δ·F² / Σ Δ·F over the members that improved and are counted, or null.</summary>
    public static double? Lehmer(double[] before, double[] after, double[] factors, Func<int, bool> counts)
    {
        var gains = Enumerable.Range(0, before.Length).Where(i => after[i] < before[i] && counts(i))
            .Select(i => (Gain: before[i] - after[i], F: factors[i])).ToList();
        return gains.Count == 0 ? null : gains.Sum(each => each.Gain * each.F * each.F) / gains.Sum(each => each.Gain * each.F);
    }
}
