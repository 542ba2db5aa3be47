using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>
/// How one column follows from others. All that a term concludes holds for the doubles that C# computes, rounding, infinities and
/// NaN included. It concludes nothing of its operands while its result may be NaN, as on the side of a test that is not taken.
/// </summary>
internal abstract class Term(int result, int[] operands)
{
    /// <summary>Far more than one operation or library function is off by, and far less than any gap.</summary>
    public const double Doubt = 1e-13;

    /// <summary>Covers underflow.</summary>
    protected const double Tiny = 1e-300;

    protected const double Infinity = double.PositiveInfinity;

    public readonly int Result = result;
    public readonly int[] Operands = operands;

    public bool IsWaiting;

    /// <summary>Whether its value can leap as an operand moves.</summary>
    public virtual bool Jumps => false;

    /// <summary>Whether its result is a whole number that is worth branching on, as a discrete slot is.</summary>
    public virtual bool IsDecision => false;

    /// <summary>The column at whose 0 it passes from one linear piece to another, or -1.</summary>
    public virtual int Kink => -1;

    /// <summary>Narrows the result by the operands, and the operands by the result.</summary>
    public abstract void Narrow(Ranges ranges);

    public abstract double ValueAt(double[] point);

    /// <summary>Offers the linear rows that hold within the ranges and may cut off the point. The result is real.</summary>
    public abstract void Relax(Cuts cuts);

    /// <summary>Holds every exact value that may have been rounded into the range.</summary>
    protected static Interval Unrounded(Interval range, double doubt = Doubt)
    {
        var low = Math.Min(range.Low, double.MaxValue);
        var high = Math.Max(range.High, double.MinValue);
        return new(low - (Math.Abs(low) * doubt) - Tiny, high + (Math.Abs(high) * doubt) + Tiny);
    }

    /// <summary>The column lies in one range or the other.</summary>
    protected static void LimitToEither(Ranges ranges, int column, Interval first, Interval second)
    {
        var range = ranges.Of[column];
        var hull = Overlap(range, first).Hull(Overlap(range, second));
        ranges.Limit(column, hull.Low, hull.High);
    }

    protected static Interval Overlap(Interval first, Interval second)
    {
        var overlap = new Interval(second.Low > first.Low ? second.Low : first.Low, second.High < first.High ? second.High : first.High);
        return overlap.IsEmpty ? Interval.Nothing : overlap;
    }
}
