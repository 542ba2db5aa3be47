using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Suites.Cec;

/// <summary>An ingredient with its data: shift, rotate, and sum the basic functions over their segments.</summary>
internal sealed class Component
{
    /// <summary>The length of a work buffer: 100 coordinates in whole panels, which also leaves room to read past the end.</summary>
    public const int BufferLength = 7 * Rotation.PanelRows;

    private readonly double[] shift;
    private readonly Rotation? rotation;
    private readonly Part[] parts;

    public Component(Ingredient ingredient, Placement placement)
    {
        shift = placement.Shift;
        var signs = Array.ConvertAll(shift, value => value < 0 ? -1.0 : 1);

        // A hybrid's permutation is folded into the rows of the matrix, and F7's mirroring into its columns.
        var rows = placement.Order is { } order ? Array.ConvertAll(order, place => placement.Matrix![place]) : placement.Matrix;
        rows = ingredient.Shares is [{ Basis: Basis.Lunacek }]
            ? [.. rows!.Select(row => row.Zip(signs, (entry, sign) => entry * sign).ToArray())]
            : rows;
        rotation = rows is null ? null : new Rotation(rows);
        var start = 0;
        parts = Array.ConvertAll(ingredient.Shares, share =>
        {
            var length = share.Tenths * shift.Length / 10;
            start += length;

            // The organisers' program gives Schaffer's F7 the first coordinates, whatever its segment.
            double[] table = [.. Enumerable.Range(0, length).Select(i => TableEntry(share.Basis, i, length, signs[i])), 0, 0, 0];
            return new Part(share.Basis, share.Basis == Basis.SchafferF7 ? 0 : start - length, length, Recipe.ScaleOf(share.Basis), table);
        });
    }

    /// <summary>
    /// The value, and the squared distance of <paramref name="x"/> from the shift. Both buffers have <see cref="BufferLength"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Evaluate(ReadOnlySpan<double> x, ref double moved, ref double rotated, out double distance)
    {
        distance = Subtract(x, ref moved);
        rotation?.Multiply(ref moved, ref rotated);
        ref var z = ref rotation is null ? ref moved : ref rotated;
        var sum = 0.0;
        foreach (ref readonly var part in parts.AsSpan())
        {
            var segment = new Segment(ref Unsafe.Add(ref z, part.Start), part.Length, part.Scale);
            sum += part.Basis switch
            {
                Basis.BentCigar or Basis.Discus or Basis.Elliptic => BasicFunctions.WeightedSquares(segment, part.Table),
                Basis.Zakharov => BasicFunctions.Zakharov(segment),
                Basis.Rosenbrock => BasicFunctions.Rosenbrock(segment),
                Basis.Rastrigin => BasicFunctions.Rastrigin(segment),
                Basis.Levy => BasicFunctions.Levy(segment),
                Basis.Schwefel => BasicFunctions.Schwefel(segment),
                Basis.Ackley => BasicFunctions.Ackley(segment),
                Basis.Weierstrass => BasicFunctions.Weierstrass(segment),
                Basis.Griewank => BasicFunctions.Griewank(segment, part.Table),
                Basis.Katsuura => BasicFunctions.Katsuura(segment, part.Table[0]),
                Basis.HappyCat or Basis.HGBat => BasicFunctions.Groove(segment, part.Basis == Basis.HappyCat),
                Basis.GriewankRosenbrock => BasicFunctions.GriewankRosenbrock(segment),
                Basis.SchafferF6 => BasicFunctions.SchafferF6(segment),
                Basis.SchafferF7 => BasicFunctions.SchafferF7(segment),
                _ =>
                    BasicFunctions.Lunacek(
                        parts.Length == 1 ? new Segment(ref moved, part.Length, part.Scale) : segment, part.Table, segment),
            };
        }

        return sum;
    }

    /// <summary>What a basic function would otherwise compute again in every evaluation.</summary>
    private static double TableEntry(Basis basis, int i, int length, double sign) => basis switch
    {
        Basis.BentCigar => i == 0 ? 1 : 1e6,
        Basis.Discus => i == 0 ? 1e6 : 1,
        Basis.Elliptic => Math.Pow(10, 6.0 * i / (length - 1)),
        Basis.Griewank => 1 / (Math.Tau * Math.Sqrt(i + 1)),
        Basis.Katsuura => 10 / Math.Pow(length, 1.2),
        Basis.Lunacek => sign,
        _ => 0,
    };

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Subtract(ReadOnlySpan<double> x, ref double moved)
    {
        ref var from = ref MemoryMarshal.GetReference(x[..shift.Length]);
        ref var centre = ref MemoryMarshal.GetArrayDataReference(shift);
        var squares = Vector256<double>.Zero;
        nuint i = 0, count = (nuint)shift.Length;
        for (; i + 4 <= count; i += 4)
        {
            var difference = Vector256.LoadUnsafe(ref from, i) - Vector256.LoadUnsafe(ref centre, i);
            difference.StoreUnsafe(ref moved, i);
            squares += difference * difference;
        }

        // Every dimension is even, so two coordinates are left or none.
        var rest = i < count
            ? (Vector128.LoadUnsafe(ref from, i) - Vector128.LoadUnsafe(ref centre, i)).ToVector256()
            : Vector256<double>.Zero;
        rest.StoreUnsafe(ref moved, i);
        return Vector256.Sum(squares + (rest * rest));
    }

    private readonly record struct Part(Basis Basis, int Start, int Length, double Scale, double[] Table);
}
