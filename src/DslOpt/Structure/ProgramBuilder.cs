using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Structure;

/// <summary>
/// Takes the cost and each row apart into a constant and multiples of variables and elements. A maximum that is pushed down, or a
/// minimum that is pushed up, becomes a variable with a row for each side, which leaves a smooth problem with the same optimum.
/// So does a <see cref="LiftedNorm"/>.
/// </summary>
internal sealed class ProgramBuilder
{
    private const int None = -1;

    private readonly Graph graph;
    private readonly Dependence dependence;
    private readonly bool mayAddVariables;

    /// <summary>The node that each variable stands for, and back again.</summary>
    private readonly List<int> nodeOfVariable = [];
    private readonly int[] variableOfNode;
    private readonly Dictionary<int, int> variableOfKink = [];
    private readonly Queue<int> openKinks = [];
    private readonly Dictionary<int, LiftedNorm> norms = [];
    private readonly List<(int Square, int Variable)> quotients = [];
    private readonly Stack<(int Node, double Factor)> pending = [];

    // A term's source is a variable, or the complement of an element's node. The norms' quotients are numbered on from the nodes.
    private readonly List<int> termStarts = [0], sources = [];
    private readonly List<double> factors = [];
    private readonly List<ProgramRow> rows = [];
    private readonly List<(int Node, int FirstRow)> kinks = [];
    private double constant;
    private bool isAffine = true;

    private ProgramBuilder(Graph graph, Dependence dependence, bool mayAddVariables)
    {
        this.graph = graph;
        this.dependence = dependence;
        this.mayAddVariables = mayAddVariables;
        variableOfNode = new int[graph.Nodes.Length];
        Array.Fill(variableOfNode, None);
    }

    /// <inheritdoc cref="SparseProgram.Of"/>
    public static SparseProgram? Build(RecordedModel model, double[] weights, double[] lower, double[] upper, bool mayAddVariables)
    {
        var roots = new (int Node, Push Push)[weights.Length + model.Rows.Length];
        for (var k = 0; k < weights.Length; k++)
        {
            roots[k] = (model.Objectives[k], Push.Down.Times(weights[k]));
        }

        for (var i = 0; i < model.Rows.Length; i++)
        {
            var (node, least, most) = RowOf(model.Graph, model.Rows[i]);
            roots[weights.Length + i] = (node, PushWithin(least, most));
        }

        var builder = new ProgramBuilder(model.Graph, new Dependence(model.Graph, roots, lower, upper, mayAddVariables), mayAddVariables);
        var slots = builder.AddVariables();
        builder.AddRows(model, weights);
        return builder.Finish(slots, lower, upper);
    }

    /// <summary>The range that a row's limits allow. The default tolerance of an equality is not part of it.</summary>
    public static (double Lower, double Upper) RangeOf(Limit[] limits)
    {
        var (lower, upper) = (double.NegativeInfinity, double.PositiveInfinity);
        foreach (var limit in limits)
        {
            (lower, upper) = limit.Sign > 0 ? (limit.Edge, upper) : (lower, limit.Edge);
        }

        return (lower, upper);
    }

    /// <summary>The node of a row as solvers see it, and its range.</summary>
    public static (int Node, double Lower, double Upper) RowOf(Graph graph, in RecordedRow row)
    {
        var (lower, upper) = RangeOf(row.Limits);
        return EqualityRules.DifferenceOf(graph, row) is >= 0 and var difference ? (difference, 0, 0) : (row.Value, lower, upper);
    }

    private static Push PushWithin(double lower, double upper) =>
        (double.IsFinite(upper) ? Push.Down : Push.None) | (double.IsFinite(lower) ? Push.Up : Push.None);

    /// <returns>How many of them are slots.</returns>
    private int AddVariables()
    {
        for (var slot = 0; slot < graph.Inputs; slot++)
        {
            if (dependence[slot] == Role.Variable)
            {
                variableOfNode[slot] = AddVariable(slot);
            }
        }

        var slots = nodeOfVariable.Count;
        foreach (var (node, _) in dependence.Lifted)
        {
            variableOfNode[node] = AddVariable(node);
        }

        return slots;
    }

    private int AddVariable(int node)
    {
        nodeOfVariable.Add(node);
        return nodeOfVariable.Count - 1;
    }

