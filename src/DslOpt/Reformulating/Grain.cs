using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Intervals;
using DslOpt.Modelling;

namespace DslOpt.Reformulating;

/// <summary>The range of each node and how finely its values lie, which say what "less than" means to a solver with a tolerance.</summary>
internal sealed class Grain
{
    /// <summary>Solvers accept a row that fails by 1e-6, so they cannot keep closer values apart.</summary>
    public const double LeastGap = 1e-5;

    /// <summary>An open side is taken to end here, where a product of a few variables is still finite.</summary>
    private const double OpenEnd = 1e30;

    /// <summary>What small factors may leave of that.</summary>
    private const double LeastEndless = 1e20;

    // Listing the values of a node gives up past so many of them, or so many operations deep.
    private const int MostValues = 4096;
    private const int MostDepth = 32;

    private readonly Model model;
    private readonly Graph graph;
    private readonly Interval[] ranges;
    private readonly Spacing[] spacings;
    private readonly Dictionary<int, double[]?> listed = [];

    public Grain(Model model, Graph graph)
    {
        (this.model, this.graph) = (model, graph);
        (ranges, spacings) = (new Interval[graph.Nodes.Length], new Spacing[graph.Nodes.Length]);
        foreach (var (slot, axis) in model.Axes.Index())
        {
            ranges[slot] = new(Math.Max(axis.Declared.Min, -OpenEnd), Math.Min(axis.Declared.Max, OpenEnd));
            spacings[slot] = !axis.IsDiscrete ? Spacing.Continuous : IsWhole(axis) ? Spacing.Whole : Spacing.Separate;
        }

        for (var i = graph.Inputs; i < spacings.Length; i++)
        {
            (ranges[i], spacings[i]) = (RangeOf(graph.Nodes[i]), SpacingOf(graph.Nodes[i]));
        }
    }

    /// <summary>The finer of two is the greater.</summary>
    private enum Spacing : byte
    {
        Whole,
        Separate,
        Continuous,
    }

    public Interval this[int node] => ranges[node];

    public static double[] ValuesOf(Axis axis) =>
        [.. Enumerable.Range(0, (int)axis.LastLevel + 1).Select(level => axis.ValueAt(axis.CoordinateOfLevel(level)))];

    public bool IsWhole(int node) => spacings[node] == Spacing.Whole;

    public bool IsReal(int node) => spacings[node] == Spacing.Continuous;

    public bool IsSwitch(int node) => IsWhole(node) && ranges[node] is { Low: >= 0, High: <= 1 };

    public bool IsAlwaysFinite(int node) => !ranges[node].MayBeNaN && !ranges[node].HasInfinity;

    /// <summary>Whether a variable without a bound can make it as large as it likes.</summary>
    public bool IsEndless(int node) => ranges[node].Abs().High is >= LeastEndless and < double.PositiveInfinity;

    /// <summary>
    /// Checked arithmetic is recorded as clamped, for the designs that throw. If that is of an endless whole value, this is its node.
    /// </summary>
    public int? Unclamped(Node node)
    {
        var isClamp = node.Op == Op.Call && node.B >= 0 && graph.IsConstant(node.B, out var limit)
            && (node.Function, limit) is (MathFunction.Min, int.MaxValue) or (MathFunction.Max, int.MinValue);
        return isClamp && IsWhole(node.A) && IsEndless(node.A) ? node.A : null;
    }

    /// <summary>The least by which one node can exceed another, or null if that is unknown or tiny.</summary>
    public double? GapBetween(int lesser, int greater)
    {
        var spacing = Finer(spacings[lesser], spacings[greater]);
        if (spacing != Spacing.Separate)
        {
            return spacing == Spacing.Whole ? 1 : null;
        }

        var listedGap = Combined(ValuesOf(greater, MostDepth), ValuesOf(lesser, MostDepth), (high, low) => high - low)
            ?.Where(difference => difference > 0).DefaultIfEmpty(1).Min();
        var parts = Math.Max(DenominatorOf(lesser), DenominatorOf(greater));
        var gap = listedGap ?? (IsCountOf(parts, lesser) && IsCountOf(parts, greater) ? 1 / parts : null);
        return gap >= LeastGap ? gap : null;
    }

    /// <summary>
    /// Stands in for a gap. Without it a solver may take both sides of a test at its edge, and gain from one that no design has.
    /// </summary>
    public double MarginBetween(int first, int second)
    {
        var limit = graph.IsConstant(first, out var value) || graph.IsConstant(second, out value) ? Math.Abs(value) : 0;
        return LeastGap * Math.Max(limit, Math.Min(1, (ranges[first] - ranges[second]).Abs().High));
    }

