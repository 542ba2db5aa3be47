using System.Numerics;
using DslOpt.Blocks;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;
using MathNet.Numerics.Providers.LinearAlgebra;
using Provider = MathNet.Numerics.Providers.LinearAlgebra.ManagedLinearAlgebraProvider;
using Vector = MathNet.Numerics.LinearAlgebra.Vector<double>;

namespace DslOpt.Recording.StandIns;

/// <summary>Math.NET's dense routines as blocks. Small ones stay written out, since proofs and exports can take them then.</summary>
internal static class Matrices
{
    /// <summary>Each exchange of rows that the variables decide doubles the ways through an elimination.</summary>
    private const int LargestWrittenOrder = 3;

    /// <summary>The multiplications that one call may write out.</summary>
    private const int MostWrittenProducts = 8000;

    /// <summary>Math.NET factors a sparse matrix as a full one too, but by code of its own.</summary>
    public static Vector Solve(Matrix<double> matrix, Vector right) => matrix is DenseMatrix
        ? Machine.Original<Vector>()
        : DenseMatrix.OfArray(matrix.ToArray()).Solve(DenseVector.OfArray(right.ToArray()));

    public static void MatrixMultiply(Provider _, double[] x, int rowsX, int columnsX, double[] y, int rowsY, int columnsY, double[] result)
    {
        if ((long)rowsX * columnsX * columnsY <= MostWrittenProducts || columnsX != rowsY)
        {
            Machine.Original();
            return;
        }

        Machine.Analyse(MatrixOperation.Product, rowsX, columnsX, x, y).CopyTo(result, 0);
    }

    public static void MatrixMultiplyWithUpdate(
        Provider provider, Transpose ofA, Transpose ofB, double alpha, double[] a, int rowsA, int columnsA,
        double[] b, int rowsB, int columnsB, double beta, double[] c)
    {
        var (rows, inner) = ofA == Transpose.DontTranspose ? (rowsA, columnsA) : (columnsA, rowsA);
        var (rowsOfB, columns) = ofB == Transpose.DontTranspose ? (rowsB, columnsB) : (columnsB, rowsB);
        if ((long)rows * inner * columns <= MostWrittenProducts || alpha != 1 || beta != 0)
        {
            Machine.Original();
            return;
        }

        MatrixMultiply(provider, Turned(ofA, a, rowsA, columnsA), rows, inner, Turned(ofB, b, rowsB, columnsB), rowsOfB, columns, c);
    }

    public static void LUFactor(Provider _, double[] data, int order, int[] pivots)
    {
        if (order <= LargestWrittenOrder)
        {
            Machine.Original();
            return;
        }

        var results = Factor(MatrixOperation.Lu, data, order, key: pivots);
        for (var row = 0; row < order; row++)
        {
            pivots[row] = (int)results[data.Length + row];
        }
    }

    public static void LUSolveFactored(Provider _, int count, double[] factors, int order, int[] pivots, double[] b)
    {
        if (!Solves(MatrixOperation.SolveByLu, Machine.MatrixOf(pivots), order, b, count))
        {
            Machine.Original();
        }
    }

    public static void CholeskyFactor(Provider _, double[] a, int order)
    {
        if (order <= LargestWrittenOrder)
        {
            Machine.Original();
            return;
        }

        Factor(MatrixOperation.Cholesky, a, order, key: a);
    }

    public static void CholeskySolveFactored(Provider _, double[] factor, int order, double[] b, int count)
    {
        if (!Solves(MatrixOperation.SolveByCholesky, Machine.MatrixOf(factor), order, b, count))
        {
            Machine.Original();
        }
    }

    public static void ThinQRFactor(Provider _, double[] a, int rows, int columns, double[] r, double[] _1)
    {
        var results = Machine.Analyse(MatrixOperation.Qr, rows, columns, a, []);
        Array.Copy(results, a, a.Length);
        Array.Copy(results, a.Length, r, 0, r.Length);
    }

    public static void EigenDecomp(
        Provider _, bool isSymmetric, int order, double[] a, double[] vectors, Complex[] values, double[] diagonal)
    {
        if (!isSymmetric)
        {
            Machine.OriginalOnData<bool>(
                "finds the eigenvalues of a matrix that may not be symmetric", "pass Symmetricity.Symmetric if it is");
            return;
        }

        var results = Machine.Analyse(MatrixOperation.Eigenvalues, order, order, a, []);
        Array.Copy(results, order, vectors, 0, vectors.Length);
        for (var k = 0; k < order; k++)
        {
            (values[k], diagonal[(k * order) + k]) = (results[k], results[k]);
        }
    }

    public static void SingularValueDecomposition(
        Provider _, bool _1, double[] a, int rows, int columns, double[] s, double[] u, double[] vt)
    {
        if (Sorts.AreKnown<double>(a))
        {
            Machine.Original();
            return;
        }

        Machine.Analyse(MatrixOperation.SingularValues, rows, columns, a, []).CopyTo(s, 0);
        Machine.Spoil(u, "uses singular vectors", "solve with QR, or take the eigenvectors of a symmetric matrix");
        Machine.Spoil(vt, "uses singular vectors", "solve with QR, or take the eigenvectors of a symmetric matrix");
    }

    /// <summary>
    /// Factors in place. Systems are solved from the matrix itself, so the factors need slopes only if the user reads them.
    /// </summary>
    private static double[] Factor(MatrixOperation operation, double[] matrix, int order, Array key)
    {
        var results = Machine.Analyse(operation, order, order, matrix, []);
        Machine.Remember(key, (double[])matrix.Clone());
        Array.Copy(results, matrix, matrix.Length);
        return results;
    }

    /// <summary>With a matrix of data the solution is linear, which is worth showing while that is short.</summary>
    private static bool Solves(MatrixOperation operation, double[]? matrix, int order, double[] b, int count)
    {
        if (matrix is null || b.Length != order * count
            || ((long)order * b.Length <= MostWrittenProducts && Sorts.AreKnown<double>(matrix)))
        {
            return false;
        }

        Machine.Analyse(operation, order, order, matrix, b).CopyTo(b, 0);
        return true;
    }

    private static double[] Turned(Transpose how, double[] matrix, int rows, int columns)
    {
        if (how == Transpose.DontTranspose)
        {
            return matrix;
        }

        var turned = new double[matrix.Length];
        for (var place = 0; place < turned.Length; place++)
        {
            turned[place] = matrix[(place % columns * rows) + (place / columns)];
        }

        return turned;
    }
}
