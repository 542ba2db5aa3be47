namespace DslOpt.Surrogates;

/// <summary>
/// A rising map of an output, under which it may be easier to fit: the logarithm of its distance from a pole, made smooth across
/// the pole. Seen by ratios, a product of powers such as a stress becomes a plane.
/// </summary>
/// <param name="Pole">Where the map is steepest.</param>
/// <param name="Width">Within this distance of the pole it is nearly straight. Infinite for no warp at all.</param>
internal readonly record struct Warp(double Pole, double Width)
{
    /// <summary>A pole outside the values is this much sharper than its distance from them, so that they all see a logarithm.</summary>
    private const double Sharpness = 1e-2;

    /// <summary>How far outside the values a pole is tried, in distances from their median to their end.</summary>
    private static readonly double[] PoleDistances = [0.03, 0.25, 1.5];

    public static Warp None => new(0, double.PositiveInfinity);

    /// <summary>The warps to try on these values, the plainest first.</summary>
    public static List<Warp> CandidatesFor(double[] values)
    {
        var sorted = values.Order().ToArray();
        var (least, median, most) = (sorted[0], sorted[sorted.Length / 2], sorted[^1]);
        List<Warp> warps = [None];
        if (least > 0 || most < 0)
        {
            warps.Add(new(0, Sharpness * Math.Min(Math.Abs(least), Math.Abs(most))));
        }

        foreach (var distance in PoleDistances)
        {
            var (below, above) = (distance * (median - least), distance * (most - median));
            warps.AddRange([new(least - below, Sharpness * below), new(most + above, Sharpness * above)]);
        }

        var spread = Math.Min(sorted[3 * sorted.Length / 4] - median, median - sorted[sorted.Length / 4]);
        warps.Add(new(values[0], spread));
        warps.RemoveAll(warp => !(warp.Width > 0));
        return warps;
    }

    public double Of(double value) => double.IsInfinity(Width) ? value : Math.Asinh((value - Pole) / Width);

    public double Back(double warped) => double.IsInfinity(Width) ? warped : Pole + (Width * Math.Sinh(warped));

    public double SlopeAt(double value) => double.IsInfinity(Width) ? 1 : 1 / double.Hypot(Width, value - Pole);
}
