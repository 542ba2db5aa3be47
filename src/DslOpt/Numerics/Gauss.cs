namespace DslOpt;

/// <summary>The standard normal distribution.</summary>
internal static class Gauss
{
    /// <summary>From here on the continued fraction is the more accurate, and below it the series.</summary>
    private const double TailStart = 2.5;

    /// <summary>Enough for 14 digits on both sides of <see cref="TailStart"/>.</summary>
    private const int Terms = 100;

    private const int NewtonSteps = 8;

    /// <summary>The probability of a value above <paramref name="x"/>.</summary>
    public static double Tail(double x)
    {
        if (x < 0)
        {
            return 1 - Tail(-x);
        }

        // Abramowitz and Stegun, "Handbook of Mathematical Functions", 26.2.11 and 26.2.14.
        var nested = x < TailStart ? 1 : x;
        for (var k = Terms; k > 0; k--)
        {
            nested = x < TailStart ? 1 + (nested * x * x / ((2 * k) + 1)) : x + (k / nested);
        }

        return x < TailStart ? 0.5 - (Density(x) * x * nested) : Density(x) / nested;
    }

    /// <summary>The value whose <see cref="Tail"/> is a probability above 0 and below 1.</summary>
    public static double Distance(double tail)
    {
        if (tail > 0.5)
        {
            return -Distance(1 - tail);
        }

        // The tail's logarithm is concave, so Newton's method comes down from this bound without overshooting.
        var x = Math.Sqrt(-2 * Math.Log(tail));
        for (var step = 0; step < NewtonSteps; step++)
        {
            x += Math.Log(Tail(x) / tail) * Tail(x) / Density(x);
        }

        return Math.Max(0, x);
    }

    private static double Density(double x) => Math.Exp(-0.5 * x * x) / Math.Sqrt(2 * Math.PI);
}
