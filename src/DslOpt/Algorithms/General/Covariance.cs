using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace DslOpt.Algorithms;

/// <summary>The covariance matrix C of a CMA search distribution, with its latest decomposition C = B·S²·Bᵀ.</summary>
internal sealed class Covariance : ICovariance
{
    private readonly int size;
    private readonly Population matrix;

    /// <summary>Row k is the k-th eigenvector times S_k.</summary>
    private readonly Population axes;
    private readonly double[] scales;
    private readonly double[] weights;
    private double[]? packed;

    /// <summary>Starts as the identity.</summary>
    public Covariance(int size)
    {
        this.size = size;
        (matrix, axes, scales, weights) = (new Population(size, size), new Population(size, size), new double[size], new double[size]);
        for (var i = 0; i < size; i++)
        {
            matrix[i][i] = axes[i][i] = scales[i] = 1;
        }
    }

    /// <summary>S: the square roots of the eigenvalues.</summary>
    public ReadOnlySpan<double> Scales => scales;

    /// <summary>
    /// result = Σ weights[k]·rows[k], or with <paramref name="keep"/> that much of the old result besides. No row
    /// may have been traded.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public static void Combine(Row result, double keep, Population rows, ReadOnlySpan<double> weights, nint blocks)
    {
        nint stride = rows.Blocks, j = 0;

        // Four sums at once hide the latency of an addition.
        for (; j + 4 <= blocks; j += 4)
        {
            Vector256<double> a = Kept(result[j], keep), b = Kept(result[j + 1], keep);
            Vector256<double> c = Kept(result[j + 2], keep), d = Kept(result[j + 3], keep);
            var row = new Row(ref rows.Row(0)[j]);
            for (var k = 0; k < weights.Length; k++)
            {
                var (weight, at) = (Vector256.Create(weights[k]), k * stride);
                a = Vector256.MultiplyAddEstimate(weight, row[at], a);
                b = Vector256.MultiplyAddEstimate(weight, row[at + 1], b);
                c = Vector256.MultiplyAddEstimate(weight, row[at + 2], c);
                d = Vector256.MultiplyAddEstimate(weight, row[at + 3], d);
            }

            result[j] = a;
            result[j + 1] = b;
            result[j + 2] = c;
            result[j + 3] = d;
        }

        for (; j < blocks; j++)
        {
            var sum = Kept(result[j], keep);
            var row = new Row(ref rows.Row(0)[j]);
            for (var k = 0; k < weights.Length; k++)
            {
                sum = Vector256.MultiplyAddEstimate(Vector256.Create(weights[k]), row[k * stride], sum);
            }

            result[j] = sum;
        }
    }

    /// <summary>step = B·S·normal.</summary>
    public void Shape(ReadOnlySpan<double> normal, Row step) => Combine(step, 0, axes, normal, axes.Blocks);

    /// <summary>result = B·S⁻¹·Bᵀ·step.</summary>
    public void Whiten(ReadOnlySpan<double> step, Row result)
    {
        for (var k = 0; k < size; k++)
        {
            weights[k] = Dense.Dot(axes[k], step) / (scales[k] * scales[k] * scales[k]);
        }

        Combine(result, 0, axes, weights, axes.Blocks);
    }

    /// <summary>C = keep·C + Σ stepWeights[k]·steps[k]·steps[k]ᵀ. Only the lower triangle is kept up to date.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Update(double keep, Population steps, ReadOnlySpan<double> stepWeights)
    {
        var scaled = stepWeights.Length <= 256 ? stackalloc double[stepWeights.Length] : new double[stepWeights.Length];
        for (var i = 0; i < size; i++)
        {
            for (var k = 0; k < scaled.Length; k++)
            {
                scaled[k] = stepWeights[k] * Unsafe.Add(ref Unsafe.As<Vector256<double>, double>(ref steps.Row(k)[0]), i);
            }

            Combine(matrix.Row(i), keep, steps, scaled, Math.Min(matrix.Blocks, (i / 16 * 4) + 4));
        }
    }

    /// <returns>False, leaving the last decomposition in place, if C is not finite or not positive definite.</returns>
    public bool Decompose()
    {
        packed ??= new double[size * size];
        for (var i = 0; i < size; i++)
        {
            for (var j = 0; j <= i; j++)
            {
                packed[(i * size) + j] = packed[(j * size) + i] = matrix[i][j];
            }
        }

        // Outside this range MathNet's reduction overflows, and then indexes past its arrays.
        return Dense.MaxAbs(packed) is > 1e-140 and < 1e140 && TakeEigenvectors(packed);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Vector256<double> Kept(Vector256<double> old, double keep) => keep == 0 ? Vector256<double>.Zero : keep * old;

    private bool TakeEigenvectors(double[] symmetric)
    {
        MathNet.Numerics.LinearAlgebra.Factorization.Evd<double> eigen;
        try
        {
            eigen = new DenseMatrix(size, size, symmetric).Evd(Symmetricity.Symmetric);
        }
        catch (Exception failure) when (failure is MathNet.Numerics.NonConvergenceException or IndexOutOfRangeException)
        {
            return false;
        }

        // The eigenvalues are in ascending order.
        if (!(eigen.EigenValues[0].Real > 0))
        {
            return false;
        }

        var vectors = eigen.EigenVectors.AsColumnMajorArray();
        for (var k = 0; k < size; k++)
        {
            scales[k] = Math.Sqrt(eigen.EigenValues[k].Real);
            Dense.Scale(axes[k], scales[k], vectors.AsSpan(k * size, size));
        }

        return true;
    }
}
