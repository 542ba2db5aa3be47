using DslOpt.Algorithms;
using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>Where the searches of a run ended, and how many that began independently agree on the best end.</summary>
internal sealed class Tally
{
    private double resolution;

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

    /// <summary>Whether a design is clearly better than the best end, beyond what a descent can resolve.</summary>
    public bool IsOutdoneBy(Outcome outcome) =>
        outcome.IsFeasible && (Best is not { IsFeasible: true } || Best.Cost - outcome.Cost > 1e3 * ((1e-15 * Math.Abs(outcome.Cost)) + resolution));

    public void Add(LocalSearch search, Source source)
    {
        var end = search.End;
        var isSame = Best is not null && end.IsFeasible && Best.IsFeasible && Math.Abs(end.Cost - Best.Cost) <= (1e-15 * Math.Abs(end.Cost)) + Math.Min(resolution, search.Resolution);
        if (end.IsFinite && (Best is null || end.Outcome.Beats(Best.Outcome)))
        {
            (Best, resolution) = (end, search.Resolution);
            if (!isSame)
            {
                (LocalVotes, PopulationVotes, PopulationsSinceBest, isSame) = (0, 0, 0, true);
            }
        }

        var counts = end.IsFeasible && search.SawSlope;
        LocalEnds += counts && source == Source.Restart ? 1 : 0;
        LocalVotes += counts && isSame && source == Source.Restart ? 1 : 0;
        PopulationVotes += counts && isSame && source == Source.Population ? 1 : 0;
        PopulationsSinceBest += source == Source.Population ? 1 : 0;
    }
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
