using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt.Local;

/// <summary>
/// Ranges that span orders of magnitude, as bounds that stand for "no limit" do. Nearly all uniform points lie in their top decade,
/// and a share of such a range is too coarse a unit for a small value.
/// </summary>
internal sealed class Magnitudes
{
    /// <summary>A range is wide if its greatest size is this many times its least, which counts as 1 if the range holds 0.</summary>
    private const double WideRatio = 1e3;

    // A range that holds 0 is searched down to the first size, or to the second share of its greatest if that is less.
    private const double LeastSize = 1e-2;
    private const double LeastShare = 1e-5;

    // Shares of a variable's unit: a value below the first is 0, one below the second calls for a finer unit, and
    // one below the third gets it too once it is called for.
    private const double ZeroShare = 1e-11;
    private const double TinyShare = 1e-4;
    private const double SmallShare = 1e-2;

    /// <summary>A variable's own unit is this many times its size.</summary>
    private const double Headroom = 10;

    /// <summary>In a unit this large, what looks like 0 may be a value of ordinary size.</summary>
    private const double VastUnit = 1e6;

    private readonly int[] reals;
    private readonly Axis[] axes;
    private readonly bool[] isWide;

    /// <summary>The whole numbers and grids whose ranges are wide.</summary>
    private readonly List<(int Coordinate, Axis Axis)> wideGrids = [];

    public Magnitudes(Model model, int[] reals)
    {
        this.reals = reals;
        axes = new Axis[reals.Length];
        isWide = new bool[reals.Length];
        for (var k = 0; k < reals.Length; k++)
        {
            axes[k] = model.AxisOf(reals[k]);
            if (SpansMagnitudes(axes[k]))
            {
                MarkWide(k);
            }
        }

        for (var j = 0; j < model.FreeSlots.Length; j++)
        {
            if (model.AxisOf(j) is { IsDiscrete: true, IsCatalogue: false, IsLog: false, IsOpen: false, Variable.IsPermutation: false } axis
                && SpansMagnitudes(axis))
            {
                wideGrids.Add((j, axis));
            }
        }
    }

    public bool HasWide { get; private set; }

    public static double NearestToZero(Axis axis) => Math.Clamp(0, axis.Lower, axis.Upper);

    public static double GreatestOf(Axis axis) => Math.Max(Math.Abs(axis.Lower), Math.Abs(axis.Upper));

    /// <summary>For a variable that is found to act on a finer scale than its bounds suggest.</summary>
    public void MarkWide(int real)
    {
        isWide[real] = axes[real].IsPlain;
        HasWide |= isWide[real];
    }

    /// <summary>
    /// Leaves a third of all uniform points alone. The others shrink: all wide variables to one size, or each to its own.
    /// </summary>
    public void Spread(double[] point, RandomSource random)
    {
        var manner = HasWide || wideGrids.Count > 0 ? random.Next(3) : 0;
        if (manner == 0)
        {
            return;
        }

        var common = random.NextDouble();
        void Shrink(int coordinate, Axis axis)
        {
            var (origin, greatest) = (NearestToZero(axis), GreatestOf(axis));
            var leastShare = origin != 0 || axis.IsDiscrete ? LeastOf(axis) / greatest : Math.Min(LeastShare, LeastSize / greatest);
            var share = Math.Pow(leastShare, manner == 1 ? common : random.NextDouble());
            point[coordinate] = origin + (share * (point[coordinate] - origin));
        }

        for (var k = 0; k < reals.Length; k++)
        {
            if (isWide[k])
            {
                Shrink(reals[k], axes[k]);
            }
        }

        foreach (var (coordinate, axis) in wideGrids)
        {
            Shrink(coordinate, axis);
        }
    }

    /// <summary>Units in proportion to the variables' sizes at a point, or null if the present ones will do.</summary>
    public double[]? UnitsAt(double[] point, double[] units, bool isWideOnly)
    {
        var isCalledFor = false;
        for (var k = 0; k < reals.Length && !isCalledFor; k++)
        {
            isCalledFor = axes[k].IsPlain && (isWide[k] || !isWideOnly) && CallsForOwnUnit(k, point[reals[k]], units[k], isWideOnly);
        }

        if (!isCalledFor)
        {
            return null;
        }

        var own = (double[])units.Clone();
        for (var k = 0; k < reals.Length; k++)
        {
            var size = Math.Abs(point[reals[k]]);
            var share = size / units[k];
            if (axes[k].IsPlain && share is > ZeroShare and (< SmallShare or > Headroom))
            {
                own[k] = Math.Min(Headroom * size, axes[k].Upper - axes[k].Lower);
            }
            else if (axes[k].IsPlain && share <= ZeroShare && units[k] > VastUnit)
            {
                own[k] = Math.Max(Headroom * size, 1);
            }
        }

        return own;
    }

    /// <summary>The least size in a range that is not 0, as far as its bounds and its step tell.</summary>
    private static double LeastOf(Axis axis) => Math.Max(Math.Abs(NearestToZero(axis)), axis.Step) is > 0 and var least ? least : 1;

    private static bool SpansMagnitudes(Axis axis) => GreatestOf(axis) > WideRatio * Math.Max(LeastOf(axis), axis.IsDiscrete ? 1 : 0);

    private bool CallsForOwnUnit(int real, double value, double unit, bool isWideOnly)
    {
        var axis = axes[real];
        var share = Math.Abs(value) / unit;
        var isZoomed = unit < axis.Upper - axis.Lower;
        if (share <= ZeroShare)
        {
            return unit > VastUnit;
        }

        if (share >= TinyShare)
        {
            return isZoomed && share > Headroom;
        }

        // A variable whose best value is 0 would call for a finer unit again and again.
        var isFineAlready = isWideOnly && isZoomed && unit < 1;
        return !isFineAlready && (unit > VastUnit || (value > axis.Lower && value < axis.Upper));
    }
}
