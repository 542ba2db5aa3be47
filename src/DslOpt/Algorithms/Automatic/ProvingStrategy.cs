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

    /// <summary>The share of the time left that a stage may take while another waits for its turn.</summary>
    private const double StageShare = 0.5;

    private Prover? prover;

    private long StepsForEachEvaluation => StepsPerEvaluation + (StepsPerNode * prover!.Tree.Model.Graph.Nodes.Length);

    /// <summary>Whether the gap shows that the relaxation is a good guide.</summary>
    private bool IsGuide => search.Ledger.Best.Outcome is var best
        && (!best.IsFeasible || best.Cost - prover!.Tree.Bound <= WidestUsefulGap * prover.Tree.Stakes.ChangeableCost);

    /// <summary>Branch and bound is of use to prove, and to search among discrete values and the sides of tests.</summary>
    public static bool Suits(Search search) =>
        search.ProofEffort == ProofEffort.Off ? search.Model.IsAllFormulas : Prover.Obstacle(search) is null;

    public void Run()
    {
        var isOpeningCheap = !HasDiscretes(search) || search.Dimension <= MostVariablesToOpen || campaign.Terrain.Reals.Length == 0
            || search.HasStarts;
        if (campaign.Terrain.Reals.Length == 0 && search.Dimension > MostVariablesToOpen)
        {
            // Among many discrete values one local search may outlast the time or the budget, where a dive would not.
            var last = search.Evaluations + (long)(StageShare * (search.Budget - search.Evaluations));
            if (campaign.Terrain.Survey())
            {
                void Open() => Interruption.Within(() => search.Evaluations > last, () => campaign.Open());
                search.Ledger.WithShareOfTime(StageShare, Open);
            }
        }
        else
        {
            _ = isOpeningCheap ? campaign.Open() : campaign.Terrain.Survey();
        }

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
        var ledger = search.Ledger;
        var isClosed = false;
        var wasCutShort = !ledger.WithShareOfTime(StageShare, () => isClosed = Branch());
        var effort = campaign.Terrain.Effort;
        if (!isClosed && search.IsRunning)
        {
            var resumes = wasCutShort && prover is not null && ledger.Best.Outcome.IsFeasible && IsGuide;
            ledger.WithShareOfTime(resumes ? StageShare : 1, campaign.Pursue);
            isClosed = wasCutShort && search.IsRunning && Branch();
            if (resumes && !isClosed && search.IsRunning)
            {
                ledger.WithShareOfTime(1, campaign.Pursue);
            }
        }
        else if (search.IsRunning && !ledger.Best.Outcome.IsFeasible)
        {
            ledger.WithShareOfTime(1, LessenViolation);
        }
        else if (isClosed && search.ProofEffort == ProofEffort.Off)
        {
            ledger.Notes.Add("Stopped because branch and bound left no part of the box that could hold a better design.");
        }

        prover?.Finish((long)(ClosingShare * StepsForEachEvaluation * (campaign.Terrain.Effort - effort)) + (Prover.BriefSteps / 4));
    }

    /// <summary>
    /// Tries a brief proof. Where branching is a search it goes on for a first stretch, and for a second if the relaxation is a good guide.
    /// </summary>
    /// <returns>Whether the proof is closed.</returns>
    private bool Branch()
    {
        prover ??= new Prover(campaign.Terrain);
        var model = prover.Tree.Model;
        if (prover.Advance(Prover.BriefSteps * (search.ProofEffort == ProofEffort.Full ? FullHeadStart : 1)))
        {
            return true;
        }

        if (!model.HasChoices && !model.Graph.HasLinearPieces)
        {
            return false;
        }

        var evaluations = Math.Min(search.Budget, (long)RunSettings.EvaluationsPerVariable * search.Dimension);
        var usual = Math.Min(StepsForEachEvaluation * evaluations, MostSearchSteps);
        var generous = search.Ledger.IsBudgetGiven ? usual : Math.Max(usual, GenerousSteps);

        // Relaxations may know little of orders and tables, for which the campaign has moves of its own.
        var isTabular = search.Model.Permutations.Count > 0 || Array.Exists(model.Graph.Nodes, node => node.Op == Op.Lookup);
        var first = isTabular ? usual / PartsForTables : campaign.Terrain.Reals.Length == 0 ? generous : usual;
        return prover.Advance(first) || (IsGuide && prover.Advance(generous - first));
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
