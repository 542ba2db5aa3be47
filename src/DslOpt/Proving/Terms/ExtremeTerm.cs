using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>The greater (sign 1) or the lesser (sign −1) of two columns. For truths these are "or" and "and".</summary>
/// <param name="result">Its column.</param>
/// <param name="left">One operand.</param>
/// <param name="right">The other.</param>
/// <param name="sign">1 or −1.</param>
/// <param name="lead">The column of left − right, or -1. Where both follow the same variables, its range says more than theirs do.</param>
internal sealed class ExtremeTerm(int result, int left, int right, int sign, int lead)
    : Term(result, lead < 0 ? [left, right] : [left, right, lead])
{
    public override int Kink => lead;

    public override double ValueAt(double[] point) => sign * Math.Max(sign * point[left], sign * point[right]);

    public override void Narrow(Ranges ranges)
    {
        var (x, y) = (Signed(ranges.Of[left]), Signed(ranges.Of[right]));
        ranges.Narrow(Result, Signed(-Functions.Min(-x, -y)));
        var result = Signed(ranges.Of[Result]);
        if (!result.MayBeNaN && !ranges.IsEmpty)
        {
            Limit(ranges, left, new(y.High < result.Low ? result.Low : -Infinity, result.High));
            Limit(ranges, right, new(x.High < result.Low ? result.Low : -Infinity, result.High));
        }
    }

    public override void Relax(Cuts cuts)
    {
        if (!cuts.IsReal(left) || !cuts.IsReal(right))
        {
            return;
        }

        cuts.Offer([new(Result, sign), new(left, -sign)], 0, 0);
        cuts.Offer([new(Result, sign), new(right, -sign)], 0, 0);
        var (x, y) = (Signed(cuts.Ranges.Of[left]), Signed(cuts.Ranges.Of[right]));
        Roof(cuts, x, y, x.Low, y.Low);
        Roof(cuts, x, y, x.High, y.High);
        if (lead >= 0 && cuts.Ranges.Of[lead] is { MayBeNaN: false, HasInfinity: false } difference)
        {
            Chord(cuts, Unrounded(Signed(difference)));
        }
    }

    /// <summary>The maximum is y + max(x − y, 0), and that kink lies below its chord.</summary>
    private void Chord(Cuts cuts, Interval difference)
    {
        var (least, most) = (Math.Min(difference.Low, 0), Math.Max(difference.High, 0));
        var slope = most / (most - least);
        cuts.Offer([new(Result, -sign), new(left, sign * slope), new(right, sign * (1 - slope))], slope * least, most - least);
    }

    /// <summary>The plane through a corner and its two neighbours, raised until it is above the maximum at all four corners.</summary>
    private void Roof(Cuts cuts, Interval x, Interval y, double cornerX, double cornerY)
    {
        var alongX = x.High > x.Low ? (Math.Max(x.High, cornerY) - Math.Max(x.Low, cornerY)) / (x.High - x.Low) : 0;
        var alongY = y.High > y.Low ? (Math.Max(y.High, cornerX) - Math.Max(y.Low, cornerX)) / (y.High - y.Low) : 0;
        var height = Math.Max(
            Math.Max(Above(x.Low, y.Low), Above(x.Low, y.High)),
            Math.Max(Above(x.High, y.Low), Above(x.High, y.High)));
        var size = 2 * (x.Abs().High + y.Abs().High);
        cuts.Offer([new(Result, -sign), new(left, sign * alongX), new(right, sign * alongY)], -height, size);

        double Above(double a, double b) => Math.Max(a, b) - (alongX * a) - (alongY * b);
    }

    private Interval Signed(Interval range) => sign > 0 ? range : -range;

    private void Limit(Ranges ranges, int column, Interval signed)
    {
        var range = Signed(signed);
        ranges.Limit(column, range.Low, range.High);
    }
}
