using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

/// <summary>The shape of a CMA search distribution. <see cref="Covariance"/> describes the members.</summary>
internal interface ICovariance
{
    ReadOnlySpan<double> Scales { get; }

    void Shape(ReadOnlySpan<double> normal, Row step);

    void Whiten(ReadOnlySpan<double> step, Row result);

    void Update(double keep, Population steps, ReadOnlySpan<double> stepWeights);

    bool Decompose();
}

/// <summary>A covariance without correlations, whose cost is linear in the dimension.</summary>
internal sealed class DiagonalCovariance(int size) : ICovariance
{
    private readonly double[] variances = [.. Enumerable.Repeat(1.0, size)];
    private readonly double[] scales = [.. Enumerable.Repeat(1.0, size)];

    public ReadOnlySpan<double> Scales => scales;

    public void Shape(ReadOnlySpan<double> normal, Row step)
    {
        var values = ValuesOf(step);
        for (var j = 0; j < size; j++)
        {
            values[j] = scales[j] * normal[j];
        }
    }

    public void Whiten(ReadOnlySpan<double> step, Row result)
    {
        var values = ValuesOf(result);
        for (var j = 0; j < size; j++)
        {
            values[j] = step[j] / scales[j];
        }
    }

    public void Update(double keep, Population steps, ReadOnlySpan<double> stepWeights)
    {
        Dense.Scale(variances, keep, variances);
        for (var k = 0; k < stepWeights.Length; k++)
        {
            var step = steps[k];
            for (var j = 0; j < size; j++)
            {
                variances[j] += stepWeights[k] * step[j] * step[j];
            }
        }
    }

    public bool Decompose()
    {
        for (var j = 0; j < size; j++)
        {
            scales[j] = Math.Sqrt(variances[j]);
        }

        return Array.TrueForAll(scales, scale => scale > 0 && double.IsFinite(scale));
    }

    private Span<double> ValuesOf(Row row) => MemoryMarshal.CreateSpan(ref Unsafe.As<Vector256<double>, double>(ref row[0]), size);
}
