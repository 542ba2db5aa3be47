using System.Runtime.CompilerServices;

namespace DslOpt.Simplex;

/// <summary>
/// Lower ≤ Σ weight · column ≤ Upper, for some weights within their errors of those given. A column may occur twice.
/// </summary>
internal sealed class LinearRow(int[] columns, double[] weights, double[] errors)
{
    public readonly int[] Columns = columns;
    public readonly double[] Weights = weights;
    public readonly double[] Errors = errors;

    public double Lower = double.NegativeInfinity;
    public double Upper = double.PositiveInfinity;

    // The rest is the working state of the one simplex that holds the row.

    /// <summary>Its place among the active rows, or -1.</summary>
    public int Slot = -1;

    /// <summary>The sides, with a far one in place of an infinite one, so that every basis can be made dual feasible.</summary>
    public double Low, High;

    /// <summary>How far its value can move within the bounds of the columns.</summary>
    public double Scale;

    public bool IsAtUpper;

    /// <summary>It is left unmet for now, since no pivot that meets it can be trusted.</summary>
    public bool IsWaived;

    /// <summary>How many times in a row it was inactive when idle rows were counted.</summary>
    public int Idle;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double ValueAt(double[] point)
    {
        var value = 0.0;
        for (var k = 0; k < Columns.Length; k++)
        {
            value += Weights[k] * point[Columns[k]];
        }

        return value;
    }

    /// <summary>The sum of the sizes of its terms, to which rounding is proportional.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double SizeAt(double[] point)
    {
        var size = 0.0;
        for (var k = 0; k < Columns.Length; k++)
        {
            size += Math.Abs(Weights[k] * point[Columns[k]]);
        }

        return size;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddTo(double[] sums, double factor)
    {
        for (var k = 0; k < Columns.Length; k++)
        {
            sums[Columns[k]] += factor * Weights[k];
        }
    }
}
