using DslOpt.Graphs;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Providers.LinearAlgebra;

namespace DslOpt.Blocks;

/// <summary>
/// Factors with their slopes, which follow from differentiating the product and sorting the result into its triangles. Each reverse rule
/// is the transpose of the forward one above it.
/// </summary>
internal static class Factorisations
{
    public static Matrix<double> MatrixAt(double[] values, int first, int rows, int columns) =>
        Matrix<double>.Build.Dense(rows, columns, values[first..(first + (rows * columns))]);

    public static double[] Flat(Matrix<double> first, Matrix<double>? second = null) =>
        second is null ? first.ToColumnMajorArray() : [.. first.AsColumnMajorArray(), .. second.AsColumnMajorArray()];

    /// <summary>The symmetric matrix with the same lower triangle.</summary>
    public static Matrix<double> Mirrored(Matrix<double> a) => a.MapIndexed((i, j, entry) => i >= j ? entry : a[j, i], Zeros.Include);

    /// <summary>The transpose of <see cref="Mirrored"/>.</summary>
    public static Matrix<double> Folded(Matrix<double> a) =>
        a.MapIndexed((i, j, entry) => i > j ? entry + a[j, i] : i == j ? entry : 0, Zeros.Include);

    public static (double[] Values, Linearisation Slopes) Lu(Matrix<double> a)
    {
        var n = a.RowCount;
        var (packed, pivots) = (a.Clone(), new int[n]);
        ManagedLinearAlgebraProvider.Instance.LUFactor(packed.AsColumnMajorArray(), n, pivots);
        var (l, u) = (Below(packed) + Matrix<double>.Build.DenseIdentity(n), packed - Below(packed));

        // P·A = L·U, so L⁻¹·P = U·A⁻¹.
        var inverses = new Lazy<(Matrix<double> Left, Matrix<double> Right)>(() => (u * a.Inverse(), u.Inverse()));
        double[] Forward(double[] change)
        {
            var inner = inverses.Value.Left * MatrixAt(change, 0, n, n) * inverses.Value.Right;
            return [.. Flat((l * Below(inner)) + ((inner - Below(inner)) * u)), .. new double[n]];
        }

        double[] Reverse(double[] weights)
        {
            var pull = MatrixAt(weights, 0, n, n);
            var upper = (pull - Below(pull)).TransposeAndMultiply(u);
            var inner = Below(l.TransposeThisAndMultiply(Below(pull))) + upper - Below(upper);
            return Flat(inverses.Value.Left.TransposeThisAndMultiply(inner).TransposeAndMultiply(inverses.Value.Right));
        }

        return ([.. Flat(packed), .. pivots], Linearisation.Of(Forward, Reverse));
    }

    public static (double[] Values, Linearisation Slopes) Cholesky(Matrix<double> a)
    {
        static Matrix<double> LowerHalf(Matrix<double> m) =>
            m.MapIndexed((i, j, entry) => i > j ? entry : i == j ? entry / 2 : 0, Zeros.Include);

        var (n, l) = (a.RowCount, a.Cholesky().Factor);
        var inverse = new Lazy<Matrix<double>>(l.Inverse);
        return (Flat(l), Linearisation.Of(
            change => Flat(l * LowerHalf((inverse.Value * Mirrored(MatrixAt(change, 0, n, n))).TransposeAndMultiply(inverse.Value))),
            weights => Flat(Folded(
                inverse.Value.TransposeThisAndMultiply(
                    LowerHalf(l.TransposeThisAndMultiply(MatrixAt(weights, 0, n, n)))) * inverse.Value))));
    }

    public static (double[] Values, Linearisation Slopes) Qr(Matrix<double> a)
    {
        var (m, n) = (a.RowCount, a.ColumnCount);
        var (q, r) = (a.Clone(), Matrix<double>.Build.Dense(n, n));
        ManagedLinearAlgebraProvider.Instance.ThinQRFactor(q.AsColumnMajorArray(), m, n, r.AsColumnMajorArray(), new double[n]);
        var inverse = new Lazy<Matrix<double>>(r.Inverse);
        double[] Forward(double[] change)
        {
            var scaled = MatrixAt(change, 0, m, n) * inverse.Value;
            var upper = Folded(scaled.TransposeThisAndMultiply(q)).Transpose();
            return Flat(scaled - (q * upper), upper * r);
        }

        double[] Reverse(double[] weights)
        {
            var (ofQ, ofR) = (MatrixAt(weights, 0, m, n), MatrixAt(weights, m * n, n, n));
            var ofUpper = ofR.TransposeAndMultiply(r) - q.TransposeThisAndMultiply(ofQ);
            return Flat((ofQ + (q * Mirrored(ofUpper.Transpose()))).TransposeAndMultiply(inverse.Value));
        }

        return (Flat(q, r), Linearisation.Of(Forward, Reverse));
    }

    private static Matrix<double> Below(Matrix<double> a) => a.MapIndexed((i, j, entry) => i > j ? entry : 0, Zeros.Include);
}
