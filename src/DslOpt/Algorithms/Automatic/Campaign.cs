using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Local;
using DslOpt.Modelling;

namespace DslOpt.Automatic;

/// <summary>
/// The general strategy: local restarts first, as they are cheap, then rounds of population search with restarts between them.
/// </summary>
internal sealed class Campaign : IMultistart
{
    /// <summary>So many descents tell one optimum from many.</summary>
    private const int FirstRestarts = 8;

    /// <summary>A round this short is spent on uniform sampling, which looks wider than so few generations would.</summary>
    private const int BriefRound = 2000;

    /// <summary>A shorter round could not fill the smallest population a few times.</summary>
    private const int ShortestRound = 40;

    /// <summary>A round leaves the rest of the budget for polishing its best member.</summary>
    private const double MostOfRemaining = 0.97;

    /// <summary>From this many variables on, a population needs the whole horizon to cross a rugged landscape.</summary>
    private const int LongRoundVariables = 8;

    /// <summary>Rounds double in length this often, so that a late one can do what the early ones could not.</summary>
    private const int MostDoublings = 2;

    // The horizon is divided by these. Most of it goes to populations, which need length to pay, as restarts do not.
    private const int PartsForFirstRestarts = 25;
    private const int PartsForRuggedRestarts = 40;
    private const int PartsForCheck = 200;
    private const int PartsForRound = 12;

    /// <summary>What the first restarts may spend under a small budget: about enough for each to finish by differences.</summary>
    private const long FirstEffortPerVariable = 400;

    // More variables make more optima, so they get more restarts; where every restart finds another, a few must do.
    private const int RestartsPerRound = 20;
    private const int RestartsPerVariable = 10;
    private const int RuggedRestarts = 40;

    // Least squares does more with an evaluation than a population can, so a fit gets further restarts first.
    private const int FitRestarts = 100;
    private const int PartsForFitRestarts = 4;

    private readonly Search search;
    private readonly Ledger ledger;
    private readonly Tally tally;
    private readonly Restarts restarts;
    private readonly BlackBoxAnnealing annealing;

    /// <summary>Still true at the next call if a stage was interrupted, whose search is then taken up again.</summary>
    private bool isSearching;

    public Campaign(Terrain terrain)
    {
        search = terrain.Search;
        ledger = search.Ledger;
        Terrain = terrain;
        tally = new Tally(isFit: terrain.Squares is not null);
        restarts = new Restarts(Terrain, tally);
        annealing = new BlackBoxAnnealing(Terrain);
    }

    private Terrain Terrain { get; }

    /// <summary>The plan is laid out for the default budget at most, and repeats beyond it, so a time limit can end a large one.</summary>
    private long Horizon => Math.Min(search.Budget, (long)RunSettings.EvaluationsPerVariable * search.Dimension);

    /// <summary>Nearly every restart finds another optimum, so more of them are little use.</summary>
    private bool IsRugged => tally.LocalEnds >= FirstRestarts / 2 && tally.LocalVotes <= 1 && !(MayHideKinks && tally.Stalls.AreClose);

    private bool MayHideKinks => Terrain.Discretes.Length == 0 && !Terrain.IsSmooth;

    /// <summary>Restarts have found all that slopes can tell of. They cannot see the better piece of a formula that jumps.</summary>
    private bool IsSmooth =>
        (tally.IsCovered || tally.Stalls.Agree) && Terrain.Discretes.Length == 0 && !search.Model.Has(ModelTraits.Piecewise);

    public void Open()
    {
        if (!Terrain.Survey())
        {
            return;
        }

        isSearching = true;
        foreach (var start in Terrain.FirstPoints(orElseSurveyed: false))
        {
            restarts.Descend(start, Terrain.WideStep, Source.Restart);
        }

        isSearching = false;
    }

    public void Pursue()
    {
        if (isSearching)
        {
            restarts.Descend(new Sample(ledger.Best.Point.ToArray()), Terrain.FineStep, Source.Dependent);
        }

        isSearching = true;
        RestartAndEvolve();
        isSearching = false;
    }

