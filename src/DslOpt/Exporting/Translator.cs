using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Exporting;

/// <summary>
/// Writes recorded nodes in algebra. A test becomes a switch, with rows that tie it to what it compares. Where that would not be exact,
/// the test or the choice stays as it is, which only some solvers read.
/// </summary>
/// <param name="graph">The recorded one.</param>
/// <param name="grain">What is known of its values.</param>
/// <param name="starts">Its values at the start.</param>
/// <param name="algebra">Takes the new nodes, variables and rows.</param>
/// <param name="isLinear">Whether to spend further variables on keeping choices, kinks and products with a switch linear.</param>
internal sealed class Translator(Graph graph, Grain grain, double[] starts, Algebra algebra, bool isLinear)
{
    /// <summary>A solver takes 1e-6 as a switch's 0, so with a greater factor the switch would no longer hold its row.</summary>
    private const double GreatestFactor = 1e6;

    private readonly GraphBuilder builder = algebra.Builder;
    private readonly int[] copies = new int[graph.Nodes.Length];

    public int this[int node] => copies[node];

    /// <summary>Translates these nodes, and only what they need.</summary>
    public void Translate(IEnumerable<int> roots)
    {
        var isNeeded = new bool[copies.Length];
        foreach (var root in roots)
        {
            isNeeded[root] = true;
        }

        for (var i = copies.Length - 1; i >= graph.Inputs; i--)
        {
            foreach (var operand in isNeeded[i] ? graph.OperandsOf(i) : [])
            {
                isNeeded[operand] = true;
            }
        }

        for (var i = 0; i < copies.Length; i++)
        {
            copies[i] = i < graph.Inputs ? i : isNeeded[i] ? Copy(i) : -1;
        }
    }

    private int Copy(int number)
    {
        var node = graph.Nodes[number];
        if (node.Op == Op.Constant)
        {
            return builder.Constant(graph.Constants[node.A]);
        }

        var (a, b) = (copies[node.A], node.Arity > 1 ? copies[node.B] : -1);
        return node.Op switch
        {
            Op.Add => builder.Add(a, b),
            Op.Subtract => builder.Subtract(a, b),
            Op.Multiply when isLinear && grain.IsSwitch(node.A) => Choose(SideOf(node.A), SideOf(node.B), Fixed(0)),
            Op.Multiply when isLinear && grain.IsSwitch(node.B) => Choose(SideOf(node.B), SideOf(node.A), Fixed(0)),
            Op.Multiply => builder.Multiply(a, b),
            Op.Divide => builder.Divide(a, b),
            Op.Negate => builder.Negate(a),
            Op.Square => grain.IsSwitch(node.A) ? a : builder.Square(a),
            Op.Call when isLinear && MathFunctions.IsKink(node.Function) => Kink(node),
            Op.Call => Call(node.Function, a, b),
            Op.Less or Op.LessOrEqual or Op.Equal => Test(number),
            Op.Not => Not(a),
            Op.And => Choose(SideOf(node.A), SideOf(node.B), Fixed(0)),
            Op.Or => Choose(SideOf(node.A), Fixed(1), SideOf(node.B)),
            Op.Select when grain.IsAlwaysFinite(node.B) && grain.IsAlwaysFinite(node.C) =>
                Choose(SideOf(node.A), SideOf(node.B), SideOf(node.C)),
            Op.Select => builder.Select(a, b, copies[node.C]),
            Op.Lookup => Table(node),
            _ => a,
        };
    }

    private Side SideOf(int node) => new(copies[node], grain[node], starts[node]);

    private Side Fixed(double value) => new(builder.Constant(value), Interval.Of(value), value);

    private Side Minus(Side first, Side second) =>
        new(builder.Subtract(first.Node, second.Node), first.Range - second.Range, first.Start - second.Start);

    private int Not(int truth) => builder.Subtract(builder.True, truth);

    private int Test(int number)
    {
        var node = graph.Nodes[number];
        var (a, b) = (copies[node.A], copies[node.B]);
        if (grain[number] is { IsTrue: true } or { IsFalse: true } || (node.A == node.B && !grain[node.A].MayBeNaN))
        {
            return grain[number].IsFalse || (node.A == node.B && node.Op == Op.Less) ? builder.False : builder.True;
        }

        var isDefined = grain.IsAlwaysFinite(node.A) && grain.IsAlwaysFinite(node.B);
        var (gapBelow, gapAbove) = (grain.GapBetween(node.A, node.B), grain.GapBetween(node.B, node.A));
        var difference = Minus(SideOf(node.A), SideOf(node.B));
        var opposite = Minus(Fixed(0), difference);
        return (node.Op, isDefined, gapBelow, gapAbove) switch
        {
            (Op.Less, true, { } below, _) => IsNegative(difference, below).Node,
            (Op.LessOrEqual, true, _, { } above) => Not(IsNegative(opposite, above).Node),
            (Op.Equal, true, { } below, { } above) => Neither(IsNegative(difference, below), IsNegative(opposite, above)),
            (Op.Less, _, _, _) => builder.Less(a, b),
            (Op.LessOrEqual, _, _, _) => builder.LessOrEqual(a, b),
            _ => a == b ? builder.True : builder.Equal(a, b),
        };
    }

