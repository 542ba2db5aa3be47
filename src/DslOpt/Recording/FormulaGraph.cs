using System.ComponentModel;
using DslOpt.Graphs;
using DslOpt.Modelling;
using DslOpt.Recording;

namespace DslOpt.CompilerServices;

#pragma warning disable CS1591 // Each operation is that of C#, on nodes.

/// <summary>
/// Receives the graph of a class that the generator has read whole. That needs no IL, so it starts quickly and works under NativeAOT.
/// </summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class FormulaGraph
{
    /// <summary>The check of a graph looks for designs on both sides of up to this many tests.</summary>
    private const int MostTests = 2048;

    private readonly Model model;
    private readonly GraphBuilder graph;
    private readonly Outputs outputs;
    private readonly List<int> roots = [];
    private int members;
    private int fault;
    private int doubt;

    private FormulaGraph(Model model)
    {
        (this.model, graph) = (model, new GraphBuilder(model.Axes.Length));
        outputs = new Outputs(model, graph);
    }

    internal delegate void Supplier(ReadOnlySpan<int> design, FormulaGraph graph);

    private Ranges Ranges => field ??= new Ranges(graph, slot => Outputs.BoundsOf(model.Axes[slot]));

    public int Constant(double value) => graph.Constant(value);

    public int Constant(bool truth) => truth ? graph.True : graph.False;

    /// <summary>Adding 0 turns -0 into 0.</summary>
    public int Add(int a, int b) =>
        graph.Add(a, b) is var sum && (a == graph.False || b == graph.False) ? Ranges.WithoutMinusZero(sum) : sum;

    public int Subtract(int a, int b) => graph.Subtract(a, b);

    public int Multiply(int a, int b) => graph.Multiply(a, b);

    public int Divide(int a, int b) => graph.Divide(a, b);

    public int Negate(int a) => graph.Negate(a);

    /// <summary>A least or a greatest value starts from an infinity, which is left out.</summary>
    public int Call(MathFunction function, int a, int b = -1)
    {
        var isSeed = graph.IsConstant(a, out var seed)
            && seed == (function == MathFunction.Min ? double.PositiveInfinity : double.NegativeInfinity);
        return isSeed && function is MathFunction.Min or MathFunction.Max ? b : graph.Call(function, a, b);
    }

    public int Less(int a, int b) => a == graph.False && b < graph.Inputs && Outputs.IsSwitch(model.Axes[b]) ? b : graph.Less(a, b);

    public int LessOrEqual(int a, int b) => graph.LessOrEqual(a, b);

    public int Equal(int a, int b) => graph.Equal(a, b);

    public int Not(int a) => graph.Not(a);

    public int And(int a, int b) => graph.And(a, b);

    public int Or(int a, int b) => graph.Or(a, b);

    /// <summary>A choice between numbers. Most indices are never outside their table, and then stay plain.</summary>
    public int Select(int truth, int a, int b) => Ranges.Decide(truth) is { } holds ? (holds ? a : b) : graph.Select(truth, a, b);

    /// <summary>A choice between truths.</summary>
    public int Either(int truth, int a, int b) => graph.SelectTruth(truth, a, b);

    public int Element(double[]? table, int index) => graph.Lookup(index, Array.ConvertAll(table is [_, ..] ? table : [0], graph.Constant));

    public int Element(int[]? table, int index) => Element(Array.ConvertAll(table ?? [], entry => (double)entry), index);

    /// <summary>The next objective or constraint: its value, its truth or its elements.</summary>
    public void Member(ReadOnlySpan<int> nodes)
    {
        var items = new List<(int Presence, int Node)>(nodes.Length);
        foreach (var node in nodes)
        {
            items.Add((graph.True, node));
        }

        roots.AddRange(nodes);
        outputs.Add(members++, items);
    }

    /// <summary>The truth of the designs at which the formulas mean nothing.</summary>
    /// <param name="truth">The node.</param>
    /// <param name="doubt">The truth of those at which the class does not throw but goes on, as after an overflow.</param>
    public void Fault(int truth, int doubt) => (fault, this.doubt) = (truth, doubt);

    /// <returns>Null if the class supplies none.</returns>
    internal static Reading? Read(Model model, Supplier supply)
    {
        var (own, design) = (new FormulaGraph(model), new int[model.Axes.Length]);
        for (var slot = 0; slot < design.Length; slot++)
        {
            design[slot] = own.outputs.NodeOfSlot(slot);
        }

        supply(design, own);
        if (own.members == 0)
        {
            return null;
        }

        var reading = own.outputs.Build(own.MayHold(own.fault) ? own.fault : own.graph.False, 0, [], own.Tests());
        return reading with { IsInDoubt = own.MayHold(own.doubt) };
    }

    private bool MayHold(int truth)
    {
        if (truth == graph.False)
        {
            return false;
        }

        var known = new bool?[truth + 1];
        for (var i = 0; i <= truth; i++)
        {
            var node = graph[i];
            known[i] = node.Op switch
            {
                Op.Not => !known[node.A],
                Op.And => known[node.A] & known[node.B],
                Op.Or => known[node.A] | known[node.B],
                Op.Select =>
                    known[node.A] is { } holds ? known[holds ? node.B : node.C] : known[node.B] == known[node.C] ? known[node.B] : null,
                _ => node.IsTruth || node.Op == Op.Constant ? Ranges.Decide(i, byBoundsOfReals: true) : null,
            };
        }

        return known[truth] != false;
    }

    /// <summary>Each comparison and choice, with one way on which its value counts.</summary>
    private List<(int Guard, int Truth)> Tests()
    {
        var (guards, tests) = (new int[graph.Count], new List<(int Guard, int Truth)>());
        Array.Fill(guards, -1);
        roots.ForEach(root => guards[root] = graph.True);
        for (var i = guards.Length - 1; i >= graph.Inputs && tests.Count < MostTests; i--)
        {
            var (node, guard) = (graph[i], guards[i]);
            if (guard < 0 || node.Arity == 0)
            {
                continue;
            }

            var decides = node.Op is Op.Select or Op.And or Op.Or;
            if (decides || node.Op is Op.Less or Op.LessOrEqual or Op.Equal)
            {
                tests.Add((guard, decides ? node.A : i));
            }

            Reach(node.A, guard);
            Reach(node.Arity > 1 ? node.B : -1, decides ? graph.And(guard, node.Op == Op.Or ? graph.Not(node.A) : node.A) : guard);
            Reach(node.Arity > 2 ? node.C : -1, node.Arity > 2 ? graph.And(guard, graph.Not(node.A)) : guard);
        }

        return tests;

        void Reach(int node, int guard)
        {
            if (node >= 0 && guards[node] < 0)
            {
                guards[node] = guard;
            }
        }
    }
}
