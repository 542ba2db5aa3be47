using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Graphs;
using DslOpt.Proving;

namespace DslOpt.Automatic;

/// <summary>
/// For formulas that are read whole. Branch and bound comes first, since a closed proof replaces the restarts, and since with
/// discrete variables it is the better search too. The campaign runs if it stays open, and may give it a better design to prove.
/// </summary>
internal sealed class ProvingStrategy(Search search, IStagedStrategy campaign) : IStrategy
{
    /// <summary>A full proof gets so many brief efforts before the campaign has its turn.</summary>
    private const int FullHeadStart = 10;

    /// <summary>As a search, branch and bound gets about what the campaign will take: so many steps for each evaluation and node.</summary>
    private const long StepsPerEvaluation = 1000, StepsPerNode = 5;

    private const long MostSearchSteps = 6_000_000_000;

    /// <summary>A model with tables first gets one part in so many of those steps.</summary>
    private const int PartsForTables = 20;

    /// <summary>A relaxation that leaves no more than this relative gap leads to better designs than restarts do.</summary>
    private const double WidestUsefulGap = 0.25;

    /// <summary>A second or two of branching is worth it then, and also where restarts have no slope to follow.</summary>
    private const long GenerousSteps = 2_000_000_000;

    /// <summary>With more, a descent after each discrete move takes longer than a dive does to find a first design.</summary>
    private const int MostVariablesToOpen = 20;

    private const long ViolationEvaluationsPerVariable = 1000;

    /// <summary>As a share of the range.</summary>
    private const double NearBound = 1e-4;

    /// <summary>After the campaign, a brief proof goes on for this share of the campaign's effort.</summary>
    private const double ClosingShare = 0.1;

    /// <summary>Branch and bound is of use to prove, and to search among discrete values and the sides of tests.</summary>
    public static bool Suits(Search search) =>
        search.ProofEffort == ProofEffort.Off ? search.Model.IsAllFormulas : Prover.Obstacle(search) is null;

    public void Run()
    {
        var isOpeningCheap = !HasDiscretes(search) || search.Dimension <= MostVariablesToOpen || campaign.Terrain.Reals.Length == 0
            || search.HasStarts;
        _ = isOpeningCheap ? campaign.Open() : campaign.Terrain.Survey();

        // A target is often reached by now, in less time than recording the graph would take.
        if (!search.IsRunning && search.ProofEffort == ProofEffort.Off)
        {
            return;
        }

        if (Prover.Obstacle(search) is null && (search.ProofEffort != ProofEffort.Off || Prover.HasChoices(search)))
        {
            SearchAndProve();
        }
        else if (isOpeningCheap || campaign.Open())
        {
            campaign.Pursue();
        }
    }

    private void SearchAndProve()
    {
        var prover = new Prover(campaign.Terrain);
        var stepsPerEvaluation = StepsPerEvaluation + (StepsPerNode * prover.Tree.Model.Graph.Nodes.Length);
        var isClosed = prover.Advance(Prover.BriefSteps * (search.ProofEffort == ProofEffort.Full ? FullHeadStart : 1));
        if (!isClosed && (prover.Tree.Model.HasChoices || prover.Tree.Model.Graph.HasLinearPieces))
        {
            isClosed = Branch(prover, stepsPerEvaluation);
        }

        var effort = campaign.Terrain.Effort;
        if (!isClosed && search.IsRunning)
        {
            campaign.Pursue();
        }
        else if (search.IsRunning && !search.Ledger.Best.Outcome.IsFeasible)
        {
            LessenViolation();
        }
        else if (isClosed && search.ProofEffort == ProofEffort.Off)
        {
            search.Ledger.Notes.Add("Stopped because branch and bound left no part of the box that could hold a better design.");
        }

        prover.Finish((long)(ClosingShare * stepsPerEvaluation * (campaign.Terrain.Effort - effort)) + (Prover.BriefSteps / 4));
    }

    /// <summary>Branches for a first stretch, and for a second if the gap then shows that the relaxation is a good guide.</summary>
    /// <returns>Whether the proof is closed.</returns>
    private bool Branch(Prover prover, long stepsPerEvaluation)
    {
        var evaluations = Math.Min(search.Budget, (long)RunSettings.EvaluationsPerVariable * search.Dimension);
        var usual = Math.Min(stepsPerEvaluation * evaluations, MostSearchSteps);
        var generous = search.Ledger.IsBudgetGiven ? usual : Math.Max(usual, GenerousSteps);

        // Relaxations may know little of orders and tables, for which the campaign has moves of its own.
        var isTabular = search.Model.Permutations.Count > 0 || Array.Exists(prover.Tree.Model.Graph.Nodes, node => node.Op == Op.Lookup);
        var first = isTabular ? usual / PartsForTables : campaign.Terrain.Reals.Length == 0 ? generous : usual;
        if (prover.Advance(first))
        {
            return true;
        }

        var best = search.Ledger.Best.Outcome;
        var isGuide = !best.IsFeasible || best.Cost - prover.Tree.Bound <= WidestUsefulGap * Math.Abs(best.Cost);
        return isGuide && prover.Advance(generous - first);
    }

    /// <summary>The design that violates least shows what to change, so it is worth a short search even though none is feasible.</summary>
    private void LessenViolation()
    {
        var budget = search.Budget;
        search.Ledger.SetBudget(Math.Min(budget, search.Evaluations + (ViolationEvaluationsPerVariable * search.Dimension)));
        campaign.Pursue();
        search.Ledger.SetBudget(budget);
        TryOnBounds();
    }

    /// <summary>A short search only approaches the bounds that stand in its way, and the result must name them.</summary>
    private void TryOnBounds()
    {
        var trial = search.CreatePopulation(1);
        search.Ledger.Best.Point.CopyTo(trial[0]);
        foreach (var j in campaign.Terrain.Reals)
        {
            var (lower, upper, value) = (search.Lower[j], search.Upper[j], trial[0][j]);
            var reach = NearBound * (upper - lower);
            trial[0][j] = value - lower < reach ? lower : upper - value < reach ? upper : value;
        }

        search.Evaluate(trial);
    }

    private static bool HasDiscretes(Search search) => Array.Exists(search.Model.Axes, axis => axis.IsDiscrete && !axis.IsFixed);
}
