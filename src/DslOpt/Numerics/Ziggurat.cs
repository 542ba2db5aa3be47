using System.Runtime.CompilerServices;

namespace DslOpt.Algorithms;

/// <summary>Normal numbers by Marsaglia and Tsang, "The Ziggurat Method for Generating Random Variables".</summary>
internal static class Ziggurat
{
    private const int Layers = 256;
    private const double TailStart = 3.6541528853610088;
    private const double LayerArea = 4.92867323399e-3;

    /// <summary>One draw in 70 meets an edge, so few runs of this length are cut short.</summary>
    private const int Run = 16;

    private static readonly double[] Widths = BuildWidths();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Sample(RandomSource random)
    {
        var bits = random.NextBits();
        var layer = (int)bits & (Layers - 1);
        var x = ((long)bits >> 10) * RandomSource.UnitStep * Widths[layer];
        return Math.Abs(x) < Widths[layer + 1] ? x : SampleEdge(random, layer, x);
    }

    /// <summary>Many at once, each times <paramref name="deviation"/>.</summary>
    [MethodImpl(Jit.Kernel)]
    public static void Fill(RandomSource random, Span<double> values, double deviation)
    {
        var widths = Widths;
        for (var next = 0; next < values.Length;)
        {
            // An edge draws further numbers, which may refill the buffer, so the rest of the span is given up there.
            foreach (var bits in random.Take(Math.Min(values.Length - next, Run)))
            {
                var layer = (int)bits & (Layers - 1);
                var x = ((long)bits >> 10) * RandomSource.UnitStep * widths[layer];
                var isInside = Math.Abs(x) < widths[layer + 1];
                values[next++] = deviation * (isInside ? x : SampleEdge(random, layer, x));
                if (!isInside)
                {
                    break;
                }
            }
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static double SampleEdge(RandomSource random, int layer, double x)
    {
        if (layer > 0)
        {
            return random.NextDouble(Density(Widths[layer]), Density(Widths[layer + 1])) < Density(x) ? x : Sample(random);
        }

        double beyond;
        do
        {
            beyond = -Math.Log(1 - random.NextDouble()) / TailStart;
        }
        while (-2 * Math.Log(1 - random.NextDouble()) < beyond * beyond);
        return Math.CopySign(TailStart + beyond, x);
    }

    private static double Density(double x) => Math.Exp(-0.5 * x * x);

    private static double[] BuildWidths()
    {
        var widths = new double[Layers + 1];
        widths[0] = LayerArea / Density(TailStart);
        widths[1] = TailStart;
        for (var i = 2; i < Layers; i++)
        {
            widths[i] = Math.Sqrt(-2 * Math.Log((LayerArea / widths[i - 1]) + Density(widths[i - 1])));
        }

        return widths;
    }
}
