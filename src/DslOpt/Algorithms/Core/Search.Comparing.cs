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
        var (best, outcome) = (0, Outcome.Worst);
        for (var i = 0; i < population.Count; i++)
        {
            if (IsBetter(population.OutcomeOf(i), outcome))
            {
                (best, outcome) = (i, population.OutcomeOf(i));
            }
        }

        return best;
    }

    /// <summary>Fills the start of <paramref name="order"/> with the members, best first. Ties keep their order.</summary>
    public void Rank(Population population, Span<int> order) => (ranking ??= new()).Sort(population, Level, order[..population.Count]);

    /// <summary>Fills the start of <paramref name="buffer"/>, which has room for all members, with the <paramref name="count"/> worst.</summary>
    internal void RankWorst(Population population, int count, Span<int> buffer)
    {
        if (count > 1)
        {
            Rank(population, buffer);
            buffer[..population.Count].Reverse();
            return;
        }

        buffer[0] = 0;
        for (var i = 1; i < population.Count; i++)
        {
            buffer[0] = IsBetter(population.OutcomeOf(i), population.OutcomeOf(buffer[0])) ? buffer[0] : i;
        }
    }

    /// <summary>The drop in whichever of cost and violation made <paramref name="trial"/> better, or 0 if that is not finite.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal double Gain(Outcome parent, Outcome trial)
    {
        var isByCost = double.MaxNative(parent.Violation, Level) == double.MaxNative(trial.Violation, Level);
        var gain = isByCost ? parent.Cost - trial.Cost : parent.Violation - trial.Violation;
        return gain < double.PositiveInfinity ? gain : 0;
    }

    /// <summary>Lists the members that their trial beats, or with <paramref name="orTies"/> at least equals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal Span<int> Winners(Population trials, Population members, Span<int> buffer, bool orTies = false)
    {
        var (found, level) = (0, Vector256.Create(Level));
        var (first, second) = orTies ? (members, trials) : (trials, members);
        for (var i = 0; i < members.Count; i += Simd.Width)
        {
            var a = Simd.AtLeast(Vector256.Create(first.Violations, i), level);
            var b = Simd.AtLeast(Vector256.Create(second.Violations, i), level);
            var isCheaper = Vector256.LessThan(Vector256.Create(first.Costs, i), Vector256.Create(second.Costs, i));
            var wins = (int)(Vector256.LessThan(a, b) | (Vector256.Equals(a, b) & isCheaper)).ExtractMostSignificantBits() ^ (orTies ? 15 : 0);

            // Always writing, and advancing only on a win, avoids a branch that cannot be predicted.
            for (var member = i; member < Math.Min(i + Simd.Width, members.Count); member++, wins >>= 1)
            {
                buffer[found] = member;
                found += wins & 1;
            }
        }

        return buffer[..found];
    }

    /// <summary>The death penalty.</summary>
    private static void Condemn(Population batch)
    {
        var worst = Vector256.Create(double.PositiveInfinity);
        for (var i = 0; i < batch.Count; i += Simd.Width)
        {
            var isFeasible = Vector256.Equals(Vector256.Create(batch.Violations, i), Vector256<double>.Zero);
            Vector256.ConditionalSelect(isFeasible, Vector256.Create(batch.Costs, i), worst).CopyTo(batch.Costs, i);
            Vector256.AndNot(worst, isFeasible).CopyTo(batch.Violations, i);
        }
    }
}
