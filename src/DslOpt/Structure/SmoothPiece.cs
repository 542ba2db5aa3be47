using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Structure;

/// <summary>The part of a model in which each test, kink and rounding keeps the side that it has at one design.</summary>
internal sealed class SmoothPiece
{
    private static readonly Limit[] AtMostZero = Limit.Between(double.NegativeInfinity, 0);

    private readonly Graph graph;
    private readonly IReadOnlySet<int> spared;
    private readonly GraphBuilder builder;
    private readonly double[] values;
    private readonly int[] copies;

    /// <summary>The differences that must not pass 0.</summary>
    private readonly List<int> edges = [];

    private SmoothPiece(Graph graph, IReadOnlySet<int> spared, double[] design)
    {
        (this.graph, this.spared, builder) = (graph, spared, new(graph.Inputs));
        (values, copies) = (new double[graph.Nodes.Length], new int[graph.Nodes.Length]);
        graph.Evaluate(design, values);
    }

    /// <param name="model">The formulas.</param>
    /// <param name="spared">Kinks that stay, since a solver takes them exactly.</param>
    /// <param name="design">It lies in the piece.</param>
    /// <returns>The model with a further row for each edge of the piece, or null if it has none.</returns>
    public static RecordedModel? Around(RecordedModel model, IReadOnlySet<int> spared, double[] design)
    {
        var piece = new SmoothPiece(model.Graph, spared, design);
        var rows = Array.ConvertAll(model.Rows, row => ProgramBuilder.RowOf(model.Graph, row));
        int[] own = [.. model.Objectives, .. rows.Select(row => row.Node)];
        piece.CopyWhatIsTaken(own);
        int[] roots = [.. own.Select(root => piece.copies[root]), .. piece.edges];
        var graph = piece.builder.Build(roots);
        var limits = rows.Select(row => Limit.Between(row.Lower, row.Upper)).Concat(piece.edges.Select(_ => AtMostZero));
        return piece.edges.Count == 0 ? null : new()
        {
            Graph = graph,
            Objectives = roots[..model.Objectives.Length],
            Rows = [.. roots.Skip(model.Objectives.Length).Zip(limits, (node, its) => new RecordedRow(0, -1, node, its))],
        };
    }

    /// <summary>
    /// A design with the same values in which each slot that is only cut off, as a release is by Min(release, level), rests on its cut.
    /// Beyond that it has no effect, so nothing would draw it back.
    /// </summary>
    public static double[] OnCuts(RecordedModel model, double[] design)
    {
        var graph = model.Graph;
        var (values, uses, moved) = (new double[graph.Nodes.Length], graph.CountUses(model.Readings), design.ToArray());
        graph.Evaluate(design, values);

        // The slot that each kink alone passes on, as both halves of a clamp do.
        var carried = Enumerable.Range(0, graph.Inputs).ToDictionary(slot => slot);
        foreach (var (i, node) in graph.Nodes.Index().Where(own => uses[own.Index] > 0 && Dependence.IsKink(own.Item) && own.Item.B >= 0))
        {
            foreach (var operand in (ReadOnlySpan<int>)[node.A, node.B])
            {
                if (uses[operand] == 1 && carried.TryGetValue(operand, out var slot) && double.IsFinite(values[i]))
                {
                    (moved[slot], carried[i]) = (values[i], slot);
                }
            }
        }

        return moved;
    }

    private void CopyWhatIsTaken(int[] roots)
    {
        var isTaken = new bool[copies.Length];
        Array.ForEach(roots, root => isTaken[root] = true);
        for (var i = copies.Length - 1; i >= graph.Inputs; i--)
        {
            var node = graph.Nodes[i];
            foreach (var operand in !isTaken[i] ? [] : node.Op == Op.Select ? [node.A, graph.Chosen(node, values)] : graph.OperandsOf(i))
            {
                isTaken[operand] = true;
            }
        }

        for (var i = 0; i < copies.Length; i++)
        {
            Interruption.Poll(i);
            copies[i] = i < graph.Inputs || !isTaken[i] ? i : Copy(i);
        }
    }

    private int Copy(int number)
    {
        var node = graph.Nodes[number];
        if (node.Op is Op.Less or Op.LessOrEqual && double.IsFinite(values[node.A] - values[node.B]))
        {
            var (lesser, greater) = values[number] != 0 ? (node.A, node.B) : (node.B, node.A);
            KeepInOrder(copies[lesser], copies[greater]);
        }

        return node switch
        {
            { Op: Op.Constant } or { IsTruth: true } => builder.Constant(values[number]),
            { Op: Op.Select } => copies[graph.Chosen(node, values)],
            { Op: Op.Call } when MathFunctions.IsStep(node.Function) && double.IsFinite(values[number]) => StepOf(node, values[number]),
            _ when Dependence.IsKink(node) && !spared.Contains(number) => SideOf(node),
            _ => builder.Repeat(node, number, graph.ListOf(node), block: null, operand => copies[operand]),
        };
    }

    private int SideOf(Node kink)
    {
        var isAbs = kink.Function == MathFunction.Abs;
        var (first, second) = (copies[kink.A], isAbs ? builder.Negate(copies[kink.A]) : copies[kink.B]);
        var isRising = values[kink.A] <= (isAbs ? 0 : values[kink.B]);
        var (lesser, greater) = isRising ? (first, second) : (second, first);
        KeepInOrder(lesser, greater);
        return kink.Function == MathFunction.Min ? lesser : greater;
    }

    private int StepOf(Node rounding, double value)
    {
        var (below, above) = rounding.Function switch
        {
            MathFunction.Floor => (0, 1),
            MathFunction.Ceiling => (1, 0),
            MathFunction.Truncate => (value <= 0 ? 1 : 0, value >= 0 ? 1 : 0),
            _ => (0.5, 0.5),
        };
        KeepInOrder(builder.Constant(value - below), copies[rounding.A]);
        KeepInOrder(copies[rounding.A], builder.Constant(value + above));
        return builder.Constant(value);
    }

    private void KeepInOrder(int lesser, int greater) => edges.Add(builder.Subtract(lesser, greater));
}