    private static bool IsWhole(Axis axis) => axis.IsCatalogue
        ? Array.TrueForAll(ValuesOf(axis), double.IsInteger)
        : double.IsInteger(axis.Step) && double.IsInteger(axis.Min);

    private static Spacing Finer(Spacing first, Spacing second) => first > second ? first : second;

    private static double[]? Combined(double[]? first, double[]? second, Func<double, double, double> combine) =>
        first is null || second is null || (long)first.Length * second.Length > MostValues
            ? null
            : [.. first.SelectMany(_ => second, combine).Distinct()];

    /// <summary>What a whole number is divided by, as cents are by 100. For any other node, 1.</summary>
    private double DenominatorOf(int number) =>
        graph.Nodes[number] is { Op: Op.Divide } node && IsWhole(node.A) && IsWhole(node.B) && graph.IsConstant(node.B, out var divisor)
            ? Math.Max(1, divisor)
            : 1;

    /// <summary>Whether a node is always a whole number of so many parts of 1.</summary>
    private bool IsCountOf(double parts, int node) => graph.IsConstant(node, out var value)
        ? Math.Round(value * parts) / parts == value
        : IsWhole(node) || (DenominatorOf(node) > 1 && parts % DenominatorOf(node) == 0);

    /// <summary>An index outside its table throws, which a demand of its own rules out, so the value there does not matter.</summary>
    private Interval RangeOf(Node node) => node.Op switch
    {
        Op.Constant => Interval.Of(graph.Constants[node.A]),
        Op.Select => Enclosures.Chosen(ranges[node.A], [node.C, node.B], ranges),
        Op.Lookup => Enclosures.Chosen(
            new(Math.Clamp(ranges[node.A].Low, 0, node.C - 1), Math.Clamp(ranges[node.A].High, 0, node.C - 1), ranges[node.A].MayBeNaN),
            graph.Entries.AsSpan(node.B, node.C),
            ranges),
        Op.Call when Unclamped(node) is { } endless => ranges[endless],
        Op.Wrap when IsEndless(node.A) => ranges[node.A],
        Op.Equal when node.A == node.B && !ranges[node.A].MayBeNaN => Interval.Of(1),
        _ => Enclosures.Of(node, ranges[node.A], ranges[node.B < 0 ? node.A : node.B]),
    };

    private Spacing SpacingOf(Node node)
    {
        if (node.Op == Op.Constant)
        {
            return double.IsInteger(graph.Constants[node.A]) ? Spacing.Whole : Spacing.Separate;
        }

        if (node.IsTruth || (node.Op == Op.Call && MathFunctions.IsStep(node.Function)))
        {
            return Spacing.Whole;
        }

        var keepsWhole = node.Op == Op.Call
            ? MathFunctions.IsKink(node.Function) || node.Function == MathFunction.Remainder
            : node.Op != Op.Divide;
        return OptionsOf(node).Aggregate(keepsWhole ? Spacing.Whole : Spacing.Separate, (all, own) => Finer(all, spacings[own]));
    }

    /// <summary>The nodes from whose values its own comes. A selector is none of them.</summary>
    private int[] OptionsOf(Node node) => node.Op switch
    {
        Op.Select => [node.B, node.C],
        Op.Lookup => graph.Entries[node.B..(node.B + node.C)],
        _ => node.B < 0 ? [node.A] : [node.A, node.B],
    };

    /// <summary>All the values that a node can have, and perhaps more.</summary>
    private double[]? ValuesOf(int number, int depth)
    {
        if (depth == 0 || listed.ContainsKey(number))
        {
            return listed.GetValueOrDefault(number);
        }

        var node = graph.Nodes[number];
        return listed[number] = node.Op switch
        {
            Op.Constant => [graph.Constants[node.A]],
            Op.Input => model.Axes[number] is { IsDiscrete: true, LastLevel: < MostValues } axis ? ValuesOf(axis) : null,
            _ when node.IsTruth => [0, 1],
            Op.Select or Op.Lookup => Union(Array.ConvertAll(OptionsOf(node), option => ValuesOf(option, depth - 1))),
            _ => Combined(ValuesOf(node.A, depth - 1), node.B < 0 ? [0] : ValuesOf(node.B, depth - 1), node.Apply),
        };

        static double[]? Union(double[]?[] lists) => lists.Contains(null) ? null : [.. lists.SelectMany(list => list!).Distinct()];
    }
}
