using DslOpt.Graphs;
using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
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
        var (values, slopes) = operation switch
        {
            MatrixOperation.Product => Product(First(inputs), Second(inputs)),
            MatrixOperation.SolveByLu => DenseSystem.Solve(inputs, rows, isSymmetric: false),
            MatrixOperation.SolveByCholesky => DenseSystem.Solve(inputs, rows, isSymmetric: true),
            MatrixOperation.Lu => Lu(First(inputs)),
            MatrixOperation.Cholesky => Cholesky(First(inputs)),
            MatrixOperation.Qr => Qr(First(inputs)),
            MatrixOperation.Eigenvalues => Spectra.Eigenvalues(First(inputs)),
            _ => Spectra.SingularValues(First(inputs)),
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
}
