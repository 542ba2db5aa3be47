using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Recording;

/// <summary>
/// The least and the greatest value that each node can take within the bounds, found when first asked for. They bound the values as
/// they are computed, so nothing is rounded outwards, and a finite range rules out NaN. They end loops over a whole variable, and
/// spare the graph its tests for overflow.
/// </summary>
internal sealed class Ranges(GraphBuilder graph, Func<int, (double Least, double Most)> boundsOf)
{
    /// <summary>2⁵³: a double holds every whole number up to here.</summary>
    public const double LargestWhole = 9_007_199_254_740_992;

    public const string TooLarge = "its whole numbers can pass 2^53; compute with doubles";

    private static readonly (double, double) Unknown = (double.NegativeInfinity, double.PositiveInfinity);

    private readonly List<(double Least, double Most)> known = [];

    public (double Least, double Most) Of(Value number)
    {
        if (!number.IsSymbol)
        {
            return (number.Double, number.Double);
        }

        while (known.Count <= number.Bits)
        {
            var range = Find(known.Count);
            known.Add(double.IsFinite(range.Least) && double.IsFinite(range.Most) ? range : Unknown);
        }

        return known[(int)number.Bits];
    }

    /// <summary>Narrows a symbol's range by what is known of it wherever the code does not throw.</summary>
    public void Limit(Value number, double least, double most)
    {
        if (number.IsSymbol)
        {
            var range = Of(number);
            known[(int)number.Bits] = (Math.Max(range.Least, least), Math.Min(range.Most, most));
        }
    }

    public bool MayBeNaN(Value number) => !number.IsIntegral && !double.IsFinite(Of(number).Least);

    private static (double Least, double Most) Hull((double Least, double Most) a, (double Least, double Most) b) =>
        (Math.Min(a.Least, b.Least), Math.Max(a.Most, b.Most));

    /// <summary>The range of an operation that rises or falls all the way along each operand.</summary>
    private static (double Least, double Most) AtCorners(Node node, (double Least, double Most) a, (double Least, double Most) b)
    {
        var (first, second) = (node.Apply(a.Least, b.Least), node.Apply(a.Least, b.Most));
        var (third, fourth) = (node.Apply(a.Most, b.Least), node.Apply(a.Most, b.Most));
        return (Math.Min(Math.Min(first, second), Math.Min(third, fourth)), Math.Max(Math.Max(first, second), Math.Max(third, fourth)));
    }

    private static (double Least, double Most) OfCall(Node node, (double Least, double Most) a, (double Least, double Most) b)
    {
        var corners = AtCorners(node, a, b);
        var largestRemainder = Math.Max(Math.Abs(b.Least), Math.Abs(b.Most));
        return node.Function switch
        {
            MathFunction.Abs => a.Least < 0 && a.Most > 0 ? (0, corners.Most) : corners,
            MathFunction.Sin or MathFunction.Cos => (-1, 1),
            MathFunction.Remainder when b.Least > 0 || b.Most < 0 => (a.Least < 0 ? -largestRemainder : 0, largestRemainder),
            MathFunction.Pow => a.Least > 0 ? corners : Unknown,
            MathFunction.Tan or MathFunction.Cosh or MathFunction.Atan2 or MathFunction.Remainder => Unknown,
            _ => corners,
        };
    }

    private (double Least, double Most) Find(int number)
    {
        var node = graph[number];
        if (graph.IsConstant(number, out var constant))
        {
            return (constant, constant);
        }

        return node.Op switch
        {
            Op.Input => boundsOf(number),
            _ when node.IsTruth => (0, 1),
            Op.Wrap => (int.MinValue, int.MaxValue),
            Op.Select => Hull(known[node.B], known[node.C]),
            Op.Lookup => Enumerable.Range(0, node.C).Select(place => known[graph.EntryOf(number, place)]).Aggregate(Hull),
            _ => OfArithmetic(node, known[node.A], node.B < 0 ? default : known[node.B]),
        };
    }

    private static (double Least, double Most) OfArithmetic(Node node, (double Least, double Most) a, (double Least, double Most) b) =>
        node.Op switch
        {
            _ when a == Unknown || b == Unknown => Unknown,
            Op.Call => OfCall(node, a, b),
            Op.Divide when b.Least <= 0 && b.Most >= 0 => Unknown,
            Op.Square when a.Least < 0 && a.Most > 0 => (0, AtCorners(node, a, b).Most),
            _ => AtCorners(node, a, b),
        };
}
