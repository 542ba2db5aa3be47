using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Local;

/// <summary>Points to start from that owe nothing to chance. With many variables they are far better than random ones.</summary>
internal static class FixedStarts
{
    /// <summary>A range is entered no further than this many times its least size, or 1, since wide bounds stand for "no limit".</summary>
    private const double FarthestEntry = 10;

    /// <summary>The middle of each range, or in a wide one a moderate value.</summary>
    public static Sample Centre(Model model)
    {
        var point = new double[model.FreeSlots.Length];
        for (var j = 0; j < point.Length; j++)
        {
            var axis = model.AxisOf(j);
            var middle = (0.5 * axis.Lower) + (0.5 * axis.Upper);
            var origin = Magnitudes.NearestToZero(axis);
            var reach = axis.IsOpen ? Math.Asinh(1) : FarthestEntry * Math.Max(1, Math.Abs(origin));
            point[j] = axis.IsPlain || axis.IsOpen ? Math.Clamp(middle, origin - reach, origin + reach) : middle;
        }

        return new Sample(point);
    }

    /// <summary>The values that the instance holds, where they are allowed, and else those of the <see cref="Centre"/>.</summary>
    /// <returns>Null if the user has set none, so that all that are allowed are 0.</returns>
    public static Sample? Own(Snapshot snapshot)
    {
        var model = snapshot.Model;
        var values = OwnValues(snapshot);
        var isSet = false;
        foreach (var slot in model.FreeSlots)
        {
            isSet |= values[slot] != 0 && model.Axes[slot].Allows(values[slot]);
        }

        var own = isSet ? Centre(model) : null;
        for (var j = 0; j < own?.Point.Length; j++)
        {
            var (axis, value) = (model.AxisOf(j), values[model.FreeSlots[j]]);
            own.Point[j] = axis.Allows(value) ? axis.CoordinateOf(value) : own.Point[j];
        }

        return own;
    }

    /// <summary>What the instance holds in each slot.</summary>
    public static double[] OwnValues(Snapshot snapshot)
    {
        try
        {
            return snapshot.DesignOf(snapshot.Template);
        }
        catch (ArgumentException)
        {
            // An array that has a Count may be left null.
            return new double[snapshot.Model.Axes.Length];
        }
    }
}
