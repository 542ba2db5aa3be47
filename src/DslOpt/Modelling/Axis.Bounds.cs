using static DslOpt.Settings;

namespace DslOpt.Modelling;

// The ends of a range, and open sides. Along an open side the value is anchor + unit·sinh(coordinate): even near the anchor, and by
// orders of magnitude far from it. So every algorithm has a finite box. A run that reaches its end goes on with a larger unit.
internal sealed partial class Axis
{
    /// <summary>The coordinate at which a search along an open side ends: 10¹² units from the anchor.</summary>
    public const double OpenReach = 28.3;

    /// <summary>A value past this share of the way there has reached the end.</summary>
    private const double NearEnd = 0.35;

    /// <summary>A bound this large, such as <see cref="double.MaxValue"/>, stands for no limit.</summary>
    private const double Endless = 1e300;

    /// <summary>2⁵³: a double holds every whole number up to here.</summary>
    private const double LargestLong = 9_007_199_254_740_992;

    /// <summary>A grid with an open side has this many steps, which a double can still tell apart.</summary>
    private const double MostSteps = 1e15;

    private bool isOpenBelow;
    private bool isOpenAbove;
    private double anchor;
    private double unit;
    private double nearLowerEnd, nearUpperEnd;

    /// <summary>The user gave no bound on one side or both.</summary>
    public bool IsOpen => isOpenBelow || isOpenAbove;

    /// <summary>Where the values of an open axis are measured from: its one bound, or 0.</summary>
    public double Anchor => anchor;

    /// <summary>The distance from the anchor that the search of an open axis takes as typical.</summary>
    public double Unit => unit;

    /// <summary>The range as the user gave it.</summary>
    public (double Min, double Max) Declared => (isOpenBelow ? double.NegativeInfinity : Min, isOpenAbove ? double.PositiveInfinity : Max);

    /// <summary>Takes the unit of an open axis from a typical value, if that is allowed.</summary>
    public void ScaleTo(double typical)
    {
        if (!IsOpen)
        {
            return;
        }

        anchor = isOpenBelow && isOpenAbove ? 0 : isOpenAbove ? Min - (Step / 2) : Max + (Step / 2);
        var isHint = typical >= Min && typical <= Max && Math.Abs(typical - anchor) is > 0 and < Endless;
        unit = Math.Max(isHint ? Math.Abs(typical - anchor) : Math.Max(1, Math.Abs(anchor)), Step);
        Lower = isOpenBelow ? Math.Max(-OpenReach, Math.Asinh((Min - anchor) / unit)) : 0;
        Upper = isOpenAbove ? Math.Min(OpenReach, Math.Asinh((Max - anchor) / unit)) : 0;
        (nearLowerEnd, nearUpperEnd) = (double.Lerp(anchor, Expand(Lower), NearEnd), double.Lerp(anchor, Expand(Upper), NearEnd));
    }

    /// <summary>A copy whose unit is the distance of a value from the anchor.</summary>
    public Axis ScaledTo(double typical)
    {
        var copy = (Axis)MemberwiseClone();
        copy.ScaleTo(typical);
        return copy;
    }

    /// <summary>A real axis whose open sides end at a distance from the anchor.</summary>
    public Axis ClosedAt(double distance) =>
        Between(variable, element, Math.Max(Min, anchor - distance), Math.Min(Max, anchor + distance), type, step: 0, Scale.Linear);

    /// <summary>Whether a value has run to where the search along an open side ends, or past it.</summary>
    public bool IsAtOpenEnd(double value) => (isOpenAbove && value > nearUpperEnd) || (isOpenBelow && value < nearLowerEnd);

    public bool IsOpenTowards(int sign) => sign > 0 ? isOpenAbove : isOpenBelow;

    /// <summary>The least and the greatest value of the type within the bounds.</summary>
    private (double First, double Last) Ends(double min, double max, double step, Scale scale)
    {
        isOpenBelow = min <= -Endless;
        isOpenAbove = max >= Endless;
        var limit = type switch
        {
            TypeCode.Int32 => int.MaxValue,
            TypeCode.Int64 => LargestLong,
            TypeCode.Single => float.MaxValue,
            TypeCode.Decimal => (double)(decimal.MaxValue / 2),
            _ => double.PositiveInfinity,
        };
        var first = isOpenBelow ? -limit : Inwards(min, towards: 1);
        var last = isOpenAbove ? limit : Inwards(max, towards: -1);
        if (IsSingle && first > last && min <= max)
        {
            // No float lies between them, as when they are equal.
            first = last = (float)min;
        }

        last = isOpenAbove && step > 0 ? Math.Min(last, first + (MostSteps * step)) : last;
        var allowed =
            double.IsNaN(min) || double.IsNaN(max) || min >= Endless || max <= -Endless ? "numbers that leave a finite value between them"
            : first > last ? (min > max ? "in order, the lower one first" : "wide enough to hold a whole number")
            : first < -limit - 1 || last > limit
                ? $"within the range of {(type == TypeCode.Int32 ? "int" : "its type, and whole numbers within 2^53")}"
            : scale == Scale.Log && first <= 0 ? "above 0 on a log scale"
            : isOpenBelow && step > 0 ? "finite below, since a Step counts from the lower bound"
            : null;
        return allowed is null
            ? (first, last)
            : throw new ArgumentException($"The bounds of {Name} are {Show(min)} and {Show(max)}; they must be {allowed}.");
    }

    private void LayGrid(double first, double last)
    {
        double StepsFrom(double origin) => Math.Floor(((last - origin) / Step) + (IsInteger ? 0 : GridRounding));

        Stored = (first, Math.Min(first + (StepsFrom(first) * Step), last));
        if (isOpenBelow)
        {
            // Levels count from the least value, and a double must hold each.
            first = Math.Max(first, Math.Min(last, LargestLong / 2) - LargestLong);
            last = isOpenAbove ? Math.Min(last, first + LargestLong) : last;
        }

        LastLevel = StepsFrom(first);
        if (LastLevel > LargestLong)
        {
            throw new ArgumentException(
                $"The bounds of {Name} are {Show(LastLevel)} steps apart; they must be at most 2^53. Narrow them.");
        }

        Grid = EvenGrid.Of(first, Step);
        (Min, Max) = (first, Math.Min(Grid.At(LastLevel), last));
    }

    private double Inwards(double bound, int towards)
    {
        if (IsInteger)
        {
            return towards > 0 ? Math.Ceiling(bound) : Math.Floor(bound);
        }

        var nearest = (float)bound;
        if (!IsSingle || towards * (nearest - bound) >= 0)
        {
            return IsSingle ? nearest : bound;
        }

        return towards > 0 ? MathF.BitIncrement(nearest) : MathF.BitDecrement(nearest);
    }
}
