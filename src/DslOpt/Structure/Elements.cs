using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Structure;

/// <summary>
/// Values, sparse gradients and the Hessian of a graph whose nodes each depend on few variables. Gradients go forwards. One sweep back
/// then gives each node's weight in the whole, and the Hessian is the sum of each operation's own curvature times that weight.
/// </summary>
internal sealed class Elements
{
    /// <summary>More entries than this, in the gradients or in the products of them, would take over a gigabyte.</summary>
    private const int MostEntries = 60_000_000;

    private readonly Graph graph;
    private readonly Step[] steps;
    private readonly double[] gradients;

    /// <summary>For each step with two varying operands, where their gradients' entries go in its own.</summary>
    private readonly int[] merges;

    /// <summary>For each product of two gradient entries, in the order of the sweep back, its place in the Hessian.</summary>
    private readonly int[] products;

    private Elements(Graph graph, Step[] steps, SparsePattern supports, int[] merges)
    {
        this.graph = graph;
        this.steps = steps;
        this.merges = merges;
        Supports = supports;
        Values = new double[graph.Nodes.Length];
        Weights = new double[graph.Nodes.Length];
        gradients = new double[supports.Indices.Length];
        gradients.AsSpan(0, graph.Inputs).Fill(1);
        HessianPattern = ListProducts(out products);
    }

    /// <summary>Which second derivatives an operation has, along its varying operands P and Q.</summary>
    [Flags]
    private enum Bend : byte
    {
        PP = 1,
        PQ = 2,
        QQ = 4,
    }

    /// <summary>The variables of each node, in ascending order.</summary>
    public SparsePattern Supports { get; }

    /// <summary>The lower triangle, by rows.</summary>
    public SparsePattern HessianPattern { get; }

    public double[] Values { get; }

    /// <summary>Laid out as <see cref="Supports"/>.</summary>
    public double[] Gradients => gradients;

    /// <summary>Each node's factor in the function whose Hessian is wanted. <see cref="WriteHessian"/> uses them up.</summary>
    public double[] Weights { get; }

    /// <summary>No operation has a corner or a jump.</summary>
    public bool IsSmooth => !Array.Exists(graph.Nodes, node => node.Op > Op.Call || (node.Op == Op.Call && !IsCurved(node.Function)));

    /// <returns>Null if the nodes depend on too many variables.</returns>
    [MethodImpl(Jit.Kernel)]
    public static Elements? Of(Graph graph)
    {
        var nodes = graph.Nodes;
        var starts = new int[nodes.Length + 1];
        var (variables, merges) = (new List<int>(2 * nodes.Length), new List<int>(nodes.Length));
        var steps = new List<Step>(nodes.Length - graph.Inputs);
        var products = 0L;
        for (var i = 0; i < nodes.Length; i++)
        {
            if (i < graph.Inputs)
            {
                variables.Add(i);
            }
            else if (StepOf(i, nodes[i], starts) is { } step)
            {
                steps.Add(step);
                Unite(step, starts, variables, merges);
                var width = variables.Count - starts[i];
                products += step.Bends == 0 ? 0 : (long)width * width;
            }

            starts[i + 1] = variables.Count;
            if (variables.Count > MostEntries || products > MostEntries)
            {
                return null;
            }
        }

        return new Elements(graph, [.. steps], new SparsePattern(starts, [.. variables]), [.. merges]);
    }

    public void Evaluate(ReadOnlySpan<double> point) => graph.Evaluate(point, Values);

    /// <summary>At the point last evaluated. A slope that is not finite, as of a root at 0, counts as 0.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Differentiate()
    {
        var (starts, all, places) = (Supports.Starts, gradients, merges);
        var merge = 0;
        foreach (ref var step in steps.AsSpan())
        {
            SetSlopes(ref step);
            var own = starts[step.Node];
            if (step.Q < 0)
            {
                for (var from = starts[step.P]; from < starts[step.P + 1]; from++)
                {
                    all[own++] = step.AlongP * all[from];
                }

                continue;
            }

            for (; own < starts[step.Node + 1]; own++)
            {
                all[own] = 0;
            }

            for (var from = starts[step.P]; from < starts[step.P + 1]; from++)
            {
                all[places[merge++]] = step.AlongP * all[from];
            }

            for (var from = starts[step.Q]; from < starts[step.Q + 1]; from++)
            {
                all[places[merge++]] += step.AlongQ * all[from];
            }
        }
    }

