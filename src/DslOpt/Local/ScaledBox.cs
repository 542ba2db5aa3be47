using DslOpt.Algorithms;
using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>The real variables of a point, each measured in its own unit: its range, or a finer one.</summary>
internal sealed class ScaledBox(Search search, Derivatives derivatives)
{
    /// <summary>A step that goes this share of the way to a bound was meant to reach it.</summary>
    public const double AllButRounding = 1 - 1e-12;

    private readonly int[] reals = derivatives.Reals;
    private readonly double[] units = derivatives.Widths;
    private readonly double[] lower = [.. search.Lower], upper = [.. search.Upper];

    /// <summary>How many units of a real variable's range lie below the point.</summary>
    public double Below(double[] point, int real) => (point[reals[real]] - lower[reals[real]]) / units[real];

    public double Above(double[] point, int real) => (upper[reals[real]] - point[reals[real]]) / units[real];

    /// <summary>The point after a step. One that reaches a bound lands exactly on it.</summary>
    public Sample Move(Sample from, double length, double[] step)
    {
        var moved = from.Copy();
        for (var k = 0; k < reals.Length; k++)
        {
            var j = reals[k];
            var share = length * step[k];
            var room = share < 0 ? Below(from.Point, k) : Above(from.Point, k);
            if (share != 0 && Math.Abs(share) >= room * AllButRounding)
            {
                moved.Point[j] = share < 0 ? lower[j] : upper[j];
            }
            else
            {
                moved.Point[j] += share * units[k];
            }
        }

        return moved;
    }

    public void StepBetween(Sample from, Sample to, double[] step)
    {
        for (var k = 0; k < reals.Length; k++)
        {
            step[k] = (to.Point[reals[k]] - from.Point[reals[k]]) / units[k];
        }
    }
}
