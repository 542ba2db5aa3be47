using DslOpt.Algorithms;
using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>Carries out the plan.</summary>
internal sealed class PlanRun
{
    private readonly Search search;
    private readonly LocalProblem problem;
    private readonly ModelFacts facts;
    private readonly IMultistart multistart;
    private readonly EngineStage engine;
    private readonly AnnealingStage annealing;
    private readonly ChoiceStage choices;
    private BranchingStage? branching;
    private ConvexStage? convex;

    /// <summary>Models have done all that a search could. A proof may still follow.</summary>
    private bool isSearched;

    public PlanRun(Search search, Discrete.Engine? given)
    {
        this.search = search;
        problem = new LocalProblem(search, Method.ByStructure);
        (engine, annealing, choices) = (new(problem, given), new(problem), new(problem));
        facts = ModelFacts.Of(problem, engine, choices);
        multistart = facts.IsLargeAndSmooth || facts.SuitsAsymptotes
            ? new LargeMultistart(problem, annealing)
            : new Multistart(problem, annealing);
    }

    private bool Proves => facts.Proof != ProofEffort.Off;

    private bool IsSettledByBound => search.Finding is { } finding
        && (finding.IsInfeasible || (search.Ledger.Best.Outcome is { IsFeasible: true } best && finding.Proves(best.Cost, search.Gap)));

    public void Run()
    {
        foreach (var step in Plan.For(facts))
        {
            // A proof needs no evaluations, so it goes on when they are spent.
            if (Settles(step) || (!search.IsRunning && !Proves))
            {
                break;
            }
        }

        Conclude();
    }

    /// <summary>Our own methods go first, since their bounds rest on intervals and an engine's on tolerances.</summary>
    private void Conclude()
    {
        List<IBoundingMethod> methods = [.. new IBoundingMethod?[] { branching, convex, engine }.OfType<IBoundingMethod>()];
        foreach (var method in methods.Find(method => method.IsProved) is { } prover ? [prover] : methods)
        {
            var finding = IsSettledByBound ? null : method.Conclude();
            if (Proves && finding is not null && !(search.Finding?.Bound >= finding.Bound))
            {
                search.Finding = finding;
            }
        }

        engine.Explain(mayAdvise: Proves && !IsSettledByBound);
    }

    /// <returns>Whether no later stage is needed.</returns>
    private bool Settles(Step step)
    {
        switch (step.Stage)
        {
            case Stage.NoisySearch:
                new NoisyStage(problem, Plan.SuitsModels(facts)).Run();
                return true;
            case Stage.Surrogates:
                isSearched = new SurrogateStage(problem).Settles();
                return false;
            case Stage.Survey:
                problem.Starts.Survey();
                return false;
            case Stage.LocalSearch or Stage.LeastSquares when !isSearched:
                multistart.Open();
                return false;
            case Stage.ConvexBound or Stage.ConvexStop when !isSearched:
                return (convex ??= new(problem)).Settles(mayStopUnproved: step.Stage == Stage.ConvexStop);
            case Stage.BriefProof or Stage.Dives or Stage.BranchAndBound:
                return (branching ??= new(problem, Pursue)).Settles(step) || engine.IsProved;
            case var _ when engine.IsInfeasible:
                // Only branch and bound has more to tell, which is the constraints that conflict.
                return false;
            case Stage.QuickAnnealing or Stage.Annealing or Stage.LongAnnealing when search.IsRunning:
                annealing.Run(step);
                return engine.IsProved;
            case Stage.ChoiceRestarts when search.IsRunning:
                search.Ledger.WithShareOfTime(step.Share, new ChoiceRestarts(problem).Run);
                return false;
            case Stage.LocalDives when search.IsRunning:
                search.Ledger.WithShareOfTime(step.Share, choices.Open);
                return false;
            case Stage.Turns when search.IsRunning:
                search.Ledger.WithShareOfTime(step.Share, () => choices.TakeTurns(annealing, engine));
                return engine.IsProved;
            case Stage.Engine when search.IsRunning:
                return engine.Settles(step.Share, branching?.StepsBeforeEnumerating ?? long.MaxValue);
            case Stage.Neighbourhoods when search.IsRunning:
                return engine.SettlesByNeighbourhoods(step.Share);
            case Stage.Restarts or Stage.InteriorRestarts or Stage.AsymptoteRestarts when search.IsRunning:
                (branching is null ? Pursue : (Action)branching.ShareWithRestarts)();
                return true;
            default:
                return false;
        }
    }

    private void Pursue()
    {
        if (!isSearched)
        {
            multistart.Pursue();
        }
    }
}
