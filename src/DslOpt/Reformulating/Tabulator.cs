using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Reformulating;

/// <summary>
/// Lists the values of nodes that follow from a few discrete slots. Such a node is linear in the switches of their values.
/// </summary>
internal sealed class Tabulator
{
    /// <summary>Logic on more yes-no variables than this has too many cases to list.</summary>
    private const int MostSlots = 5;

    // Each value of a slot, and each pair of values of two, becomes a column.
    private const int MostLevels = 2000;
    private const int MostPairs = 2500;

    /// <summary>Two slots with at most so many values each are compared value by value.</summary>
    private const int MostLevelsCompared = 64;

    /// <summary>Such a comparison goes through each pair of values, though it writes only a row for each value.</summary>
    private const int MostPairsCompared = 10_000;

    /// <summary>A slot gets switches if at least one in so many of its values is tested for.</summary>
    private const int LevelsPerTest = 4;

    private readonly Model model;
    private readonly Graph graph;
    private readonly Grain grain;
    private readonly int[]?[] slots;
    private readonly bool[] isPicked, holdsCurveOfTwo;
    private readonly double[] values;
    private readonly Dictionary<int, double[]> tables = [];

    public Tabulator(Model model, Graph graph, Grain grain)
    {
        (this.model, this.graph, this.grain) = (model, graph, grain);
        (slots, values) = (new int[graph.Nodes.Length][], new double[graph.Nodes.Length]);
        holdsCurveOfTwo = new bool[graph.Nodes.Length];
        var tests = new double[graph.Inputs];
        for (var i = 0; i < slots.Length; i++)
        {
            Interruption.Poll(i);
            var node = graph.Nodes[i];
            values[i] = node.Op == Op.Constant ? graph.Constants[node.A] : 0;
            slots[i] = i >= graph.Inputs ? Joined(i) : model.Axes[i] is { IsDiscrete: true, LastLevel: < MostLevels } ? [i] : null;
            holdsCurveOfTwo[i] = slots[i] is [_, _] && (IsCurve(node) || Array.Exists(graph.OperandsOf(i), own => holdsCurveOfTwo[own]));
            CountTests(i, tests);
        }

        isPicked =
        [
            .. model.Axes.Select(
                (axis, slot) => axis.IsCatalogue || axis.Variable.IsPermutation || LevelsPerTest * tests[slot] > axis.LastLevel),
        ];
    }

    /// <summary>An index outside its table throws, or its entry is not used. The nearest entry keeps every row finite there.</summary>
    public static int EntryOf(Graph graph, Node lookup, double index) => graph.Entries[lookup.B + (int)Math.Clamp(index, 0, lookup.C - 1)];

    /// <summary>A node's value, from those of its operands.</summary>
    public static double ValueOf(Graph graph, int number, double[] values) => graph.Nodes[number] switch
    {
        { Op: Op.Constant } constant => graph.Constants[constant.A],
        { Op: Op.Select } choice => values[graph.Chosen(choice, values)],
        { Op: Op.Lookup } lookup => double.IsNaN(values[lookup.A]) ? double.NaN : values[EntryOf(graph, lookup, values[lookup.A])],
        var node => node.Apply(values[node.A], node.B < 0 ? 0 : values[node.B]),
    };

    /// <summary>The slots that a node follows from, in order, or null if they are not few and discrete.</summary>
    public int[]? SlotsOf(int node) => slots[node];

    /// <summary>Whether it follows from one slot that is a row, a category or an index, and is finite for each value of that.</summary>
    public bool HasLevels(int node) => slots[node] is [var slot] && (isPicked[slot] || !IsPlainlyFinite(node)) && IsFinite(node);

    /// <summary>Whether it is an entry of a table that two slots pick, or holds a curve of two slots that have switches anyway.</summary>
    public bool HasPairs(int node) => slots[node] is [var first, var second] && CountOf(first) * CountOf(second) <= MostPairs
        && (graph.Nodes[node].Op == Op.Lookup || (holdsCurveOfTwo[node] && IsFreelyPicked(first) && IsFreelyPicked(second)))
        && IsFinite(node);

