using DslOpt.CompilerServices;
using DslOpt.Intervals;

namespace DslOpt.Graphs;

/// <summary>The range of each operation of a graph, given the ranges of its operands.</summary>
internal static class Enclosures
{
    private static readonly Function?[] Known = new Function?[(int)MathFunction.Remainder + 1];
    private static readonly Interval One = Interval.Of(1), Two = Interval.Of(2), Three = Interval.Of(3);

    public static Interval Log(Interval x) => Of(MathFunction.Log, x, x);

    /// <summary>Of a smooth function of one argument, given its <paramref name="value"/>. Anything, for those not listed.</summary>
    public static Interval SlopeOf(MathFunction function, Interval x, Interval value) => function switch
    {
        // The root of −0 is −0, but it still rises.
        MathFunction.Sqrt => One / (Two * value.Abs()),
        MathFunction.Cbrt => One / (Three * value.Square()),
        MathFunction.Exp => value,
        MathFunction.Log => One / x,
        MathFunction.Log2 => One / (x * Log(Two)),
        MathFunction.Log10 => One / (x * Log(Interval.Of(10))),
        MathFunction.Sin => Of(MathFunction.Cos, x, x),
        MathFunction.Cos => -Of(MathFunction.Sin, x, x),
        MathFunction.Tan when !value.HasInfinity => One + value.Square(),
        MathFunction.Atan => One / (One + x.Square()),
        MathFunction.Sinh => Of(MathFunction.Cosh, x, x),
        MathFunction.Cosh => Of(MathFunction.Sinh, x, x),
        MathFunction.Tanh => One / Of(MathFunction.Cosh, x, x).Square(),
        _ => Interval.Anything,
    };

    /// <summary>Likewise the second derivative, given the first.</summary>
    public static Interval CurvatureOf(MathFunction function, Interval x, Interval value, Interval slope) => function switch
    {
        MathFunction.Sqrt => -slope / (Two * x),
        MathFunction.Cbrt => -Two * slope / (Three * x),
        MathFunction.Exp or MathFunction.Sinh or MathFunction.Cosh => value,
        MathFunction.Log or MathFunction.Log2 or MathFunction.Log10 => -slope / x,
        MathFunction.Sin or MathFunction.Cos => -value,
        MathFunction.Tan => Two * value * slope,
        MathFunction.Atan => -Two * x * slope.Square(),
        MathFunction.Tanh => -Two * value * slope,
        _ => Interval.Anything,
    };

    public static Interval Of(MathFunction function, Interval x, Interval y)
    {
        if (function == MathFunction.Remainder && x.Low == x.High && y.Low == y.High)
        {
            return Interval.Of(x.Low % y.Low).Hull(Interval.Of(x.High % y.High)).OrNaN(x.MayBeNaN || y.MayBeNaN);
        }

        return function switch
        {
            MathFunction.Sqrt => Functions.Sqrt(x),
            MathFunction.Pow => Functions.Pow(x, y),
            _ => (Known[(int)function] ??= Functions.Find(function.ToString())!).Over(x, y),
        };
    }

    /// <summary>For an operation of one or two operands.</summary>
    public static Interval Of(Node node, Interval x, Interval y) => node.Op switch
    {
        Op.Add => x + y,
        Op.Subtract => x - y,
        Op.Multiply => x * y,
        Op.Divide => x / y,
        Op.Negate => -x,
        Op.Square => x.Square(),
        Op.Call => Of(node.Function, x, y),
        Op.Less => Interval.Less(x, y),
        Op.LessOrEqual => Interval.LessOrEqual(x, y),
        Op.Equal => Interval.Equal(x, y),
        Op.Not => Interval.Truth(!x.IsTrue, !x.IsFalse),
        Op.And => Interval.Truth(!x.IsFalse && !y.IsFalse, !x.IsTrue || !y.IsTrue),
        Op.Or => Interval.Truth(!x.IsFalse || !y.IsFalse, !x.IsTrue && !y.IsTrue),
        Op.Wrap => Wrapped(node, x),
        _ => new((float)x.Low, (float)x.High, x.MayBeNaN),
    };

    /// <summary>Writes the range of every node after the slots, whose ranges are given.</summary>
    public static void Enclose(Graph graph, Interval[] ranges)
    {
        for (var i = graph.Inputs; i < graph.Nodes.Length; i++)
        {
            var node = graph.Nodes[i];
            ranges[i] = node.Op switch
            {
                Op.Constant => Interval.Of(graph.Constants[node.A]),
                Op.Select => Chosen(ranges[node.A], [node.C, node.B], ranges),
                Op.Lookup => Chosen(ranges[node.A], graph.Entries.AsSpan(node.B, node.C), ranges),
                _ => Of(node, ranges[node.A], ranges[node.B < 0 ? node.A : node.B]),
            };
        }
    }

    /// <summary>The hull of the entries that the index can reach. Outside them the value is NaN.</summary>
    public static Interval Chosen(Interval index, ReadOnlySpan<int> entries, Interval[] ranges)
    {
        var hull = Interval.Nothing.OrNaN(index.MayBeNaN || index.Low < 0 || index.High >= entries.Length);
        for (var k = (int)Math.Clamp(index.Low, 0, entries.Length); k < entries.Length && k <= index.High; k++)
        {
            hull = hull.Hull(ranges[entries[k]]);
        }

        return hull;
    }

    private static Interval Wrapped(Node node, Interval x)
    {
        var (low, high) = (node.Apply(x.Low, 0), node.Apply(x.High, 0));
        var isOneTurn = x.High - x.Low <= uint.MaxValue && low <= high;
        return isOneTurn ? new(low == 0 ? -0.0 : low, high, x.MayBeNaN) : new(int.MinValue, int.MaxValue, x.MayBeNaN || x.HasInfinity);
    }
}