    private int Neither(Side first, Side second)
    {
        var either = builder.Add(first.Node, second.Node);
        algebra.AddRow(either, double.NegativeInfinity, 1);
        return Not(either);
    }

    /// <summary>A new switch that is on where a value is below 0, which it then is by at least the gap.</summary>
    private Side IsNegative(Side value, double gap)
    {
        var start = value.Start < 0 ? 1 : 0;
        var isNegative = new Side(algebra.AddColumn(0, 1, isInteger: true, start), new(0, 1), start);
        KeepBelowZero(Minus(value, Fixed(-gap)), isNegative.Node);
        KeepBelowZero(Minus(Fixed(0), value), Not(isNegative.Node));
        return isNegative;
    }

    /// <summary>A row that binds only where a switch is on. It is linear if the value has a bound.</summary>
    private void KeepBelowZero(Side value, int isOn)
    {
        var most = Math.Max(0, value.Range.High);
        var row = most <= GreatestFactor
            ? builder.Subtract(value.Node, builder.Multiply(builder.Constant(most), Not(isOn)))
            : builder.Multiply(isOn, value.Node);
        algebra.AddRow(row, double.NegativeInfinity, 0);
    }

    private int Choose(Side truth, Side whenTrue, Side whenFalse)
    {
        var change = Minus(whenTrue, whenFalse);
        if (!isLinear || builder.IsConstant(truth.Node, out _) || builder.IsConstant(change.Node, out _))
        {
            return builder.Add(whenFalse.Node, builder.Multiply(truth.Node, change.Node));
        }

        var (range, start) = (whenTrue.Range.Hull(whenFalse.Range), truth.Start != 0 ? whenTrue.Start : whenFalse.Start);
        var chosen = new Side(algebra.AddColumn(range.Low, range.High, isInteger: false, start), range, start);
        foreach (var (side, isOn) in new[] { (whenTrue, truth.Node), (whenFalse, Not(truth.Node)) })
        {
            KeepBelowZero(Minus(chosen, side), isOn);
            KeepBelowZero(Minus(side, chosen), isOn);
        }

        return chosen.Node;
    }

    /// <summary>Both sides agree where the test changes, so it needs no gap.</summary>
    private int Kink(Node node)
    {
        var first = SideOf(node.A);
        var second = node.Function == MathFunction.Abs ? Minus(Fixed(0), first) : SideOf(node.B);
        var firstIsLess = IsNegative(Minus(first, second), gap: 0);
        return node.Function == MathFunction.Min ? Choose(firstIsLess, first, second) : Choose(firstIsLess, second, first);
    }

    /// <summary>Functions that the format lacks, or that its readers do not all take, in terms of others.</summary>
    private int Call(MathFunction function, int a, int b)
    {
        int Floor(int node) => builder.Call(MathFunction.Floor, node);
        int Size(int node) => builder.Call(MathFunction.Abs, node);
        int Signed(int size) => builder.Select(builder.Less(a, builder.False), builder.Negate(size), size);
        switch (function)
        {
            case MathFunction.Min or MathFunction.Max:
                var spread = algebra.Times(function == MathFunction.Max ? 0.5 : -0.5, Size(builder.Subtract(a, b)));
                return builder.Add(algebra.Times(0.5, builder.Add(a, b)), spread);
            case MathFunction.Log2:
                return algebra.Times(1 / Math.Log(2), builder.Call(MathFunction.Log, a));
            case MathFunction.Cbrt:
                return Signed(builder.Call(MathFunction.Pow, Size(a), builder.Constant(1.0 / 3)));
            case MathFunction.Truncate:
                return Signed(Floor(Size(a)));
            case MathFunction.Round:
                // A tie goes to the even number.
                var raised = builder.Add(a, builder.Constant(0.5));
                var even = algebra.Times(2, Floor(algebra.Times(0.5, raised)));
                return builder.Select(builder.Equal(raised, Floor(raised)), even, Floor(raised));
            default:
                return builder.Call(function, a, b);
        }
    }

    private int Table(Node lookup) => algebra.Sum(algebra.SwitchesOf(lookup.A)
        .Where(level => level.Value >= 0 && level.Value < lookup.C)
        .Select(level => Choose(
            new(level.Switch, new(0, 1), level.Value == starts[lookup.A] ? 1 : 0),
            SideOf(graph.Entries[lookup.B + (int)level.Value]),
            Fixed(0))));

    /// <summary>A new node, with its range and its value at the start.</summary>
    private readonly record struct Side(int Node, Interval Range, double Start);
}
