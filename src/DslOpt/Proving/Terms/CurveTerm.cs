using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>A continuous function of one column, relaxed by tangents and secants.</summary>
internal abstract class CurveTerm(int result, int argument) : Term(result, [argument])
{
    /// <summary>How far inside the range a tangent is taken where the slope at the point is infinite.</summary>
    private const double Inset = 1e-4;

    /// <summary>The error of an inverse that is computed by a library function from a rounded constant.</summary>
    protected const double InverseDoubt = 1e-12;

    protected int Argument => Operands[0];

    public override double ValueAt(double[] point) => Value(point[Argument]);

    public override void Narrow(Ranges ranges)
    {
        var forward = Over(ranges.Of[Argument]);
        ranges.Narrow(Result, forward);
        var result = ranges.Of[Result];
        var knowsMore = result.Low > forward.Low || result.High < forward.High || forward.MayBeNaN;
        if (!result.MayBeNaN && !ranges.IsEmpty && knowsMore)
        {
            ranges.RuleOutNaN(Argument);
            NarrowArgument(ranges, Unrounded(result));
        }

        ranges.Steps += 40;
    }

    public override void Relax(Cuts cuts)
    {
        var range = cuts.Ranges.Of[Argument];
        if (!cuts.IsReal(Argument) || range.Low == range.High)
        {
            return;
        }

        var bend = Bend(range);
        if (bend != 0)
        {
            Tangent(cuts, range, bend);
            Secant(cuts, range, -bend);
        }
        else if (Slopes(range) is { IsEmpty: false, MayBeNaN: false } slopes)
        {
            // By the mean value theorem, the curve leaves each end between its least and its greatest slope.
            slopes = Unrounded(slopes);
            Line(cuts, range.Low, slopes.Low, 1);
            Line(cuts, range.Low, slopes.High, -1);
            Line(cuts, range.High, slopes.High, 1);
            Line(cuts, range.High, slopes.Low, -1);
        }
    }

    protected abstract double Value(double x);

    /// <summary>Within <see cref="Term.Doubt"/> of the true slope, or else NaN.</summary>
    protected abstract double Slope(double x);

    protected abstract Interval Over(Interval x);

    /// <summary>1 if it is convex all over the range, −1 if concave, else 0.</summary>
    protected abstract int Bend(Interval x);

    /// <summary>Its slopes over a range where it bends both ways, or NaN if they are not known.</summary>
    protected abstract Interval Slopes(Interval x);

    protected abstract void NarrowArgument(Ranges ranges, Interval result);

    /// <summary>The slopes of a curve whose only inflection is at 0.</summary>
    protected Interval SlopesAroundZero(Interval x) =>
        Interval.Of(Slope(x.Low)).Hull(Interval.Of(Slope(0))).Hull(Interval.Of(Slope(x.High)));

    private void Tangent(Cuts cuts, Interval range, int side)
    {
        var at = Math.Clamp(cuts.WhenSwitchedOn(Argument), range.Low, range.High);
        var slope = Slope(at);
        if (!double.IsFinite(slope))
        {
            var inset = Inset * Math.Min(range.High - range.Low, 1);
            at = Math.Clamp(at == range.High ? at - inset : at + inset, range.Low, range.High);
            slope = Slope(at);
        }

        // Between two whole numbers the chord is below no value that can occur, and is tighter than any tangent.
        if (cuts.Ranges.Columns[Argument].IsWhole)
        {
            var below = Math.Min(Math.Floor(at), range.High - 1);
            Chord(cuts, below, side);
        }

        Line(cuts, at, slope, side);
    }

    private void Chord(Cuts cuts, double below, int side)
    {
        var (first, second) = (Value(below), Value(below + 1));
        var slope = second - first;

        // The slope's error grows with the distance from the chord, which is at most the width of the range.
        var size = ((Math.Abs(first) + Math.Abs(second)) * (1 + cuts.Ranges.Width(Argument))) + Math.Abs(slope * below);
        cuts.Offer([new(Result, side), new(Argument, -side * slope)], side * (first - (slope * below)), size);
    }

    private void Secant(Cuts cuts, Interval range, int side)
    {
        var (first, last) = (Value(range.Low), Value(range.High));
        var slope = (last - first) / (range.High - range.Low);
        var least = Math.Min(side * (first - (slope * range.Low)), side * (last - (slope * range.High)));
        var size = Math.Abs(first) + Math.Abs(last) + (Math.Abs(slope) * (Math.Abs(range.Low) + Math.Abs(range.High)));
        cuts.Offer([new(Result, side), new(Argument, -side * slope)], least, size);
    }

    /// <summary>The curve is above (1) or below (−1) the line with this slope through its point at <paramref name="at"/>.</summary>
    private void Line(Cuts cuts, double at, double slope, int side)
    {
        var value = Value(at);
        cuts.Offer(
            [new(Result, side), new(Argument, -side * slope)], side * (value - (slope * at)), Math.Abs(value) + Math.Abs(slope * at));
    }
}
