using DslOpt.Graphs;

namespace DslOpt.Recording;

// Comparisons of numbers, as truths.
internal sealed partial class Arithmetic
{
    /// <summary>A whole number that is a choice among up to this many constants is compared constant by constant.</summary>
    private const int MostLeaves = 32;

    /// <summary>The truth that a number is not 0, or that a reference is not null.</summary>
    public int TruthOf(Value value)
    {
        value = choices.Settle(value);
        return value switch
        {
            { IsSymbol: true } => ranges.IsTruth(value.Node) ? value.Node : graph.Not(Relate(Op.Equal, value, Value.Of(0))),
            { IsWhole: true } => value.Bits != 0 ? graph.True : graph.False,
            { Kind: Kind.Reference or Kind.Address } => value.IsNull ? graph.False : graph.True,
            { Kind: Kind.Pick } => TruthOf(choices.Map(value, option => choices.Truth(TruthOf(option)))),
            _ => throw value.Unexpected("a truth"),
        };
    }

    public int Test(Operator comparison, in Value a, in Value b, Modes modes = Modes.None) => TruthOf(Apply(comparison, a, b, modes));

    private int Compare(Operator operation, in Value a, in Value b, bool isUnsigned) => operation switch
    {
        Operator.Equal => Relate(Op.Equal, a, b),
        Operator.NotEqual => graph.Not(Relate(Op.Equal, a, b)),
        Operator.Greater => Compare(Operator.Less, b, a, isUnsigned),
        Operator.GreaterOrEqual => Compare(Operator.LessOrEqual, b, a, isUnsigned),
        _ when !isUnsigned => Relate(operation == Operator.Less ? Op.Less : Op.LessOrEqual, a, b),
        _ when !a.IsWhole => graph.Not(Relate(operation == Operator.Less ? Op.LessOrEqual : Op.Less, b, a)),
        Operator.Less => IsBelowUnsigned(a, b),
        _ => graph.Not(IsBelowUnsigned(b, a)),
    };

    /// <summary>Without a sign, the negative numbers come after the others.</summary>
    private int IsBelowUnsigned(in Value a, in Value b)
    {
        if (a is { IsSymbol: false, Bits: 0 })
        {
            return TruthOf(b);
        }

        var (isBelow, isFirstPlain, isSecondPlain) = (Relate(Op.Less, a, b), IsNotNegative(a), IsNotNegative(b));
        return graph.SelectTruth(isSecondPlain, graph.And(isFirstPlain, isBelow), graph.Or(isFirstPlain, isBelow));
    }

    private int IsNotNegative(in Value number) => Relate(Op.LessOrEqual, Value.Of(0), number);

    private int Relate(Op comparison, in Value a, in Value b)
    {
        if (a.IsWhole && b.IsWhole && RelateAsLogic(comparison, a, b) is >= 0 and var logic)
        {
            return logic;
        }

        var (x, y) = (choices.NodeOf(a), choices.NodeOf(b));
        if (comparison == Op.Equal && x < graph.Inputs && y == graph.False && ranges.IsTruth(x))
        {
            // The adapter sets a bool by comparing its slot with 0.
            return graph.Not(x);
        }

        if ((a.IsWhole || x == y) && ranges.Decide(comparison, x, y) is { } decided)
        {
            return decided ? graph.True : graph.False;
        }

        return comparison switch
        {
            Op.Equal => graph.Equal(x, y),
            Op.Less => graph.Less(x, y),
            _ => graph.LessOrEqual(x, y),
        };
    }

    /// <summary>The tests behind a bool, a result of CompareTo or an iterator's state say more than the number does.</summary>
    /// <returns>-1 for other numbers.</returns>
    private int RelateAsLogic(Op comparison, Value a, Value b)
    {
        if (a.IsSymbol && b.IsSymbol)
        {
            var areTruths = comparison == Op.Equal && ranges.IsTruth(a.Node) && ranges.IsTruth(b.Node);
            return areTruths ? graph.SelectTruth(a.Node, b.Node, graph.Not(b.Node)) : -1;
        }

        var (test, leaves) = (new Node(comparison, 0, 0), 0);
        int At(double leaf) => test.Apply(a.IsSymbol ? leaf : a.Bits, b.IsSymbol ? leaf : b.Bits) != 0 ? graph.True : graph.False;
        int Over(int node)
        {
            if (++leaves > 2 * MostLeaves)
            {
                return -1;
            }

            if (graph.IsConstant(node, out var leaf))
            {
                return At(leaf);
            }

            if (ranges.IsTruth(node))
            {
                return graph.SelectTruth(node, At(1), At(0));
            }

            return graph[node] is { Op: Op.Select } choice && Over(choice.B) is >= 0 and var whenTrue
                && Over(choice.C) is >= 0 and var whenFalse
                ? graph.SelectTruth(choice.A, whenTrue, whenFalse)
                : -1;
        }

        return a.IsSymbol || b.IsSymbol ? Over(a.IsSymbol ? a.Node : b.Node) : At(0);
    }
}
