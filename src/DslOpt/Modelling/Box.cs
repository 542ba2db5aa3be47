using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>The bounds of the search coordinates, and the ways of bringing a point back inside them.</summary>
internal sealed class Box
{
    private const int Centre = 2;

    // Most of a long point is inside, and only the stretches that are not get repaired.
    private const int BlocksPerCheck = 16;

    /// <summary>The lower corner, the upper one and the centre.</summary>
    private readonly Population corners;

    private readonly int[] open;

    public Box(Model model)
    {
        open = model.OpenCoordinates;
        corners = new Population(3, model.FreeSlots.Length);
        for (var j = 0; j < corners.Dimension; j++)
        {
            var (low, high) = (model.AxisOf(j).Lower, model.AxisOf(j).Upper);
            (corners[0][j], corners[1][j], corners[Centre][j]) = (low, high, (0.5 * low) + (0.5 * high));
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

        // Along an open side, half of the draws stay within three units and none passes a million.
        foreach (var j in open)
        {
            point[j] *= 0.5 * Math.Pow(point[j] / (point[j] < 0 ? lower[j] : Math.Max(upper[j], double.Epsilon)), 2);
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

    /// <summary>
    /// Brings a range of points inside, unless clipping them later will do. Without parents, the midpoint is taken with the centre.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public void Repair(Population batch, int from, int to, Population? parents, BoundsHandling handling, RandomSource random)
    {
        Row lower = LowerRow, upper = UpperRow;
        nint blocks = corners.Blocks;
        var points = batch.Rows;
        for (var i = from; i < to && handling != BoundsHandling.Clip; i++)
        {
            var point = points[i];
            for (nint start = 0; start < blocks; start += BlocksPerCheck)
            {
                var (end, isInside) = (Math.Min(start + BlocksPerCheck, blocks), Vector256<double>.AllBitsSet);
                for (var j = start; j < end; j++)
                {
                    isInside &= Vector256.GreaterThanOrEqual(point[j], lower[j]) & Vector256.LessThanOrEqual(point[j], upper[j]);
                }

                if (isInside.ExtractMostSignificantBits() == 15)
                {
                    continue;
                }

                var parent = (parents ?? corners).Row(parents is null ? Centre : i);
                for (var j = start; j < end; j++)
                {
                    var (x, low, high) = (point[j], lower[j], upper[j]);
                    var bound = Simd.Clip(x, low, high);
                    var moved = handling switch
                    {
                        BoundsHandling.Midpoint => (0.5 * bound) + (0.5 * parent[j]),
                        BoundsHandling.Reflect => bound + (bound - x),
                        _ => x == bound ? x : Redraw(bound, low, high, handling == BoundsHandling.Redraw ? 1 : 0.25, random),
                    };
                    point[j] = Simd.Clip(Vector256.ConditionalSelect(Vector256.Equals(x, bound), bound, moved), low, high);
                }
            }
        }
    }

    /// <summary>A uniform point in the <paramref name="share"/> of the range next to the bound that was passed.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    private static Vector256<double> Redraw(
        Vector256<double> bound, Vector256<double> low, Vector256<double> high, double share, RandomSource random)
    {
        var inwards = Vector256.Create(random.NextDouble(), random.NextDouble(), random.NextDouble(), random.NextDouble()) * share
            * (high - low);
        return Vector256.ConditionalSelect(Vector256.Equals(bound, low), low + inwards, high - inwards);
    }
}
