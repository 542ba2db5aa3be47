namespace DslOpt.Algorithms;

public sealed partial class Search
{
    // In coordinates. A larger generation and its parents no longer fit a second-level cache of half a megabyte.
    private const int LargestWholeGeneration = 32_768;
    private const int PartCoordinates = 4096;

    // A shorter row costs less to fetch than to reuse.
    private const int ShortestReusedRow = 64;

    /// <summary>
    /// Makes and evaluates a trial for each member, with the results of <see cref="Evaluate"/>. A large generation of formulas
    /// goes in parts that stay in the cache, and then a trial that is worse than its member keeps only its outcome.
    /// </summary>
    internal void Challenge(Population members, Population trials, ITrialMaker maker)
    {
        if (trials.Dimension >= ShortestReusedRow && trials.Count * trials.Dimension > LargestWholeGeneration && evaluator.TakesParts)
        {
            ChallengeInParts(members, trials, maker);
            return;
        }

        maker.Make(0, trials.Count);
        Evaluate(trials, members);
    }

    private void ChallengeInParts(Population members, Population trials, ITrialMaker maker)
    {
        var (count, size) = (Ledger.Admit(trials.Count), Simd.RoundUp(Math.Max(1, PartCoordinates / trials.Dimension)));
        for (var from = 0; from < count; from += size)
        {
            var to = Math.Min(from + size, count);
            maker.Make(from, to);
            Box.Repair(trials, from, to, members, boundsHandling, Random);
            evaluator.EvaluatePart(trials, from, to);
            for (var i = from; i < Math.Min(to, count - size); i++)
            {
                if (HasLost(trials.OutcomeOf(i), members.OutcomeOf(i)))
                {
                    // The next part overwrites memory that is still in the cache.
                    trials.Trade(i + size, trials, i);
                }
            }
        }

        evaluator.EndBatch(trials, count);
        Conclude(trials, members);
    }

    /// <summary>While the epsilon rule runs, its level is known only after the batch, so the trial must lose at every level.</summary>
    private bool HasLost(Outcome trial, Outcome member) =>
        epsilon is null ? IsBetter(member, trial) : member.Cost < trial.Cost && member.Violation <= trial.Violation;
}

/// <summary>Writes the trials of a generation whose random numbers are all drawn, so that its parts can be made at any time.</summary>
internal interface ITrialMaker
{
    void Make(int from, int to);
}
