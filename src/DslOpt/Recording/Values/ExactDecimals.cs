using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Recording;

/// <summary>A decimal as a count of its last place, such as 1999 hundredths.</summary>
/// <param name="Units">The node of that count, which is whole.</param>
/// <param name="Places">The digits after the point.</param>
internal readonly record struct FixedPoint(int Units, int Places);

/// <summary>
/// Computes with decimals that follow from whole numbers and short constants, as sums of money do. Doubles add and multiply their units
/// exactly, so a budget that is met to the cent is met in the graph too. The node of such a decimal is the double nearest to it,
/// and those compare as the decimals do.
/// </summary>
internal sealed class ExactDecimals(GraphBuilder graph, Ranges ranges)
{
    /// <summary>Decimals of up to 15 digits all have doubles of their own.</summary>
    private const int MostPlaces = 15;
    private const double MostUnits = 1e15;

    /// <summary>Choices are taken apart by recursion. Each operation remembers its operands, so few are this deep.</summary>
    private const int DeepestChoice = 64;

    private readonly Dictionary<int, FixedPoint?> known = [];

    /// <summary>Whether a constant can be told from its double.</summary>
    public static bool IsShort(double number) => Math.Abs(number) < MostUnits && (double)(decimal)number == number;

    /// <returns>Null if the node may hold a decimal that it does not name exactly.</returns>
    public FixedPoint? Of(int node) => Of(node, DeepestChoice);

    /// <returns>The node of the result, or null if it would not be exact.</returns>
    public int? Calculate(Operator operation, int first, int second)
    {
        var result = operation switch
        {
            Operator.Add => Combined([first, second], units => graph.Add(units[0], units[1]), DeepestChoice),
            Operator.Subtract => Combined([first, second], units => graph.Subtract(units[0], units[1]), DeepestChoice),
            Operator.Multiply => Product(Of(first), Of(second)),
            _ => Product(Of(first), ReciprocalOf(second)),
        };
        return result is { } exact ? graph.Divide(exact.Units, Ten(exact.Places)) : null;
    }

    private int Ten(int power) => graph.Constant(Math.Pow(10, power));

    private FixedPoint? Checked(int units, int places) =>
        places <= MostPlaces && ranges.Everywhere(units) is { Size: < MostUnits } bounds && bounds.Has(Traits.Whole)
            ? new(units, places)
            : null;

    private FixedPoint? Of(int node, int depth)
    {
        if (!known.TryGetValue(node, out var number) && depth > 0)
        {
            number = known[node] = Checked(node, places: 0) ?? TakeApart(node, depth - 1);
        }

        return number;
    }

    private FixedPoint? TakeApart(int number, int depth)
    {
        var node = graph[number];
        switch (node.Op)
        {
            case Op.Constant when graph.IsConstant(number, out var value) && IsShort(value):
                return OfConstant((decimal)value);
            case Op.Divide when graph.IsConstant(node.B, out var divisor) && divisor >= 1:
                var places = (int)Math.Round(Math.Log10(divisor));
                return Ten(places) == node.B ? Checked(node.A, places) : null;
            case Op.Negate:
                return Combined([node.A], units => graph.Negate(units[0]), depth);
            case Op.Call when MathFunctions.IsKink(node.Function):
                int[] operands = node.B < 0 ? [node.A] : [node.A, node.B];
                return Combined(operands, units => graph.Call(node.Function, units[0], node.B < 0 ? -1 : units[1]), depth);
            case Op.Select:
                return Combined([node.B, node.C], units => graph.Select(node.A, units[0], units[1]), depth);
            case Op.Lookup:
                int[] entries = [.. Enumerable.Range(0, node.C).Select(place => graph.EntryOf(number, place))];
                return Combined(entries, units => graph.Lookup(node.A, units), depth);
            default:
                return null;
        }
    }

    private FixedPoint? OfConstant(decimal value)
    {
        var places = 0;
        for (; !decimal.IsInteger(value); places++)
        {
            value *= 10;
        }

        return Checked(graph.Constant((double)value), places);
    }

    /// <summary>Dividing by 100 or by 8 is multiplying by a short decimal.</summary>
    private FixedPoint? ReciprocalOf(int divisor)
    {
        if (!graph.IsConstant(divisor, out var value) || value == 0 || !IsShort(value))
        {
            return null;
        }

        var reciprocal = 1 / (decimal)value;
        return reciprocal.Scale <= MostPlaces && reciprocal * (decimal)value == 1 ? OfConstant(reciprocal) : null;
    }

    private FixedPoint? Product(FixedPoint? first, FixedPoint? second) =>
        first is { } a && second is { } b ? Checked(graph.Multiply(a.Units, b.Units), a.Places + b.Places) : null;

    /// <summary>Applies an operation to the units of some nodes, all counted in the finest of their places.</summary>
    private FixedPoint? Combined(int[] nodes, Func<int[], int> combine, int depth)
    {
        var numbers = nodes.Select(node => Of(node, depth)).OfType<FixedPoint>().ToList();
        if (numbers.Count < nodes.Length)
        {
            return null;
        }

        var places = numbers.Max(number => number.Places);
        int[] units = [.. numbers.Select(number => graph.Multiply(number.Units, Ten(places - number.Places)))];
        return Array.TrueForAll(units, own => Checked(own, places) is not null) ? Checked(combine(units), places) : null;
    }
}
