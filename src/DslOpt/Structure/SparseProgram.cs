using System.Runtime.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Structure;

/// <summary>A function of a program, which must lie within a range.</summary>
/// <param name="Lower">The least value allowed.</param>
/// <param name="Upper">The greatest.</param>
/// <param name="Constant">What is added to its terms.</param>
/// <param name="IsAffine">Its slopes are the same everywhere.</param>
/// <param name="Root">The recorded node that it computes, or -1.</param>
internal readonly record struct ProgramRow(double Lower, double Upper, double Constant, bool IsAffine, int Root);

/// <summary>
/// A recorded model as a sparse nonlinear program. Row 0 is the cost, the recorded rows follow in order, and the rest define variables
/// that were added. It holds the values at one point, so each thread needs its own.
/// </summary>
internal sealed class SparseProgram
{
    public const int CostRow = 0;

    private readonly SparsePattern terms;
    private readonly double[] factors;
    private readonly Elements elements;

    /// <summary>The place in the Jacobian of each entry of each term's gradient.</summary>
    private readonly int[] places;

    [MethodImpl(Jit.Kernel)]
    public SparseProgram(ProgramVariables variables, ProgramRow[] rows, SparsePattern terms, double[] factors, Elements elements)
    {
        Variables = variables;
        Rows = rows;
        this.terms = terms;
        this.factors = factors;
        this.elements = elements;
        var count = 0;
        foreach (var node in terms.Indices)
        {
            count += elements.Supports[node].Length;
        }

        var (rowOf, variableOf) = (new int[count], new int[count]);
        for (int row = 0, entry = 0; row < rows.Length; row++)
        {
            foreach (var node in terms[row])
            {
                foreach (var variable in elements.Supports[node])
                {
                    (rowOf[entry], variableOf[entry]) = (row, variable);
                    entry++;
                }
            }
        }

        JacobianPattern = SparsePattern.Of(rows.Length, variables.Count, rowOf, variableOf, out places);
        Values = new double[rows.Length];
        Jacobian = new double[JacobianPattern.Indices.Length];
        Hessian = new double[HessianPattern.Indices.Length];
    }

    public ProgramVariables Variables { get; }

    public ProgramRow[] Rows { get; }

    /// <summary>By rows, the cost's included.</summary>
    public SparsePattern JacobianPattern { get; }

    /// <summary>The lower triangle, by rows.</summary>
    public SparsePattern HessianPattern => elements.HessianPattern;

    public double[] Values { get; }

    public double[] Jacobian { get; }

    public double[] Hessian { get; }

    /// <summary>No corner or jump is left in it.</summary>
    public bool IsSmooth => elements.IsSmooth;

    /// <summary>About how many operations its derivatives take.</summary>
    public long Work => elements.Gradients.Length + places.Length + Hessian.Length;

    /// <summary>Each maximum or minimum that became a variable, and the first of its two rows.</summary>
    public required IReadOnlyList<(int Node, int FirstRow)> Kinks { get; init; }

    /// <summary>The program of a model whose members were all read.</summary>
    /// <param name="model">The formulas.</param>
    /// <param name="weights">The cost is the sum of these times the objectives. None leaves it 0.</param>
    /// <param name="lower">The least value of each slot, which may be infinite.</param>
    /// <param name="upper">The greatest. A slot whose bounds are equal is a constant, and any other is real.</param>
    /// <param name="mayAddVariables">Whether to add variables that keep it sparse and smooth.</param>
    /// <returns>Null if it has no sparse derivatives of a size that memory could hold.</returns>
    public static SparseProgram? Of(RecordedModel model, double[] weights, double[] lower, double[] upper, bool mayAddVariables = true) =>
        ProgramBuilder.Build(model, weights, lower, upper, mayAddVariables);

    /// <summary>Fills <see cref="Values"/>.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Evaluate(ReadOnlySpan<double> point)
    {
        elements.Evaluate(point);
        var (starts, nodes, values) = (terms.Starts, terms.Indices, elements.Values);
        for (var row = 0; row < Rows.Length; row++)
        {
            var sum = 0.0;
            for (var term = starts[row]; term < starts[row + 1]; term++)
            {
                sum += factors[term] * values[nodes[term]];
            }

            Values[row] = sum + Rows[row].Constant;
        }
    }

    /// <summary>Fills <see cref="Jacobian"/> at the point last evaluated.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Differentiate()
    {
        elements.Differentiate();
        var (jacobian, nodes) = (Jacobian, terms.Indices);
        var (starts, gradients) = (elements.Supports.Starts, elements.Gradients);
        Array.Clear(jacobian);
        for (int term = 0, entry = 0; term < nodes.Length; term++)
        {
            for (var from = starts[nodes[term]]; from < starts[nodes[term] + 1]; from++)
            {
                jacobian[places[entry++]] += factors[term] * gradients[from];
            }
        }
    }

    /// <summary>Fills <see cref="Hessian"/> with that of a weighted sum of the rows, at the point last differentiated.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Curve(ReadOnlySpan<double> rowWeights)
    {
        var (starts, nodes, weights) = (terms.Starts, terms.Indices, elements.Weights);
        for (var row = 0; row < Rows.Length; row++)
        {
            for (var term = starts[row]; term < starts[row + 1] && !Rows[row].IsAffine; term++)
            {
                weights[nodes[term]] += rowWeights[row] * factors[term];
            }
        }

        elements.WriteHessian(Hessian);
    }
}

/// <summary>A program's variables: the slots that are free, then nodes that were given a variable.</summary>
internal sealed class ProgramVariables(Graph graph, int[] nodes, int slots, double[] lower, double[] upper, LiftedNorm[] norms)
{
    private readonly HashSet<int> ofNorms = [.. Array.ConvertAll(norms, norm => norm.Variable)];

    public int Count => nodes.Length;

    /// <summary>How many of them are slots.</summary>
    public int Slots => slots;

    public int SlotOf(int variable) => nodes[variable];

    public LiftedNorm[] Norms => norms;

    public double LowerOf(int variable) =>
        variable < slots ? lower[nodes[variable]] : ofNorms.Contains(variable) ? 0 : double.NegativeInfinity;

    public double UpperOf(int variable) => variable < slots ? upper[nodes[variable]] : double.PositiveInfinity;

    public double[] DesignAt(ReadOnlySpan<double> point)
    {
        double[] design = [.. lower];
        for (var variable = 0; variable < slots; variable++)
        {
            design[nodes[variable]] = Math.Clamp(point[variable], LowerOf(variable), UpperOf(variable));
        }

        return design;
    }

    /// <summary>Gives the added variables the values that the slots among the variables imply.</summary>
    public void Complete(Span<double> point)
    {
        if (slots == Count)
        {
            return;
        }

        var values = new double[graph.Nodes.Length];
        graph.Evaluate(DesignAt(point), values);
        for (var variable = slots; variable < Count; variable++)
        {
            point[variable] = double.IsFinite(values[nodes[variable]]) ? values[nodes[variable]] : 0;
        }
    }
}
