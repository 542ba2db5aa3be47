using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt.Local;

/// <summary>
/// Other guesses that the user might have made for the open variables of a fit. A guess is seldom wrong by more than two orders of
/// magnitude or in its sign, while at most points of the box the model overflows or vanishes.
/// </summary>
internal static class Guesses
{
    // The standard deviation of the natural logarithm of a size. Each point has its own, between these.
    private const double LeastSpread = 0.5;
    private const double MostSpread = 3;

    /// <summary>The chance of the other sign, at the greatest spread.</summary>
    private const double OtherSign = 0.25;

    /// <param name="model">The class.</param>
    /// <param name="own">The point of the instance's own values, or null if it has none.</param>
    /// <param name="point">Its open real coordinates are drawn.</param>
    /// <param name="random">The run's.</param>
    public static void Vary(Model model, double[]? own, double[] point, RandomSource random)
    {
        var spread = random.NextDouble(LeastSpread, MostSpread);
        foreach (var j in model.OpenCoordinates.Where(j => !model.AxisOf(j).IsDiscrete))
        {
            var (axis, guessed) = (model.AxisOf(j), Math.Sign(own?[j] ?? 0));
            var isTurned = random.NextDouble() < (guessed == 0 ? 0.5 : OtherSign * spread / MostSpread);
            var sign = (guessed < 0) == isTurned ? 1 : -1;
            var size = axis.Unit * Math.Exp((guessed == 0 ? MostSpread : spread) * random.NextNormal());
            point[j] = axis.CoordinateOf(axis.Anchor + (size * (axis.IsOpenTowards(sign) ? sign : -sign)));
        }
    }
}