    /// <summary>At the point last differentiated.</summary>
    [MethodImpl(Jit.Kernel)]
    public void WriteHessian(double[] hessian)
    {
        Array.Clear(hessian);
        var weights = Weights;
        var product = 0;
        for (var s = steps.Length - 1; s >= 0; s--)
        {
            ref readonly var step = ref steps[s];
            var weight = weights[step.Node];
            weights[step.P] += weight * step.AlongP;
            if (step.Q >= 0)
            {
                weights[step.Q] += weight * step.AlongQ;
            }

            if (step.Bends == 0)
            {
                continue;
            }

            var (pp, pq, qq) = CurvaturesOf(step);
            product = (step.Bends & Bend.PP) != 0 ? AddSquare(hessian, product, step.P, OrZero(weight * pp)) : product;
            product = (step.Bends & Bend.PQ) != 0 ? AddCross(hessian, product, step.P, step.Q, OrZero(weight * pq)) : product;
            product = (step.Bends & Bend.QQ) != 0 ? AddSquare(hessian, product, step.Q, OrZero(weight * qq)) : product;
        }

        Array.Clear(weights);
    }

    private static bool IsCurved(MathFunction function) =>
        !MathFunctions.IsKink(function) && !MathFunctions.IsStep(function) && function != MathFunction.Remainder;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double OrZero(double value) => double.IsFinite(value) ? value : 0;

    /// <returns>Null for a node without slopes.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Step? StepOf(int number, in Node node, int[] starts)
    {
        if (node.Op is Op.Constant or Op.Lookup || node.IsTruth || (node.Op == Op.Call && MathFunctions.IsStep(node.Function)))
        {
            return null;
        }

        var (a, b) = node.Op == Op.Select ? (node.B, node.C) : (node.A, node.B);
        var aVaries = starts[a + 1] > starts[a];
        var bVaries = b >= 0 && starts[b + 1] > starts[b];
        var bends = node.Op switch
        {
            Op.Multiply => Bend.PQ,
            Op.Divide => Bend.PQ | Bend.QQ,
            Op.Square => Bend.PP,
            Op.Call when IsCurved(node.Function) => Bend.PP | Bend.PQ | Bend.QQ,
            _ => default,
        };
        return (aVaries, bVaries) switch
        {
            (true, true) => new Step { Node = number, P = a, Q = b, Bends = bends },
            (true, false) => new Step { Node = number, P = a, Q = -1, Bends = bends & Bend.PP },
            (false, true) => new Step { Node = number, P = b, Q = -1, Bends = (bends & Bend.QQ) != 0 ? Bend.PP : 0, IsSwapped = true },
            _ => null,
        };
    }

