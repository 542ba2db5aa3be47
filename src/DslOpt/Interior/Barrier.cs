using System.Runtime.CompilerServices;

namespace DslOpt.Interior;

/// <summary>
/// The finite bounds of a point's entries, their multipliers, and the logarithmic barrier −Σ log(gap) that keeps it inside.
/// </summary>
internal sealed class Barrier
{
    private const double Epsilon = 2.2e-16;

    /// <summary>A pull back towards a bound that has no opposite, or the barrier alone would push the entry away for ever.</summary>
    private const double Tether = 1e-5;

    /// <summary>
    /// A multiplier may stray this far, as a factor, from the one that its gap implies (Wächter and Biegler, equation 16).
    /// </summary>
    private const double MostStray = 1e10;

    private readonly Bound[] bounds;

    [MethodImpl(Jit.Kernel)]
    public Barrier(double[] lower, double[] upper)
    {
        var count = 0;
        for (var k = 0; k < lower.Length; k++)
        {
            count += lower[k] == upper[k] ? 0 : (double.IsFinite(lower[k]) ? 1 : 0) + (double.IsFinite(upper[k]) ? 1 : 0);
        }

        bounds = new Bound[count];
        for (int k = 0, next = 0; k < lower.Length; k++)
        {
            var tether = double.IsFinite(upper[k] - lower[k]) ? 0 : Tether;
            if (double.IsFinite(lower[k]) && lower[k] != upper[k])
            {
                bounds[next++] = new Bound { Entry = k, Sign = 1, Value = lower[k], Tether = (float)tether };
            }

            if (double.IsFinite(upper[k]) && lower[k] != upper[k])
            {
                bounds[next++] = new Bound { Entry = k, Sign = -1, Value = upper[k], Tether = (float)tether };
            }
        }
    }

    public int Count => bounds.Length;

    /// <summary>Gives each bound the multiplier product / gap, but no more than <paramref name="most"/>.</summary>
    [MethodImpl(Jit.Kernel)]
    public void SetMultipliers(double[] point, double product, double most)
    {
        foreach (ref var bound in bounds.AsSpan())
        {
            bound.Multiplier = Math.Min(most, product / bound.GapAt(point));
        }
    }

    public void ScaleMultipliers(double factor)
    {
        foreach (ref var bound in bounds.AsSpan())
        {
            bound.Multiplier *= factor;
        }
    }

    /// <summary>The barrier per unit of its weight. An entry that rounding has put on its bound is moved just inside.</summary>
    [MethodImpl(Jit.Kernel)]
    public double ValueAt(double[] point)
    {
        // One logarithm serves as many gaps as their product can hold.
        const double Vast = 1e100;
        var (sum, product) = (0.0, 1.0);
        foreach (ref readonly var bound in bounds.AsSpan())
        {
            var gap = bound.GapAt(point);
            if (!(gap > 1 / Vast))
            {
                point[bound.Entry] = bound.Value + (bound.Sign * ((Epsilon * Math.Abs(bound.Value)) + (2 / Vast)));
                gap = bound.GapAt(point);
            }

            sum += bound.Tether * gap;
            product *= gap;
            if (product is > Vast or < 1 / Vast)
            {
                (sum, product) = (sum - Math.Log(product), 1);
            }
        }

        return sum - Math.Log(product);
    }

    /// <summary>Adds the barrier's slopes to <paramref name="forces"/>, and writes its primal-dual curvature.</summary>
    [MethodImpl(Jit.Kernel)]
    public void AddTo(double[] forces, double[] stiffness, double[] point, double weight)
    {
        Array.Clear(stiffness);
        foreach (ref readonly var bound in bounds.AsSpan())
        {
            var inverse = 1 / bound.GapAt(point);
            forces[bound.Entry] += bound.Sign * weight * (bound.Tether - inverse);
            stiffness[bound.Entry] += bound.Multiplier * inverse;
        }
    }

    /// <summary>Subtracts what the bounds' multipliers hold from the Lagrangian's slopes.</summary>
    /// <returns>The least and the greatest product of a gap and its multiplier, each given the benefit of the gap's rounding.</returns>
    [MethodImpl(Jit.Kernel)]
    public (double Least, double Greatest) Balance(double[] forces, double[] point)
    {
        var (least, greatest) = (double.PositiveInfinity, 0.0);
        foreach (ref readonly var bound in bounds.AsSpan())
        {
            forces[bound.Entry] -= bound.Sign * bound.Multiplier;
            var gap = bound.GapAt(point);
            least = double.MinNative(least, gap * bound.Multiplier);
            greatest = double.MaxNative(greatest, (gap - (4 * Epsilon * Math.Abs(bound.Value))) * bound.Multiplier);
        }

        return (least, greatest);
    }

    /// <summary>The barrier's slope along a step, per unit of its weight, and the length at which the step would reach a bound.</summary>
    [MethodImpl(Jit.Kernel)]
    public (double Slope, double Reach) Along(double[] point, double[] step)
    {
        var (slope, fastest) = (0.0, 0.0);
        foreach (ref readonly var bound in bounds.AsSpan())
        {
            var move = bound.Sign * step[bound.Entry];
            var gap = bound.GapAt(point);
            slope += (bound.Tether * move) - (move / gap);

            // A move that is lost in the bound's own rounding must not hold the others back.
            fastest = double.MaxNative(fastest, (-move - (Epsilon * Math.Abs(bound.Value))) / gap);
        }

        return (slope, fastest > 0 ? 1 / fastest : double.PositiveInfinity);
    }

    /// <summary>Takes Newton's step in the multipliers, at most the share <paramref name="fraction"/> of the way to 0.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Follow(double[] from, double[] step, double[] to, double weight, double fraction)
    {
        var fastest = fraction;
        foreach (ref var bound in bounds.AsSpan())
        {
            bound.Change = ((weight - (bound.Multiplier * bound.Sign * step[bound.Entry])) / bound.GapAt(from)) - bound.Multiplier;
            fastest = -bound.Change > fastest * bound.Multiplier ? -bound.Change / bound.Multiplier : fastest;
        }

        var length = fraction / fastest;
        foreach (ref var bound in bounds.AsSpan())
        {
            var implied = weight / bound.GapAt(to);
            var moved = bound.Multiplier + (length * bound.Change);
            bound.Multiplier = double.MinNative(double.MaxNative(moved, implied * (1 / MostStray)), implied * MostStray);
        }
    }

    /// <summary>
    /// Moves each bound that stands for a row inwards by <paramref name="share"/> of its entry's size, and the point with it.
    /// </summary>
    [MethodImpl(Jit.Kernel)]
    public void Tighten(ScaledProgram program, double[] point, double[] sizes, double share)
    {
        foreach (ref var bound in bounds.AsSpan())
        {
            var k = bound.Entry;
            if (program.IsLimit(k, isUpper: bound.Sign < 0))
            {
                var gap = bound.GapAt(point);
                var clearance = Math.Min(share * sizes[k], (program.Upper[k] - program.Lower[k]) / 8);
                bound.Value = (bound.Sign > 0 ? program.Lower[k] : program.Upper[k]) + (bound.Sign * clearance);
                point[k] = bound.GapAt(point) < gap / 2 ? bound.Value + (bound.Sign * gap) : point[k];
            }
        }
    }

    private struct Bound
    {
        public int Entry;
        public float Tether;

        /// <summary>1 for a lower bound, and -1 for an upper one.</summary>
        public double Sign;
        public double Value, Multiplier, Change;

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public readonly double GapAt(double[] point) => Sign * (point[Entry] - Value);
    }
}
