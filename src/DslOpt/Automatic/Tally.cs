using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>Where the searches of a run ended, and how many that began independently agree on the best end.</summary>
internal sealed class Tally(Terrain terrain)
{
    private double steepness;

    /// <summary>The best end so far; null until one is finite.</summary>
    public Sample? Best { get; private set; }

    /// <summary>Independent local searches that ended feasible, and not on a plateau.</summary>
    public int LocalEnds { get; private set; }

    /// <summary>Those of them that agree with the best.</summary>
    public int LocalVotes { get; private set; }

    /// <summary>Population searches that agree with the best.</summary>
    public int PopulationVotes { get; private set; }

    /// <summary>Population searches that have ended since the best was found, that one included.</summary>
    public int PopulationsSinceBest { get; private set; }

    /// <summary>The effort at which the best end last changed by more than rounding.</summary>
    public long EffortAtBest { get; private set; }

    public void Add(LocalSearch search, Source source)
    {
        var end = search.End;
        var isSame = Best is not null && end.IsFeasible && Best.IsFeasible && Agree(end, Best, Math.Min(steepness, search.Steepness));
        if (end.IsFinite && (Best is null || end.Outcome.Beats(Best.Outcome)))
        {
            (Best, steepness) = (end, search.Steepness);
            if (!isSame)
            {
                (LocalVotes, PopulationVotes, PopulationsSinceBest, isSame) = (0, 0, 0, true);
                EffortAtBest = terrain.Effort;
            }
        }

        var counts = end.IsFeasible && search.SawSlope;
        LocalEnds += counts && source == Source.Restart ? 1 : 0;
        LocalVotes += counts && isSame && source == Source.Restart ? 1 : 0;
        PopulationVotes += counts && isSame && source == Source.Population ? 1 : 0;
        PopulationsSinceBest += source == Source.Population ? 1 : 0;
    }

    /// <summary>Equal to within what a local solver resolves. No term depends on the cost's offset, beyond its rounding.</summary>
    private bool Agree(Sample first, Sample second, double slope) =>
        Math.Abs(first.Cost - second.Cost) <= (1e-15 * Math.Abs(first.Cost)) + (1e-9 * slope) + (terrain.Reals.Length > 0 ? 1e-12 * terrain.CostSpread : 0);
}

/// <summary>Where a local search began.</summary>
internal enum Source
{
    /// <summary>At a point that owes nothing to the other searches.</summary>
    Restart,

    /// <summary>At the best member of a finished population search.</summary>
    Population,

    /// <summary>Anywhere else, such as near the best end.</summary>
    Dependent,
}
