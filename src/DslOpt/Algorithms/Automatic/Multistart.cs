using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Local;
using DslOpt.Modelling;

namespace DslOpt.Automatic;

/// <summary>
/// The general strategy: local restarts first, as they are cheap, then rounds of population search with restarts between them.
/// </summary>
internal sealed class Multistart : IMultistart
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

    /// <summary>Each round that has missed the best doubles the length of the next, this often at most.</summary>
    private const int MostDoublings = 2;

    // The horizon is divided by these. Most of it goes to populations, which need length to pay, as restarts do not.
    private const int PartsForFirstRestarts = 25;
    private const int PartsForRuggedRestarts = 40;
    private const int PartsForCheck = 200;
    private const int PartsForCheckOfChoices = 50;
    private const int PartsForRound = 12;

    /// <summary>What the first restarts may spend under a small budget: about enough for each to finish by differences.</summary>
    private const long FirstEffortPerVariable = 400;

    // More variables make more optima, so they get more restarts.
    private const int RestartsPerRound = 20;
    private const int RestartsPerVariable = 10;

    // Least squares does more with an evaluation than a population can, so a fit gets further restarts first.
    private const int FitRestarts = 100;
    private const int PartsForFitRestarts = 4;

    /// <summary>A fit has many poor optima, each with some term of its model misplaced, so their number says little.</summary>
    private static readonly Quorum OfFits = new(5, 0.3) { LeastTried = 20 };

    private readonly LocalProblem problem;
    private readonly Search search;
    private readonly Ledger ledger;
    private readonly StoppingRule rule;
    private readonly Restarts restarts;
    private readonly BlackBoxAnnealing annealing;
    private readonly AnnealingStage onGraph;

    /// <summary>Still true at the next call if a stage was interrupted, whose search is then taken up again.</summary>
    private bool isSearching;

    public Multistart(LocalProblem problem, AnnealingStage onGraph)
    {
        this.onGraph = onGraph;
        search = problem.Search;
        ledger = search.Ledger;
        this.problem = problem;
        rule = new StoppingRule(problem, problem.Methods.Squares is null ? null : OfFits);
        restarts = new Restarts(problem, rule);
        annealing = new BlackBoxAnnealing(problem);
    }

    /// <summary>The plan is laid out for the default budget at most, and repeats beyond it, so a time limit can end a large one.</summary>
    private long Horizon => Math.Min(search.Budget, (long)RunSettings.EvaluationsPerVariable * search.Dimension);

    /// <summary>Restarts have found all that slopes can tell of. They cannot see the better piece of a formula that jumps.</summary>
    private bool IsSmooth => rule.RestartsAgree && problem.Discretes.Length == 0 && !search.Model.Has(ModelTraits.Piecewise);

    public void Open()
    {
        if (!problem.Starts.Survey())
        {
            return;
        }

        isSearching = true;
        foreach (var start in problem.Starts.First(onlyOneKind: false))
        {
            restarts.Descend(start, LocalProblem.WideStep, Source.Restart);
        }

        isSearching = false;
    }

    public void Pursue()
    {
        if (isSearching)
        {
            restarts.Descend(new Sample(ledger.Best.Point.ToArray()), LocalProblem.FineStep, Source.Dependent);
        }

        isSearching = true;
        RestartAndEvolve();
        isSearching = false;
    }

    private void RestartAndEvolve()
    {
        var firstEffort = Math.Max(Horizon / PartsForFirstRestarts, FirstEffortPerVariable * search.Dimension);
        restarts.Run(FirstRestarts - 1, firstEffort, hops: false);
        if (problem.Methods.Squares is not null)
        {
            restarts.Run(FitRestarts, Horizon / PartsForFitRestarts, hops: true);
        }

        if (rule.IsContested && onGraph.RunsOnceIfItGains())
        {
            FollowPassedDesign();
        }

        for (var round = 0; search.IsRunning; round++)
        {
            RestartBefore(round);
            Explore(round);
            if (!rule.RestartsAgree && annealing.Suits)
            {
                annealing.Run(WantedLength(round));
            }

            FollowPassedDesign();
            if (!ledger.IsBudgetGiven && search.IsRunning && rule.IsMet)
            {
                ledger.Notes.Add(rule.Describe());
                return;
            }
        }
    }

    /// <summary>Hops from the best end have no vote, so they pay only where restarts seldom find it by themselves.</summary>
    private void RestartBefore(int round)
    {
        if (IsSmooth || (rule.RestartsAgree && round == 0))
        {
            return;
        }

        var parts = rule.IsRugged && round == 0 ? PartsForRuggedRestarts : PartsForRound;
        restarts.Run(RestartsPerRound + (RestartsPerVariable * search.Dimension), Horizon / parts, hops: rule.IsRugged);
    }

    private void Explore(int round)
    {
        var affordable = (long)(MostOfRemaining * (search.Budget - search.Evaluations));
        var length = Math.Max(ShortestRound, Math.Min(WantedLength(round), affordable));
        var isBriefCheck = IsSmooth && round == 0 && length <= BriefRound;

        // No uniform sample meets an equality.
        if (isBriefCheck && !problem.HasEqualities)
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

        if (rule.RestartsAgree && round == 0)
        {
            return Horizon / PartsForCheckOfChoices;
        }

        if (rule.IsRugged && problem.Discretes.Length == 0 && search.Dimension >= LongRoundVariables)
        {
            return Horizon;
        }

        return (Horizon / PartsForRound) << Math.Min(round - rule.PopulationVotes, MostDoublings);
    }

    /// <summary>A search may have passed a better design and left it again, as over a jump.</summary>
    private void FollowPassedDesign()
    {
        var best = ledger.Best;
        if (search.IsRunning && rule.IsOutdoneBy(best.Standing))
        {
            restarts.Descend(new Sample(best.Point.ToArray()), LocalProblem.FineStep, Source.Dependent);
        }
    }

    private void LookAround(int count)
    {
        var samples = problem.Starts.Random(count);
        problem.Lockstep.Run(new Samples(samples));
        var leader = samples[0];
        foreach (var sample in samples)
        {
            leader = sample.Outcome.Beats(leader.Outcome) ? sample : leader;
        }

        restarts.Descend(leader, LocalProblem.FineStep, Source.Population);
    }

    private void Evolve(long length)
    {
        var round = new PopulationRound(problem, length);
        round.Run();
        restarts.Descend(round.Leader, LocalProblem.FineStep, round.IsIndependent ? Source.Population : Source.Dependent);
    }
}
