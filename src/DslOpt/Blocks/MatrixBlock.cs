using DslOpt.Graphs;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;
using static DslOpt.Blocks.Factorisations;

namespace DslOpt.Blocks;

/// <summary>A routine of Math.NET on a matrix A, and perhaps a second one B.</summary>
internal enum MatrixOperation
{
    /// <summary>A·B.</summary>
    Product,

    /// <summary>A⁻¹·B.</summary>
    SolveByLu,

    /// <summary>The same for a positive definite A, of which the lower triangle is read.</summary>
    SolveByCholesky,

    /// <summary>L and U in one matrix, and then the row that each was exchanged with.</summary>
    Lu,
    Cholesky,

    /// <summary>The thin Q, and then R.</summary>
    Qr,

    /// <summary>For a symmetric A, the eigenvalues and then the eigenvectors.</summary>
    Eigenvalues,
    SingularValues,
}

/// <summary>Runs Math.NET's own routine, so that its pivots and signs are those that the class sees. Matrices lie by columns.</summary>
/// <param name="operation">The routine.</param>
/// <param name="rows">Those of A.</param>
/// <param name="columns">Those of A, and the rows of B.</param>
/// <param name="count">The columns of B.</param>
internal sealed class MatrixBlock(MatrixOperation operation, int rows, int columns, int count) : Block
{
    /// <summary>An iteration for eigenvalues takes about as long as so many products, and so do the slopes of a factorisation.</summary>
    private const int ProductsPerIteration = 4;

    public override string Deed => operation switch
    {
        MatrixOperation.Product => "multiplies large matrices",
        MatrixOperation.SolveByLu or MatrixOperation.SolveByCholesky => "solves a linear system",
        MatrixOperation.Eigenvalues or MatrixOperation.SingularValues => "finds eigenvalues",
        _ => "factors a matrix",
    };

    /// <summary>What the routine throws, or null if it gives values that are not finite instead.</summary>
    public Type? Failure => operation switch
    {
        MatrixOperation.Cholesky => typeof(ArgumentException),
        MatrixOperation.Eigenvalues or MatrixOperation.SingularValues => typeof(NonConvergenceException),
        _ => null,
    };

    public override int Outputs => operation switch
    {
        MatrixOperation.Lu or MatrixOperation.Eigenvalues => rows * (rows + 1),
        MatrixOperation.Cholesky => rows * rows,
        MatrixOperation.Qr => (rows + columns) * columns,
        MatrixOperation.SingularValues => Math.Min(rows, columns),
        _ => rows * count,
    };

    public override long Work => (long)rows * columns * (count > 0 ? count + (columns / 3) : ProductsPerIteration * columns) / 2;

    public override long ForwardWork => (long)rows * columns * (count > 0 ? count + 1 : ProductsPerIteration * columns);

    public override Linearisation Evaluate(double[] inputs, Span<double> outputs, BlockMemory memory)
    {
        var a = First(inputs);
        var (values, slopes) = operation switch
        {
            MatrixOperation.Product => Product(a, Second(inputs)),
            MatrixOperation.SolveByLu or MatrixOperation.SolveByCholesky => Solve(a, Second(inputs), memory),
            MatrixOperation.Lu => Lu(a),
            MatrixOperation.Cholesky => Cholesky(a),
            MatrixOperation.Qr => Qr(a),
            MatrixOperation.Eigenvalues => Spectra.Eigenvalues(a),
            _ => Spectra.SingularValues(a),
        };
        values.CopyTo(outputs);
        return slopes;
    }

    private Matrix<double> First(double[] inputs) => MatrixAt(inputs, 0, rows, columns);

    private Matrix<double> Second(double[] inputs) => MatrixAt(inputs, rows * columns, columns, count);

    private (double[], Linearisation) Product(Matrix<double> a, Matrix<double> b) => (Flat(a * b), Linearisation.Of(
        change => Flat((First(change) * b) + (a * Second(change))),
        weights => MatrixAt(weights, 0, rows, count) is var pull
            ? Flat(pull.TransposeAndMultiply(b), a.TransposeThisAndMultiply(pull))
            : []));

    /// <summary>X moves by A⁻¹·(dB − dA·X).</summary>
    private (double[], Linearisation) Solve(Matrix<double> a, Matrix<double> b, BlockMemory memory)
    {
        var isSymmetric = operation == MatrixOperation.SolveByCholesky;
        if (memory.LastMatrix is not (var last, ISolver<double> factors) || factors is Cholesky<double> != isSymmetric
            || !last.AsSpan().SequenceEqual(a.AsColumnMajorArray()))
        {
            factors = isSymmetric ? a.Cholesky() : a.LU();
            memory.LastMatrix = (a.AsColumnMajorArray(), factors);
        }

        var (x, transposed) = (factors.Solve(b), isSymmetric ? factors : null);
        double[] Reverse(double[] weights)
        {
            var adjoint = (transposed ??= a.Transpose().LU()).Solve(MatrixAt(weights, 0, rows, count));
            var ofMatrix = -adjoint.TransposeAndMultiply(x);
            return Flat(isSymmetric ? Folded(ofMatrix) : ofMatrix, adjoint);
        }

        return (Flat(x), Linearisation.Of(
            change => Flat(factors.Solve(Second(change) - ((isSymmetric ? Mirrored(First(change)) : First(change)) * x))), Reverse));
    }
}
