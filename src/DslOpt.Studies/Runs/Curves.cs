namespace DslOpt.Studies;

/// <summary>Step curves over a run's evaluations.</summary>
internal static class Curves
{
    private const int EvenSteps = 100;
    private const double EarlyGrowth = 1.3;

    /// <summary>Each hundredth of the budget and, within the first few, enough moments for a log axis.</summary>
    public static long[] Checkpoints(long budget)
    {
        var moments = new SortedSet<long>(
            Enumerable.Range(1, EvenSteps).Select(step => (long)((((Int128)budget * step) + EvenSteps - 1) / EvenSteps)));
        for (var early = 1.0; early * (EarlyGrowth - 1) < (double)budget / EvenSteps; early *= EarlyGrowth)
        {
            moments.Add((long)early);
        }

        return [.. moments];
    }

    /// <summary>Only the points that are in force at a checkpoint.</summary>
    public static CurvePoint[] Thin(IReadOnlyList<CurvePoint> curve, long budget) =>
        [.. InForce(curve, Checkpoints(budget)).OfType<CurvePoint>().Distinct()];

    /// <summary>The last point at or before each moment, or null before the first.</summary>
    public static CurvePoint?[] InForce(IReadOnlyList<CurvePoint> curve, long[] moments)
    {
        var passed = 0;
        return Array.ConvertAll(moments, moment =>
        {
            while (passed < curve.Count && curve[passed].Evaluations <= moment)
            {
                passed++;
            }

            return passed == 0 ? null : (CurvePoint?)curve[passed - 1];
        });
    }
}
