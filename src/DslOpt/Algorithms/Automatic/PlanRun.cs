using DslOpt.Algorithms;
using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>Carries out the plan.</summary>
internal sealed class PlanRun
{
    private readonly Search search;
    private readonly Terrain terrain;
    private readonly ModelFacts facts;
    private readonly IMultistart multistart;
    private BranchingStage? branching;
    private ConvexStage? convex;

    /// <summary>Models have done all that a search could. A proof may still follow.</summary>
    private bool isSearched;

    public PlanRun(Search search)
    {
        this.search = search;
        terrain = Terrain.ForPlan(search);
        facts = ModelFacts.Of(terrain);
        multistart = facts.IsLargeAndSmooth || facts.SuitsAsymptotes ? new LargeMultistart(terrain) : new Campaign(terrain);
    }

    private bool Proves => facts.Proof != ProofEffort.Off;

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

        if (convex is not { IsProved: true })
        {
            branching?.Finish();
        }

        convex?.Report();
    }

    /// <returns>Whether no later stage is needed.</returns>
    private bool Settles(Step step)
    {
        switch (step.Stage)
        {
            case Stage.NoisySearch:
                new NoisyStage(terrain, Plan.SuitsModels(facts)).Run();
                return true;
            case Stage.Surrogates:
                isSearched = new SurrogateStage(terrain).Settles();
                return false;
            case Stage.Survey:
                terrain.Survey();
                return false;
            case Stage.LocalSearch or Stage.LeastSquares when !isSearched:
                Open(step.Share);
                return false;
            case Stage.ConvexBound when !isSearched:
                return (convex = new ConvexStage(terrain)).Settles(mayStopUnproved: !facts.IsLargeAndSmooth);
            case Stage.BranchAndBound:
                return (branching = new BranchingStage(terrain, Pursue)).Settles(step.Share);
            case Stage.Restarts or Stage.InteriorRestarts or Stage.AsymptoteRestarts when search.IsRunning:
                (branching is null ? Pursue : (Action)branching.ShareWithRestarts)();
                return true;
            default:
                return false;
        }
    }

    private void Open(double share)
    {
        if (share == 1)
        {
            multistart.Open();
        }
        else if (terrain.Survey())
        {
            // Among many discrete values one local search may outlast the time or the budget, where a dive would not.
            var last = search.Evaluations + (long)(share * (search.Budget - search.Evaluations));
            search.Ledger.WithShareOfTime(share, () => Interruption.Within(() => search.Evaluations > last, multistart.Open));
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
