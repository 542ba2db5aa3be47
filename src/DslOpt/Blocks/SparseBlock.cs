using System.Runtime.CompilerServices;
using DslOpt.Analysis;
using DslOpt.Graphs;

namespace DslOpt.Blocks;

/// <summary>
/// The solution of a <see cref="SymmetricSystem"/>, which moves by K⁻¹·(df − dK·x). Its inputs are the right side, the lower triangle
/// and, unless the same nodes make both, the upper one.
/// </summary>
internal sealed class SparseBlock(SymmetricPattern pattern, bool isMirrored) : Block
{
    /// <summary>The factorisation does so many of its operations in the time of one node.</summary>
    private const int OperationsPerNode = 8;

    private readonly int size = pattern.Size, entries = pattern.Rows.Length;

    public override string Deed => "solves a linear system";

    public override int Outputs => size;

    public override long Work => (long)(pattern.Ordered.Work / OperationsPerNode) + (2 * ForwardWork);

    public override long ForwardWork => pattern.Ordered.Offsets[^1] + entries;

    private int FirstAbove => isMirrored ? size : size + entries;

    public override Linearisation Evaluate(double[] inputs, Span<double> outputs, BlockMemory memory)
    {
        var factors = SymmetricFactors.Of(pattern, inputs.AsMemory(size, entries), inputs.AsMemory(FirstAbove, entries));
        var solution = factors.Solve(inputs.AsSpan(0, size));
        solution.CopyTo(outputs);
        return Linearisation.Of(
            change => SolveOrNaN(factors, Push(change, solution)), weights => Pull(SolveOrNaN(factors, weights), solution));
    }

    private static double[] SolveOrNaN(SymmetricFactors factors, double[] right)
    {
        try
        {
            return factors.Solve(right);
        }
        catch (AnalysisException)
        {
            return Array.ConvertAll(right, _ => double.NaN);
        }
    }

    [MethodImpl(Jit.Kernel)]
    private double[] Push(double[] change, double[] x)
    {
        var (push, rows, columns, firstAbove) = (change[..size], pattern.Rows, pattern.Columns, FirstAbove);
        for (var k = 0; k < entries; k++)
        {
            var own = (change[size + k] + change[firstAbove + k]) / 2;
            push[rows[k]] -= own * x[columns[k]];
            push[columns[k]] -= k < size ? 0 : own * x[rows[k]];
        }

        return push;
    }

    [MethodImpl(Jit.Kernel)]
    private double[] Pull(double[] adjoint, double[] x)
    {
        var (gradient, rows, columns, firstAbove) = (new double[FirstAbove + entries], pattern.Rows, pattern.Columns, FirstAbove);
        adjoint.CopyTo(gradient, 0);
        for (var k = 0; k < entries; k++)
        {
            var half = ((adjoint[rows[k]] * x[columns[k]]) + (k < size ? 0 : adjoint[columns[k]] * x[rows[k]])) / 2;
            gradient[size + k] -= half;
            gradient[firstAbove + k] -= half;
        }

        return gradient;
    }
}
