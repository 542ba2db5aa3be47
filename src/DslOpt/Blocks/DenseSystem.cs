using DslOpt.Analysis;
using DslOpt.Graphs;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace DslOpt.Blocks;

/// <summary>A square matrix of Math.NET with its factors. A solution X moves by A⁻¹·(dB − dA·X). For one thread.</summary>
internal sealed class DenseSystem
{
    private readonly Matrix<double> matrix;
    private readonly ISolver<double> factors;
    private readonly bool isSymmetric;
    private readonly int n;

    /// <summary>Factors of the transpose, for the slopes. Math.NET's own cannot solve with it, and are several times slower.</summary>
    private readonly Lazy<DenseLu?> transposed;

    private DenseSystem(Matrix<double> matrix, bool isSymmetric)
    {
        (this.matrix, this.isSymmetric, n) = (matrix, isSymmetric, matrix.RowCount);
        factors = isSymmetric ? matrix.Cholesky() : matrix.LU();
        transposed = new(() => DenseLu.Of((isSymmetric ? Factorisations.Mirrored(matrix) : matrix).ToColumnArrays()));
    }

    /// <param name="inputs">A, and then B.</param>
    /// <param name="n">The order of A.</param>
    /// <param name="isSymmetric">Only its lower triangle is read.</param>
    public static (double[] Values, Linearisation Slopes) Solve(double[] inputs, int n, bool isSymmetric)
    {
        var system = Recent<DenseSystem>.Factors;
        if (system?.isSymmetric != isSymmetric || !inputs.AsSpan(0, n * n).SequenceEqual(system.matrix.AsColumnMajorArray()))
        {
            system = Recent<DenseSystem>.Keep(new(Factorisations.MatrixAt(inputs, 0, n, n), isSymmetric));
        }

        var x = system.factors.Solve(Factorisations.MatrixAt(inputs, n * n, n, (inputs.Length / n) - n)).AsColumnMajorArray();
        return (x, Linearisation.Of(change => system.Forward(change, x), weights => system.Reverse(weights, x)));
    }

    private double[] Forward(double[] change, double[] x)
    {
        var ofMatrix = isSymmetric ? Factorisations.Flat(Factorisations.Mirrored(Factorisations.MatrixAt(change, 0, n, n))) : change;
        var moves = new double[x.Length];
        for (var first = 0; first < x.Length; first += n)
        {
            var push = change.AsSpan((n * n) + first, n).ToArray();
            for (var column = 0; column < n; column++)
            {
                Dense.Add(push, -x[first + column], ofMatrix.AsSpan(column * n, n));
            }

            (transposed.Value?.SolveTransposed(push) ?? Array.ConvertAll(push, _ => double.NaN)).CopyTo(moves, first);
        }

        return moves;
    }

    private double[] Reverse(double[] weights, double[] x)
    {
        var gradient = new double[(n * n) + x.Length];
        for (var first = 0; first < x.Length; first += n)
        {
            var adjoint = transposed.Value?.Solve(weights[first..(first + n)]) ?? [.. Enumerable.Repeat(double.NaN, n)];
            adjoint.CopyTo(gradient, (n * n) + first);
            for (var column = 0; column < n; column++)
            {
                Dense.Add(gradient.AsSpan(column * n, n), -x[first + column], adjoint);
            }
        }

        if (isSymmetric)
        {
            Factorisations.Flat(Factorisations.Folded(Factorisations.MatrixAt(gradient, 0, n, n))).CopyTo(gradient, 0);
        }

        return gradient;
    }
}
