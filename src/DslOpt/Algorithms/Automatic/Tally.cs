using DslOpt.Algorithms;
using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>Where the searches of a run ended, and how many that began independently agree on the best end.</summary>
internal sealed class Tally
{
    /// <summary>Costs this close, as a share of their size, differ by rounding alone.</summary>
    private const double Rounding = 1e-15;

    // With a few optima, so many restarts must end at the best, and one in so many of all.
    private const int EnoughLocalVotes = 10;
    private const int EndsPerVote = 5;

    // With many, only populations can agree: so many of them, and this share of those that ran since the best was found.
    private const int EnoughPopulationVotes = 4;
    private const double PopulationMajority = 0.6;

    private double resolution;

    public Stalls Stalls { get; } = new();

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
    public bool IsOutdoneBy(Outcome outcome)
    {
        if (!outcome.IsFeasible || Best is not { IsFeasible: true })
        {
            return outcome.IsFeasible;
        }

        return Best.Standing.Cost - outcome.Cost > LocalSearch.ClearGap * ((Rounding * Math.Abs(outcome.Cost)) + resolution);
    }

    /// <summary>Whether enough searches agree to stop. Where all restarts found one optimum, one population is check enough.</summary>
    public bool HasAgreement(bool isSmooth)
    {
        if (Best is not { IsFeasible: true })
        {
            return false;
        }

        var restartsAgree = LocalVotes >= EnoughLocalVotes && LocalVotes >= LocalEnds / EndsPerVote;
        var populationsConfirm = PopulationsSinceBest >= 2 && PopulationVotes >= 1;
        var populationsAgree = PopulationVotes >= EnoughPopulationVotes && PopulationVotes >= PopulationMajority * PopulationsSinceBest;
        return (isSmooth && PopulationsSinceBest >= 1) || (restartsAgree && populationsConfirm) || populationsAgree;
    }

    public void Add(LocalSearch search, Source source)
    {
        Stalls.Add(search, source);
        var end = search.End;
        var agrees = AgreesWithBest(end, search.Resolution);
        if (end.IsFinite && (Best is null || end.Standing.Beats(Best.Standing)))
        {
            Best = end;
            resolution = search.Resolution;
            if (!agrees)
            {
                ForgetVotes();
            }

            agrees = true;
        }

        var mayVote = end.IsFeasible && search.SawSlope && !search.IsInconclusive;
        if (source == Source.Restart && mayVote)
        {
            LocalEnds++;
            LocalVotes += agrees ? 1 : 0;
        }
        else if (source == Source.Population)
        {
            PopulationsSinceBest++;
            PopulationVotes += mayVote && agrees ? 1 : 0;
        }
    }

    private bool AgreesWithBest(Sample end, double endResolution) =>
        Best is { IsFeasible: true } && end.IsFeasible
        && Math.Abs(end.Cost - Best.Cost) <= (Rounding * Math.Abs(end.Cost)) + Math.Min(resolution, endResolution);

    private void ForgetVotes()
    {
        LocalVotes = 0;
        PopulationVotes = 0;
        PopulationsSinceBest = 0;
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
