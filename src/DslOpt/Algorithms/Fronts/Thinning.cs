using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Pareto;

/// <summary>Cuts a layer down to an even spread by removing the most crowded member, one at a time. Each objective's best stays.</summary>
internal static class Thinning
{
    public static List<Candidate> Apply(List<Candidate> layer, int count)
    {
        var frame = new Frame(layer);
        var isGone = new bool[layer.Count];
        if (frame.Objectives == 2)
        {
            ThinCurve(frame.Places(layer), count, isGone);
        }
        else
        {
            ThinSurface(layer, frame, count, isGone);
        }

        var kept = new List<Candidate>(count);
        for (var i = 0; i < layer.Count && kept.Count < count; i++)
        {
            if (!isGone[i])
            {
                kept.Add(layer[i]);
            }
        }

        return kept;
    }

    /// <summary>
    /// Of the two closest neighbours, the one that adds less hypervolume goes: it is off centre, or lags behind the front.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    private static void ThinCurve(double[] places, int count, bool[] isGone)
    {
        var last = isGone.Length - 1;
        var (before, after, gaps) = (new int[last + 1], new int[last + 1], Far(last));
        double Gap(int i) => Square(places[2 * after[i]] - places[2 * i]) + Square(places[(2 * after[i]) + 1] - places[(2 * i) + 1]);
        double Area(int i) => i == 0 || i == last
            ? double.PositiveInfinity
            : (places[2 * after[i]] - places[2 * i]) * (places[(2 * before[i]) + 1] - places[(2 * i) + 1]);
        for (var i = 0; i < last; i++)
        {
            (after[i], before[i + 1]) = (i + 1, i);
            gaps[i] = Gap(i);
        }

        for (var left = last + 1; left > Math.Max(count, 2); left--)
        {
            var closest = IndexOfLeast(gaps);
            var gone = Area(closest) < Area(after[closest]) ? closest : after[closest];
            (isGone[gone], gaps[gone]) = (true, double.PositiveInfinity);
            (after[before[gone]], before[after[gone]]) = (after[gone], before[gone]);
            gaps[before[gone]] = Gap(before[gone]);
        }
    }

    /// <summary>
    /// Uses the shift-based density of Li, Yang and Liu: the distance to another counts only the objectives in which the other is
    /// worse. A member far behind the front then looks crowded, where a plain distance would keep it for being alone.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    private static void ThinSurface(List<Candidate> layer, Frame frame, int count, bool[] isGone)
    {
        var (size, objectives) = (layer.Count, frame.Objectives);
        var columns = new double[objectives][];
        for (var k = 0; k < objectives; k++)
        {
            columns[k] = Far(size);
            for (var i = 0; i < size; i++)
            {
                columns[k][i] = frame.Place(layer[i], k);
            }
        }

        var (nearest, room, distances) = (new int[size], Far(size), Far(size));
        void Measure(int i)
        {
            ShiftedDistances(columns, i, distances);
            nearest[i] = IndexOfLeast(distances);
            room[i] = distances[nearest[i]];
        }

        for (var i = 0; i < size; i++)
        {
            Measure(i);
        }

        for (var k = 0; k < Math.Min(objectives, count); k++)
        {
            var extreme = frame.Extreme(layer, k);
            (nearest[extreme], room[extreme]) = (-1, double.PositiveInfinity);
        }

        for (var left = size; left > count; left--)
        {
            var gone = IndexOfLeast(room);
            (isGone[gone], nearest[gone], room[gone], columns[0][gone]) = (true, -1, double.PositiveInfinity, double.PositiveInfinity);
            for (int i; (i = Array.IndexOf(nearest, gone)) >= 0 && left - 1 > count;)
            {
                Measure(i);
            }
        }
    }

    /// <summary>Squared, from one member to each. The member itself, and any at an infinite place, is infinitely far.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void ShiftedDistances(double[][] columns, int member, double[] distances)
    {
        Array.Clear(distances);
        foreach (var column in columns)
        {
            var own = Vector256.Create(column[member]);
            for (var i = 0; i < distances.Length; i += Simd.Width)
            {
                var worse = Simd.AtLeast(Vector256.Create(column, i) - own, Vector256<double>.Zero);
                (Vector256.Create(distances, i) + (worse * worse)).CopyTo(distances, i);
            }
        }

        distances[member] = double.PositiveInfinity;
    }

    [MethodImpl(Jit.Kernel)]
    private static int IndexOfLeast(double[] values)
    {
        var least = Vector256.Create(double.PositiveInfinity);
        for (var i = 0; i < values.Length; i += Simd.Width)
        {
            least = Simd.AtMost(least, Vector256.Create(values, i));
        }

        var wanted = Vector256.Create(Math.Min(Math.Min(least[0], least[1]), Math.Min(least[2], least[3])));
        for (var i = 0; ; i += Simd.Width)
        {
            if (Vector256.Equals(Vector256.Create(values, i), wanted).ExtractMostSignificantBits() is not 0 and var found)
            {
                return i + BitOperations.TrailingZeroCount(found);
            }
        }
    }

    /// <summary>Infinities, padded to whole vectors.</summary>
    private static double[] Far(int length)
    {
        var values = new double[Simd.RoundUp(length)];
        Array.Fill(values, double.PositiveInfinity);
        return values;
    }

    private static double Square(double value) => value * value;
}