    [MethodImpl(Jit.Kernel)]
    private static void Unite(in Step step, int[] starts, List<int> variables, List<int> merges)
    {
        var (p, pEnd) = (starts[step.P], starts[step.P + 1]);
        if (step.Q < 0)
        {
            while (p < pEnd)
            {
                variables.Add(variables[p++]);
            }

            return;
        }

        var (q, qEnd) = (starts[step.Q], starts[step.Q + 1]);
        var (ofP, ofQ) = (merges.Count, merges.Count + pEnd - p);
        CollectionsMarshal.SetCount(merges, ofQ + qEnd - q);
        while (p < pEnd || q < qEnd)
        {
            var fromP = p < pEnd ? variables[p] : int.MaxValue;
            var fromQ = q < qEnd ? variables[q] : int.MaxValue;
            if (fromP <= fromQ)
            {
                merges[ofP++] = variables.Count;
                p++;
            }

            if (fromQ <= fromP)
            {
                merges[ofQ++] = variables.Count;
                q++;
            }

            variables.Add(Math.Min(fromP, fromQ));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void SetSlopes(ref Step step)
    {
        ref readonly var node = ref graph.Nodes[step.Node];
        var a = Values[node.A];
        var b = node.B < 0 ? 0 : Values[node.B];
        var (alongA, alongB) = node.Op switch
        {
            Op.Select => a != 0 ? (1.0, 0.0) : (0.0, 1.0),
            Op.Call when step.Q < 0 && !step.IsSwapped => (MathFunctions.FirstSlope(node.Function, a, b, Values[step.Node]), 0),
            _ => node.Slopes(a, b, Values[step.Node]),
        };
        step.AlongP = OrZero(step.IsSwapped ? alongB : alongA);
        step.AlongQ = OrZero(alongB);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private (double PP, double PQ, double QQ) CurvaturesOf(in Step step)
    {
        ref readonly var node = ref graph.Nodes[step.Node];
        if (node.Op is Op.Multiply or Op.Square)
        {
            return (2, 1, 0);
        }

        var (a, b) = (Values[node.A], node.B < 0 ? 0 : Values[node.B]);
        var value = Values[step.Node];
        var first = node.Op == Op.Call && !step.IsSwapped ? MathFunctions.FirstCurvature(node.Function, a, b, value, step.AlongP) : 0;
        if (step.Q < 0 && !step.IsSwapped)
        {
            return (first, 0, 0);
        }

        var (mixed, second) = node.Op == Op.Divide
            ? (-1 / (b * b), 2 * value / (b * b))
            : MathFunctions.SecondCurvatures(node.Function, a, b, value);
        return step.IsSwapped ? (second, 0, 0) : (first, mixed, second);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AddSquare(double[] hessian, int product, int node, double factor)
    {
        var (first, end) = (Supports.Starts[node], Supports.Starts[node + 1]);
        for (var i = first; i < end; i++)
        {
            var scaled = factor * gradients[i];
            for (var j = first; j <= i; j++)
            {
                hessian[products[product++]] += scaled * gradients[j];
            }
        }

        return product;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int AddCross(double[] hessian, int product, int p, int q, double factor)
    {
        var (starts, variables) = (Supports.Starts, Supports.Indices);
        for (var i = starts[p]; i < starts[p + 1]; i++)
        {
            var scaled = factor * gradients[i];
            for (var j = starts[q]; j < starts[q + 1]; j++)
            {
                // The product and its mirror image meet on the diagonal.
                hessian[products[product++]] += (variables[i] == variables[j] ? 2 * scaled : scaled) * gradients[j];
            }
        }

        return product;
    }

    [MethodImpl(Jit.Kernel)]
    private SparsePattern ListProducts(out int[] places)
    {
        var (rows, columns) = (new List<int>(2 * steps.Length), new List<int>(2 * steps.Length));
        for (var s = steps.Length - 1; s >= 0; s--)
        {
            for (var bend = Bend.PP; bend <= steps[s].Bends; bend = (Bend)((int)bend << 1))
            {
                if ((steps[s].Bends & bend) == 0)
                {
                    continue;
                }

                var left = Supports[bend == Bend.QQ ? steps[s].Q : steps[s].P];
                for (var i = 0; i < left.Length; i++)
                {
                    foreach (var other in bend == Bend.PQ ? Supports[steps[s].Q] : left[..(i + 1)])
                    {
                        rows.Add(Math.Max(left[i], other));
                        columns.Add(Math.Min(left[i], other));
                    }
                }
            }
        }

        var size = graph.Inputs;
        return SparsePattern.Of(size, size, CollectionsMarshal.AsSpan(rows), CollectionsMarshal.AsSpan(columns), out places);
    }

    /// <summary>A node with slopes. P is an operand that varies, and Q is the other if that varies too, else -1.</summary>
    private struct Step
    {
        public int Node, P, Q;
        public Bend Bends;

        /// <summary>P is the second operand.</summary>
        public bool IsSwapped;
        public double AlongP, AlongQ;
    }
}
