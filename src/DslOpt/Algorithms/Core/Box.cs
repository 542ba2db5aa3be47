using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>The bounds of the search coordinates, and the ways of bringing a point back inside them.</summary>
internal sealed class Box
{
    private readonly Population corners;

    public Box(Model model)
    {
        corners = new Population(2, model.FreeSlots.Length);
        for (var j = 0; j < corners.Dimension; j++)
        {
            (corners[0][j], corners[1][j]) = (model.AxisOf(j).Lower, model.AxisOf(j).Upper);
        }
    }

    public ReadOnlySpan<double> Lower => corners[0];

    public ReadOnlySpan<double> Upper => corners[1];

    public Row LowerRow => corners.Row(0);

    public Row UpperRow => corners.Row(1);

    public void Draw(Span<double> point, RandomSource random)
    {
        random.Fill(point);
        ReadOnlySpan<double> lower = Lower, upper = Upper;
        for (var j = 0; j < point.Length; j++)
        {
            point[j] = lower[j] + ((upper[j] - lower[j]) * point[j]);
        }
    }

    /// <summary>Clips the first <paramref name="count"/> points. NaN becomes the lower bound.</summary>
    public void Clip(Population batch, int count)
    {
        Row lower = LowerRow, upper = UpperRow;
        for (var i = 0; i < count; i++)
        {
            var point = batch.Row(i);
            for (nint j = 0; j < corners.Blocks; j++)
            {
                point[j] = Simd.Clip(point[j], lower[j], upper[j]);
            }
        }
    }

    /// <summary>Brings a range of points inside, unless clipping them later will do. Without parents, the midpoint is taken with the centre.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Repair(Population batch, int from, int to, Population? parents, BoundsHandling handling, RandomSource random)
    {
        Row lower = LowerRow, upper = UpperRow;
        nint blocks = corners.Blocks;
        for (var i = from; i < to && handling != BoundsHandling.Clip; i++)
        {
            var point = batch.Row(i);
            var isInside = Vector256<double>.AllBitsSet;
            for (nint j = 0; j < blocks; j++)
            {
                isInside &= Vector256.Equals(point[j], Simd.Clip(point[j], lower[j], upper[j]));
            }

            for (nint j = isInside.ExtractMostSignificantBits() == 15 ? blocks : 0; j < blocks; j++)
            {
                var (x, low, high) = (point[j], lower[j], upper[j]);
                var bound = Simd.Clip(x, low, high);
                var moved = handling switch
                {
                    BoundsHandling.Midpoint => (0.5 * bound) + (0.5 * (parents is null ? (0.5 * low) + (0.5 * high) : parents.Row(i)[j])),
                    BoundsHandling.Reflect => bound + (bound - x),
                    _ => x == bound ? x : Redraw(bound, low, high, handling == BoundsHandling.Redraw ? 1 : 0.25, random),
                };
                point[j] = Simd.Clip(Vector256.ConditionalSelect(Vector256.Equals(x, bound), bound, moved), low, high);
            }
        }
    }

    /// <summary>A uniform point in the <paramref name="share"/> of the range next to the bound that was passed.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<double> Redraw(Vector256<double> bound, Vector256<double> low, Vector256<double> high, double share, RandomSource random)
    {
        var inwards = Vector256.Create(random.NextDouble(), random.NextDouble(), random.NextDouble(), random.NextDouble()) * share * (high - low);
        return Vector256.ConditionalSelect(Vector256.Equals(bound, low), low + inwards, high - inwards);
    }
}
