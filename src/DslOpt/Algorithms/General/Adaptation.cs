using System.Runtime.CompilerServices;

namespace DslOpt.Algorithms;

/// <summary>Σ Δ·s² / Σ Δ·s over the successful values s of a generation, with gains Δ.</summary>
internal struct LehmerMean
{
    private double squares;
    private double sum;

    /// <summary>False if nothing succeeded with a value and a gain above 0, or the sums overflowed.</summary>
    public readonly bool HasValue => sum > 0 && double.IsFinite(sum);

    public readonly double Value => squares / sum;

    public void Add(double value, double gain)
    {
        squares += gain * value * value;
        sum += gain * value;
    }
}

internal static class ScaleFactor
{
    /// <summary>A Cauchy number, drawn again while it is not positive and cut at 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Draw(RandomSource random, double location, double scale)
    {
        double factor;
        do
        {
            factor = location + (scale * random.NextCauchy());
        }
        while (factor <= 0);
        return double.MinNative(factor, 1);
    }
}