    private void RestartAndEvolve()
    {
        var firstEffort = Math.Max(Horizon / PartsForFirstRestarts, FirstEffortPerVariable * search.Dimension);
        restarts.FromRandomPoints(FirstRestarts - 1, firstEffort);
        if (Terrain.Squares is not null)
        {
            restarts.FromRandomPoints(FitRestarts, Horizon / PartsForFitRestarts);
        }

        for (var round = 0; search.IsRunning; round++)
        {
            RestartBefore(round);
            Explore(round);
            if (!tally.IsCovered && annealing.Suits)
            {
                annealing.Run(WantedLength(round));
            }

            FollowPassedDesign();
            if (!ledger.IsBudgetGiven && search.IsRunning && ReasonToStop() is { } reason)
            {
                ledger.Notes.Add(reason);
                return;
            }
        }
    }

    private string? ReasonToStop()
    {
        if (tally.HasAgreement())
        {
            var votes = NumberText.Number(tally.LocalVotes + tally.PopulationVotes);
            return $"Stopped because {votes} independent restarts agree on this objective, and none found a better one."
                + tally.Census(search.Model);
        }

        var isStepped = Terrain.Discretes.Length == 0 && search.Model.Has(ModelTraits.Piecewise);
        if (isStepped && ledger.Best.Outcome.IsFeasible && tally.Stalls.PopulationsAgreeOn(ledger.Best.Outcome.Cost))
        {
            return "Stopped because two populations agree on this objective within 0.01 %, and the others within 1 %, among its jumps.";
        }

        return MayHideKinks && tally.Stalls.Agree
            ? "Stopped because two searches agree on this objective, and the others stalled within 1 % of it, as they do at a kink. "
                + "A constraint that returns all its values as an array, not their worst, is solved faster."
            : null;
    }

    private void RestartBefore(int round)
    {
        if (IsSmooth || (tally.IsCovered && round == 0))
        {
            return;
        }

        if (IsRugged && round == 0)
        {
            restarts.WithHops(RuggedRestarts, Horizon / PartsForRuggedRestarts);
        }
        else
        {
            restarts.WithHops(RestartsPerRound + (RestartsPerVariable * search.Dimension), Horizon / PartsForRound);
        }
    }

    private void Explore(int round)
    {
        var affordable = (long)(MostOfRemaining * (search.Budget - search.Evaluations));
        var length = Math.Max(ShortestRound, Math.Min(WantedLength(round), affordable));
        var isBriefCheck = IsSmooth && round == 0 && length <= BriefRound;

        // No uniform sample meets an equality.
        if (isBriefCheck && !Terrain.HasEqualities)
        {
            LookAround((int)length);
        }
        else if (search.IsRunning)
        {
            Evolve(length);
        }
    }

    /// <summary>Short rounds check what restarts agree on; a rugged problem of some size needs one long round.</summary>
    private long WantedLength(int round)
    {
        if (IsSmooth && round == 0)
        {
            // An analysis costs as much as hundreds of plain formulas.
            return search.Model.Has(ModelTraits.Analysed) ? ShortestRound : Horizon / PartsForCheck;
        }

        if (IsRugged && Terrain.Discretes.Length == 0 && search.Dimension >= LongRoundVariables)
        {
            return Horizon;
        }

        return (Horizon / PartsForRound) << Math.Min(round, MostDoublings);
    }

    /// <summary>A search may have passed a better design and left it again, as over a jump.</summary>
    private void FollowPassedDesign()
    {
        var best = ledger.Best;
        if (search.IsRunning && tally.IsOutdoneBy(best.Standing))
        {
            restarts.Descend(new Sample(best.Point.ToArray()), Terrain.FineStep, Source.Dependent);
        }
    }

    private void LookAround(int count)
    {
        var samples = Terrain.RandomSamples(count);
        Terrain.Lockstep.Run(new Samples(samples));
        var leader = samples[0];
        foreach (var sample in samples)
        {
            leader = sample.Outcome.Beats(leader.Outcome) ? sample : leader;
        }

        restarts.Descend(leader, Terrain.FineStep, Source.Population);
    }

    private void Evolve(long length)
    {
        var round = new PopulationRound(Terrain, length);
        if (round.RunUntil(0.5) && !IsSmooth)
        {
            restarts.Descend(round.Leader, Terrain.FineStep, Source.Dependent);
        }

        round.RunUntil(1);
        restarts.Descend(round.Leader, Terrain.FineStep, round.IsIndependent ? Source.Population : Source.Dependent);
    }
}
