using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt;

/// <summary>How far a design is from those that were chosen before it, as formulas to minimise.</summary>
internal sealed class Unlikeness(Model model, double[] best)
{
    /// <summary>Keeps the logarithm of a squared distance finite.</summary>
    private const double LeastSquare = 1e-14;

    /// <summary>Two real values are the same if they differ by less than this share of their range and of their size.</summary>
    private const double SameShare = 1e-3;

    /// <summary>The whole allowed loss counts as this share of the smallest difference, so it only breaks ties.</summary>
    private const double ShareOfCost = 0.1;

    private readonly int[] choices = Array.FindAll(model.FreeSlots, slot => IsChoice(model.Axes[slot]));
    private readonly int[] levels = Array.FindAll(model.FreeSlots, slot => model.Axes[slot].IsDiscrete && !IsChoice(model.Axes[slot]));
    private readonly int[] reals = Array.FindAll(model.FreeSlots, slot => !model.Axes[slot].IsDiscrete);

    public List<double[]> Chosen { get; } = [best];

    public bool HasDiscretes => choices.Length + levels.Length > 0;

    public bool HasReals => reals.Length > 0;

    /// <summary>All whole numbers and grids together count less than one choice.</summary>
    private double WeightOfLevel => 1.0 / (levels.Length + 1);

    public bool DiffersInDiscretes(double[] design) =>
        Chosen.TrueForAll(other => choices.Concat(levels).Any(slot => design[slot] != other[slot]));

    public bool DiffersInReals(double[] design) => Chosen.TrueForAll(other => reals.Any(slot => Math.Abs(design[slot] - other[slot])
        > SameShare * Math.Max(SameShare * SpanOf(slot), Math.Min(SpanOf(slot), Math.Abs(other[slot])))));

    /// <summary>Minus the least distance in the discrete variables. Among designs that tie, the cheapest is the least.</summary>
    /// <param name="graph">Its first inputs are the slots.</param>
    /// <param name="loss">The node of the share of the allowed loss that a design uses.</param>
    public int OfDiscretes(GraphBuilder graph, int loss)
    {
        var least = Chosen.Select(other => choices.Select(slot => Differs(graph, slot, other[slot]))
                .Concat(levels.Select(slot => LevelsApart(graph, slot, other[slot]))).Aggregate(graph.Add))
            .Aggregate((first, second) => graph.Call(MathFunction.Min, first, second));
        var smallestStep = levels.Select(slot => WeightOfLevel * Math.Min(1, model.Axes[slot].Step / SpanOf(slot))).Append(1).Min();
        return graph.Subtract(graph.Multiply(graph.Constant(ShareOfCost * smallestStep), loss), least);
    }

    /// <summary>Minus the logarithm of the product of the squared distances in the real variables. Their least would have kinks.</summary>
    public int OfReals(GraphBuilder graph) => graph.Negate(Chosen
        .Select(other => reals.Select(slot => SquareApart(graph, slot, other[slot])).Aggregate(graph.Constant(LeastSquare), graph.Add))
        .Select(square => graph.Call(MathFunction.Log, square)).Aggregate(graph.Add));

    private static bool IsChoice(Axis axis) => axis.IsCatalogue || axis.Variable.IsPermutation;

    private static int Apart(GraphBuilder graph, int node, double value, double unit) =>
        graph.Divide(graph.Subtract(node, graph.Constant(value)), graph.Constant(unit));

    /// <summary>The range, or for an open variable its size.</summary>
    private double SpanOf(int slot) =>
        model.Axes[slot] is var axis && axis.IsOpen ? Math.Max(Math.Abs(best[slot]), axis.Unit) : axis.Max - axis.Min;

    /// <summary>For two values that is linear, which suits branch and bound.</summary>
    private int Differs(GraphBuilder graph, int slot, double value) => model.Axes[slot] is { LastLevel: 1 } axis
        ? Apart(graph, slot, value, axis.Min + axis.Max - (2 * value))
        : graph.Not(graph.Equal(slot, graph.Constant(value)));

    private int LevelsApart(GraphBuilder graph, int slot, double value)
    {
        var share = model.Axes[slot].LastLevel == 1
            ? Differs(graph, slot, value)
            : graph.Call(MathFunction.Abs, ShareApart(graph, slot, value));
        var capped = model.Axes[slot].IsOpen ? graph.Call(MathFunction.Min, share, graph.True) : share;
        return graph.Multiply(graph.Constant(WeightOfLevel), capped);
    }

    /// <summary>That of an open variable is greatest at a distance of its own size, so that it does not run away.</summary>
    private int SquareApart(GraphBuilder graph, int slot, double value)
    {
        var square = graph.Square(ShareApart(graph, slot, value));
        return model.Axes[slot].IsOpen ? graph.Divide(square, graph.Add(graph.True, graph.Square(square))) : square;
    }

    private int ShareApart(GraphBuilder graph, int slot, double value) => model.Axes[slot] is { IsLog: true, IsDiscrete: false } axis
        ? Apart(graph, graph.Call(MathFunction.Log, slot), Math.Log(value), axis.Upper - axis.Lower)
        : Apart(graph, slot, value, SpanOf(slot));
}
