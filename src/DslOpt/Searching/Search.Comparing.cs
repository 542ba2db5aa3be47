using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace DslOpt.Algorithms;

public sealed partial class Search
{
    private Ranking? ranking;

    /// <summary>The ε of the epsilon rule: violations up to it count as equal. 0 under the other handlings.</summary>
    internal double Level { get; set; }

    /// <summary>Whether <paramref name="first"/> is strictly better, under the run's constraint handling.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool IsBetter(Outcome first, Outcome second)
    {
        var (a, b) = (double.MaxNative(first.Violation, Level), double.MaxNative(second.Violation, Level));
        return (a < b) | ((a == b) & (first.Cost < second.Cost));
    }

    /// <summary>The best member; the first one on a tie.</summary>
    public int IndexOfBest(Population population)
    {
        var (best, cost, violation) = (0, double.PositiveInfinity, double.PositiveInfinity);
        var (costs, violations, level) = (population.Costs, population.Violations, Level);
        for (var i = 0; i < population.Count; i++)
        {
            var own = double.MaxNative(violations[i], level);
            if ((own < violation) | ((own == violation) & (costs[i] < cost)))
            {
                (best, cost, violation) = (i, costs[i], own);
            }
        }

        return best;
    }

    /// <summary>Fills the start of <paramref name="order"/> with the members, best first. Ties keep their order.</summary>
    public void Rank(Population population, Span<int> order) => RankBest(population, population.Count, order);

    /// <summary>
    /// Fills the start of <paramref name="buffer"/>, which has room for all members, with the <paramref name="count"/> best in order.
    /// </summary>
    internal void RankBest(Population population, int count, Span<int> buffer) =>
        (ranking ??= new()).Best(population, Level, count, buffer);

    /// <summary>Likewise with the worst, in any order.</summary>
    internal void RankWorst(Population population, int count, Span<int> buffer) =>
        (ranking ??= new()).Worst(population, Level, count, buffer);

    /// <summary>The drop in whichever of cost and violation made <paramref name="trial"/> better, or 0 if that is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Gain(Outcome parent, Outcome trial)
    {
        var isByCost = double.MaxNative(parent.Violation, Level) == double.MaxNative(trial.Violation, Level);
        var gain = isByCost ? parent.Cost - trial.Cost : parent.Violation - trial.Violation;
        return gain < double.PositiveInfinity ? gain : 0;
    }

    /// <summary>Lists the members that their trial beats, or with <paramref name="orTies"/> at least equals.</summary>
    [MethodImpl(Jit.Kernel)]
    internal Span<int> Winners(Population trials, Population members, Span<int> buffer, bool orTies = false)
    {
        var (found, level) = (0, Vector256.Create(Level));
        var (first, second) = orTies ? (members, trials) : (trials, members);
        for (var start = 0; start < members.Count; start += 64)
        {
            var (count, wins) = (Math.Min(64, members.Count - start), 0UL);
            for (var lane = 0; lane < count; lane += Simd.Width)
            {
                var a = Simd.AtLeast(Simd.Load(first.Violations, start + lane), level);
                var b = Simd.AtLeast(Simd.Load(second.Violations, start + lane), level);
                var isCheaper = Vector256.LessThan(Simd.Load(first.Costs, start + lane), Simd.Load(second.Costs, start + lane));
                wins |= (ulong)(Vector256.LessThan(a, b) | (Vector256.Equals(a, b) & isCheaper)).ExtractMostSignificantBits() << lane;
            }

            // Walking the set bits avoids a branch per member that could not be predicted.
            for (wins = (orTies ? ~wins : wins) & (ulong.MaxValue >> (64 - count)); wins != 0; wins &= wins - 1)
            {
                buffer[found++] = start + System.Numerics.BitOperations.TrailingZeroCount(wins);
            }
        }

        return buffer[..found];
    }

    /// <summary>The death penalty.</summary>
    [MethodImpl(Jit.Kernel)]
    private static void Condemn(Population batch)
    {
        var worst = Vector256.Create(double.PositiveInfinity);
        for (var i = 0; i < batch.Count; i += Simd.Width)
        {
            var isFeasible = Vector256.Equals(Simd.Load(batch.Violations, i), Vector256<double>.Zero);
            Vector256.ConditionalSelect(isFeasible, Simd.Load(batch.Costs, i), worst).StoreUnsafe(ref batch.Costs[i]);
            Vector256.AndNot(worst, isFeasible).StoreUnsafe(ref batch.Violations[i]);
        }
    }
}