    /// <summary>Whether it tests for equality, and follows from two slots that have switches anyway.</summary>
    public bool ComparesLevels(int node) => graph.Nodes[node].Op == Op.Equal && slots[node] is [var first, var second]
        && isPicked[first] && isPicked[second] && CountOf(first) * CountOf(second) <= MostPairsCompared;

    /// <summary>Whether it follows from a few yes-no slots.</summary>
    public bool HasCases(int node) => slots[node] is { Length: > 1 } own && Array.TrueForAll(own, grain.IsSwitch);

    /// <summary>Its value for each combination of the values of its slots, the first slot's changing fastest.</summary>
    public double[] Of(int node)
    {
        if (tables.TryGetValue(node, out var known))
        {
            return known;
        }

        var (own, cone) = (slots[node]!, ConeOf(node));
        var table = new double[own.Aggregate(1, (count, slot) => count * CountOf(slot))];
        var levels = Array.ConvertAll(own, slot => Grain.ValuesOf(model.Axes[slot]));
        for (var place = 0; place < table.Length; place++)
        {
            for (var (k, rest) = (0, place); k < own.Length; rest /= levels[k++].Length)
            {
                values[own[k]] = levels[k][rest % levels[k].Length];
            }

            cone.ForEach(number => values[number] = ValueOf(graph, number, values));
            table[place] = values[node];
        }

        return tables[node] = table;
    }

    /// <summary>Products, kinks and steps have linear forms of their own.</summary>
    private static bool IsCurve(Node node) =>
        node.Op == Op.Square || (node.Op == Op.Call && !MathFunctions.IsKink(node.Function) && !MathFunctions.IsStep(node.Function)
            && node.Function != MathFunction.Remainder);

    /// <summary>The pairs of an order bound it so weakly that an engine would only spend longer on them.</summary>
    private bool IsFreelyPicked(int slot) => isPicked[slot] && !model.Axes[slot].Variable.IsPermutation;

    private int CountOf(int slot) => (int)model.Axes[slot].LastLevel + 1;

    private bool IsFinite(int node) => Array.TrueForAll(Of(node), double.IsFinite);

    private bool IsPlainlyFinite(int node) => graph.Nodes[node].Op != Op.Select || grain.IsAlwaysFinite(node);

    private int[]? Joined(int number)
    {
        int[] joined = [];
        foreach (var operand in graph.OperandsOf(number))
        {
            if (slots[operand] is not { } own)
            {
                return null;
            }

            joined = joined.Length == 0 ? own : own.Length == 0 || own == joined ? joined : [.. joined.Union(own).Order()];
            if (joined.Length > MostSlots)
            {
                return null;
            }
        }

        return joined;
    }

    private void CountTests(int number, double[] tests)
    {
        var node = graph.Nodes[number];
        if (node.Op == Op.Lookup && slots[node.A] is [var index])
        {
            tests[index] = double.PositiveInfinity;
        }
        else if (node.Op is Op.Equal or Op.Less or Op.LessOrEqual && slots[number] is [var tested])
        {
            tests[tested]++;
        }
        else if (node.Op == Op.Equal && (slots[node.A], slots[node.B]) is ([var first], [var second])
            && Math.Max(CountOf(first), CountOf(second)) <= MostLevelsCompared)
        {
            tests[first] = tests[second] = double.PositiveInfinity;
        }
    }

    private List<int> ConeOf(int root)
    {
        var (open, cone) = (new Stack<int>([root]), new HashSet<int>());
        while (open.TryPop(out var next))
        {
            if (graph.Nodes[next].Op > Op.Input && cone.Add(next))
            {
                Array.ForEach(graph.OperandsOf(next), open.Push);
            }
        }

        return [.. cone.Order()];
    }
}