    [MethodImpl(Jit.Kernel)]
    private void AddRows(RecordedModel model, double[] weights)
    {
        for (var k = 0; k < weights.Length; k++)
        {
            pending.Push((model.Objectives[k], weights[k]));
        }

        EndRow(double.NegativeInfinity, double.PositiveInfinity, Push.Down, None);
        foreach (var row in model.Rows)
        {
            var (node, lower, upper) = RowOf(graph, row);
            pending.Push((node, 1));
            EndRow(lower, upper, PushWithin(lower, upper), node);
        }

        foreach (var (node, definition) in dependence.Lifted)
        {
            if (definition == Role.Variable)
            {
                variableOfKink[node] = variableOfNode[node];
                openKinks.Enqueue(node);
                continue;
            }

            AddTerm(variableOfNode[node], -1);
            if (definition == Role.Linear)
            {
                TakeApart(graph.Nodes[node], 1);
            }
            else
            {
                AddTerm(~node, 1);
                isAffine = false;
            }

            EndRow(0, 0, Push.Both, None);
        }

        while (openKinks.TryDequeue(out var kink))
        {
            var node = graph.Nodes[kink];
            var sign = node.Function == MathFunction.Min ? -1 : 1;
            kinks.Add((kink, rows.Count));
            AddSide(kink, node.A, sign, sign);
            AddSide(kink, node.B < 0 ? node.A : node.B, node.B < 0 ? -1 : sign, sign);
        }
    }

    private void AddSide(int kink, int operand, double factor, double sign)
    {
        AddTerm(variableOfKink[kink], -sign);
        pending.Push((operand, factor));
        EndRow(double.NegativeInfinity, 0, Push.Down, None);
    }

    /// <summary>Turns what is pending into a row.</summary>
    [MethodImpl(Jit.Kernel)]
    private void EndRow(double lower, double upper, Push push, int root)
    {
        while (pending.TryPop(out var term))
        {
            var node = dependence.Resolve(term.Node);
            switch (dependence[node])
            {
                case Role.Constant:
                    constant += term.Factor * dependence.Values[node];
                    break;
                case Role.Variable:
                    AddTerm(variableOfNode[node], term.Factor);
                    break;
                case Role.Linear:
                    TakeApart(graph.Nodes[node], term.Factor);
                    break;
                default:
                    AddElement(node, term.Factor, push);
                    break;
            }
        }

        rows.Add(new ProgramRow(lower, upper, constant, isAffine, root));
        termStarts.Add(sources.Count);
        constant = 0;
        isAffine = true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void TakeApart(in Node node, double factor)
    {
        var (first, second) = dependence.TermsOf(node);
        pending.Push((first.Node, factor * first.Factor));
        if (second.Node >= 0)
        {
            pending.Push((second.Node, factor * second.Factor));
        }
    }

    private void AddElement(int number, double factor, Push push)
    {
        var own = mayAddVariables && factor != 0 ? push.Times(factor) : Push.Both;
        if (own == Push.Down && NormAt(number) is { } norm)
        {
            AddNorm(norm, factor);
            return;
        }

        var node = graph.Nodes[number];
        if (!Dependence.IsKink(node) || own != (node.Function == MathFunction.Min ? Push.Up : Push.Down))
        {
            AddTerm(~number, factor);
            isAffine &= dependence.IsAffine(number);
            return;
        }

        if (!variableOfKink.TryGetValue(number, out var variable))
        {
            variable = variableOfKink[number] = AddVariable(number);
            openKinks.Enqueue(number);
        }

        AddTerm(variable, factor);
    }

    private LiftedNorm? NormAt(int number)
    {
        if (!norms.TryGetValue(number, out var norm) && LiftedNorm.SquaresOf(graph, dependence, number) is { } squares)
        {
            norm = norms[number] = new(number, squares, AddVariable(number), quotients.Count);
            foreach (var (square, _) in squares)
            {
                quotients.Add((square, norm.Variable));
            }
        }

        return norm;
    }

    private void AddNorm(LiftedNorm norm, double factor)
    {
        for (var k = 0; k < norm.Squares.Count; k++)
        {
            AddTerm(~(graph.Nodes.Length + norm.FirstQuotient + k), factor * norm.Squares[k].Factor / 2);
        }

        AddTerm(norm.Variable, factor / 2);
        isAffine = false;
    }

    private void AddTerm(int source, double factor)
    {
        sources.Add(source);
        factors.Add(factor);
    }

    private SparseProgram? Finish(int slots, double[] lower, double[] upper)
    {
        var terms = CollectionsMarshal.AsSpan(sources);
        var compact = new ElementGraph(graph, dependence, variableOfNode, nodeOfVariable.Count, quotients).Extract(terms);
        if (compact is null || Elements.Of(compact) is not { } elements)
        {
            return null;
        }

        var variables = new ProgramVariables(graph, [.. nodeOfVariable], slots, lower, upper, [.. norms.Values]);
        return new SparseProgram(variables, [.. rows], new SparsePattern([.. termStarts], [.. sources]), [.. factors], elements)
        {
            Kinks = kinks,
        };
    }
}
