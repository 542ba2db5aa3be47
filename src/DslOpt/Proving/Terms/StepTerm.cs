using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>A column rounded to a whole number, by Floor, Ceiling, Truncate or Round.</summary>
internal sealed class StepTerm(int result, int argument, MathFunction function) : Term(result, [argument])
{
    public override bool Jumps => true;

    public override bool IsDecision => true;

    public override double ValueAt(double[] point) => MathFunctions.Value(function, point[argument], 0);

    public override void Narrow(Ranges ranges)
    {
        ranges.Narrow(Result, Enclosures.Of(function, ranges.Of[argument], default));
        var result = ranges.Of[Result];
        if (result.MayBeNaN || ranges.IsEmpty)
        {
            return;
        }

        var low = (Interval.Of(result.Low) + Interval.Of(LeastOffset(result))).Low;
        var high = (Interval.Of(result.High) + Interval.Of(GreatestOffset(result))).High;

        // An end that rounds to the next whole number is not part of the range.
        ranges.Limit(
            argument,
            MathFunctions.Value(function, low, 0) < result.Low ? Math.BitIncrement(low) : low,
            MathFunctions.Value(function, high, 0) > result.High ? Math.BitDecrement(high) : high);
    }

    public override void Relax(Cuts cuts)
    {
        if (cuts.IsReal(argument))
        {
            var result = cuts.Ranges.Of[Result];
            var least = function == MathFunction.Truncate && result.Low <= 0 && cuts.Ranges.Of[argument].Low >= 0 ? 0 : LeastOffset(result);
            cuts.Offer([new(argument, 1), new(Result, -1)], least, 0);
            cuts.Offer([new(argument, -1), new(Result, 1)], -GreatestOffset(result), 0);
        }
    }

    /// <summary>The least of argument − result.</summary>
    private double LeastOffset(Interval result) => function switch
    {
        MathFunction.Floor => 0,
        MathFunction.Round => -0.5,
        MathFunction.Truncate when result.Low > 0 => 0,
        _ => -1,
    };

    private double GreatestOffset(Interval result) => function switch
    {
        MathFunction.Ceiling => 0,
        MathFunction.Round => 0.5,
        MathFunction.Truncate when result.High < 0 => 0,
        _ => 1,
    };
}

/// <summary>
/// An operation that is enclosed and not inverted: a remainder, an int that may overflow, Atan2, or a power that may lack a logarithm.
/// </summary>
internal sealed class OpaqueTerm(int result, int left, int right, Node node) : Term(result, [left, right])
{
    public override bool Jumps => true;

    public override double ValueAt(double[] point) => node.Apply(point[left], point[right]);

    public override void Narrow(Ranges ranges)
    {
        ranges.Narrow(Result, Enclosures.Of(node, ranges.Of[left], ranges.Of[right]));
        if (Offset(ranges) is { } offset && !ranges.IsEmpty)
        {
            var shifted = ranges.Of[left] - offset;
            ranges.Limit(Result, shifted.Low, shifted.High);
            var back = ranges.Of[Result] + offset;
            ranges.Limit(left, back.Low, back.High);
        }
    }

    public override void Relax(Cuts cuts)
    {
        if (Offset(cuts.Ranges) is { } offset)
        {
            cuts.Offer([new(left, 1), new(Result, -1)], offset.Low, 0);
            cuts.Offer([new(left, -1), new(Result, 1)], -offset.High, 0);
        }
    }

    /// <summary>What a remainder or an overflow takes off its first operand, if that is the same all over the ranges.</summary>
    private Interval? Offset(Ranges ranges)
    {
        var (x, y) = (ranges.Of[left], ranges.Of[right]);
        var isRemainder = node.Op == Op.Call && node.Function == MathFunction.Remainder && y.Low == y.High && !y.MayBeNaN;
        if (x.MayBeNaN || !(isRemainder || node.Op == Op.Wrap))
        {
            return null;
        }

        var period = isRemainder ? Math.Abs(y.Low) : uint.MaxValue;
        var (first, last) = (node.Apply(x.Low, y.Low), node.Apply(x.High, y.Low));
        var isOnePiece = (x - Interval.Of(x.Low)).High < period && first <= last;
        return isOnePiece ? Interval.Of(x.Low) - Interval.Of(first) : null;
    }
}
