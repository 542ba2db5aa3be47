using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>The truth of a comparison between two columns. It is false if either is NaN.</summary>
internal sealed class CompareTerm(int result, int left, int right, Op op) : Term(result, [left, right])
{
    public Op Op => op;

    public override bool Jumps => true;

    public override bool IsDecision => true;

    public override double ValueAt(double[] point) => new Node(op, 0).Apply(point[left], point[right]);

    public override void Narrow(Ranges ranges)
    {
        var of = ranges.Of;
        ranges.Narrow(Result, Enclosures.Of(new Node(op, 0), of[left], of[right]));
        if (of[Result].IsTrue)
        {
            Order(ranges, left, right, isStrict: op == Op.Less);
            if (op == Op.Equal)
            {
                Order(ranges, right, left, isStrict: false);
            }
        }
        else if (of[Result].IsFalse && !of[left].MayBeNaN && !of[right].MayBeNaN)
        {
            if (op == Op.Equal)
            {
                Avoid(ranges, left, of[right]);
                Avoid(ranges, right, of[left]);
            }
            else
            {
                Order(ranges, right, left, isStrict: op == Op.LessOrEqual);
            }
        }
    }

    public override void Relax(Cuts cuts)
    {
        var ranges = cuts.Ranges;
        if (!cuts.IsReal(left) || !cuts.IsReal(right))
        {
            return;
        }

        var step = ranges.Columns[left].IsWhole && ranges.Columns[right].IsWhole ? 1 : 0;
        OrderWhen(cuts, 1, left, right, op == Op.Less ? step : 0);
        OrderWhen(cuts, op == Op.Equal ? 1 : 0, right, left, op == Op.LessOrEqual ? step : 0);
    }

    private static void Order(Ranges ranges, int lesser, int greater, bool isStrict)
    {
        var (low, high) = (ranges.Of[lesser].Low, ranges.Of[greater].High);
        ranges.Limit(lesser, -Infinity, isStrict ? Math.BitDecrement(high) : high);
        ranges.Limit(greater, isStrict ? Math.BitIncrement(low) : low, Infinity);
    }

    private static void Avoid(Ranges ranges, int column, Interval other)
    {
        if (other.Low == other.High)
        {
            LimitToEither(ranges, column, new(-Infinity, Math.BitDecrement(other.Low)), new(Math.BitIncrement(other.Low), Infinity));
        }
    }

    /// <summary>Greater − lesser is at least <paramref name="step"/> at that truth, and what the ranges allow at the other.</summary>
    private void OrderWhen(Cuts cuts, int truth, int lesser, int greater, double step)
    {
        var of = cuts.Ranges.Of;
        var isCertain = of[Result].Low == truth && of[Result].High == truth;
        var otherwise = isCertain ? step : Math.Min((of[greater] - of[lesser]).Low, step);
        var (atZero, atOne) = truth == 1 ? (otherwise, step) : (step, otherwise);
        cuts.Offer([new(greater, 1), new(lesser, -1), new(Result, atZero - atOne)], atZero, Math.Abs(otherwise) + step);
    }
}
