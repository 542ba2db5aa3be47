using DslOpt.Graphs;
using MathNet.Numerics.LinearAlgebra;
using static DslOpt.Blocks.Factorisations;

namespace DslOpt.Blocks;

/// <summary>
/// Eigenvalues and singular values with their slopes. Values that coincide have no slopes of their own, since any mix of their vectors
/// would do. Each gets the slope of their mean, which is the same for every mix, and exact wherever a symmetry keeps them together.
/// </summary>
internal static class Spectra
{
    /// <summary>Values coincide within this share of their size, or within the rounding of the largest.</summary>
    private const double Coincidence = 1e-9, Rounding = 1e-14;

    public static (double[] Values, Linearisation Slopes) Eigenvalues(Matrix<double> a)
    {
        var (n, found) = (a.RowCount, a.Evd(Symmetricity.Symmetric));
        var (values, vectors) = (found.EigenValues.Select(value => value.Real).ToArray(), found.EigenVectors);
        var groups = GroupsOf(values);
        Matrix<double> OverGaps(Matrix<double> couplings) =>
            couplings.MapIndexed((i, j, coupling) => groups[i] == groups[j] ? 0 : coupling / (values[j] - values[i]), Zeros.Include);

        double[] Forward(double[] change)
        {
            var couplings = vectors.TransposeThisAndMultiply(Mirrored(MatrixAt(change, 0, n, n))) * vectors;
            return [.. Means(couplings.Diagonal().ToArray(), groups), .. Flat(vectors * OverGaps(couplings))];
        }

        double[] Reverse(double[] weights)
        {
            var couplings = OverGaps(vectors.TransposeThisAndMultiply(MatrixAt(weights, n, n, n)));
            couplings.SetDiagonal(Means(weights[..n], groups));
            return Flat(Folded((vectors * couplings).TransposeAndMultiply(vectors)));
        }

        return ([.. values, .. Flat(vectors)], Linearisation.Of(Forward, Reverse));
    }

    public static (double[] Values, Linearisation Slopes) SingularValues(Matrix<double> a)
    {
        var found = a.Svd();
        var (values, groups) = (found.S.ToArray(), GroupsOf(found.S.ToArray()));
        var (left, right) = (found.U.SubMatrix(0, a.RowCount, 0, values.Length), found.VT.SubMatrix(0, values.Length, 0, a.ColumnCount));
        double[] Forward(double[] change) => Means(
            left.TransposeThisAndMultiply(MatrixAt(change, 0, a.RowCount, a.ColumnCount)).TransposeAndMultiply(right).Diagonal().ToArray(),
            groups);

        return (values, Linearisation.Of(
            Forward, weights => Flat(left * Matrix<double>.Build.DenseOfDiagonalArray(Means(weights, groups)) * right)));
    }

    /// <summary>For each of some sorted values, the first that it coincides with.</summary>
    private static int[] GroupsOf(double[] values)
    {
        var (groups, floor) = (new int[values.Length], Rounding * Dense.MaxAbs(values));
        for (var k = 1; k < values.Length; k++)
        {
            groups[k] = Math.Abs(values[k] - values[k - 1]) <= floor + (Coincidence * Math.Abs(values[k])) ? groups[k - 1] : k;
        }

        return groups;
    }

    private static double[] Means(double[] parts, int[] groups)
    {
        var members = parts.Zip(groups).ToLookup(part => part.Second, part => part.First);
        return Array.ConvertAll(groups, group => members[group].Average());
    }
}
