using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Local;
using DslOpt.Modelling;

namespace DslOpt.Proving;

/// <summary>A run's attempt at a proof: it sets up the search of the box, gives it effort, and says what came of it.</summary>
internal sealed class Prover
{
    /// <summary>The effort of a brief proof, in steps of about a nanosecond.</summary>
    public const long BriefSteps = 40_000_000;

    public const string BriefWasNotEnough = "a brief proof was not enough; Proof = ProofEffort.Full, or --prove, goes on";

    /// <summary>A narrow gap mostly closes within this effort, or else takes many times more.</summary>
    private const long MostBriefSteps = 16 * BriefSteps;

    /// <summary>As a share of the cost. Such a relaxation also leads to better designs than restarts do.</summary>
    private const double NarrowGap = 0.25;

    /// <summary>Twice the effort must leave less than this share of the gap.</summary>
    private const double UsefulRest = 0.9;

    /// <summary>Branching gives way to going through all designs once that takes at most this many times what it has spent.</summary>
    private const double Impatience = 2;

    /// <summary>The last effort leaves some evaluations, so that a run whose searches agreed does not end on its budget.</summary>
    private const double ClosingShare = 0.5;

    // A larger graph would use up a brief proof, or the room of a full one, before its first bound.
    private const int MostBriefNodes = 20_000;
    private const int MostNodes = 2_000_000;

    /// <summary>Among discrete values branching is the best search there is, so it takes larger graphs even in a default run.</summary>
    private const int MostSearchNodes = 400_000;

    private readonly Search search;
    private readonly RecordedModel recorded;
    private readonly RunDesigns designs;
    private readonly ProofGoal goal;

    /// <param name="problem">Surveyed, unless the budget was spent first.</param>
    public Prover(LocalProblem problem)
    {
        search = problem.Search;
        recorded = search.Evaluator.Snapshot.Recorded!;
        designs = new RunDesigns(problem);
        goal = new ProofGoal(search.Gap, problem.Spreads.CostScale, problem.Search.Random.Next(int.MaxValue));
        Tree = new BranchAndBound(search.Model, recorded, designs, goal);
    }

    public BranchAndBound Tree { get; }

    public bool IsClosed
    {
        get
        {
            var best = search.Ledger.Best.Outcome;
            return best.IsFeasible ? Find().Proves(best.Cost, search.Gap) : Find().IsInfeasible;
        }
    }

    public bool HasNarrowGap =>
        search.Ledger.Best.Outcome is { IsFeasible: true } best && best.Cost - Tree.Bound <= NarrowGap * Tree.CutoffRule.ChangeableCost;

    /// <summary>Why no proof can be tried, or null if one can.</summary>
    public static string? Obstacle(Search search)
    {
        if (search.Model.Has(ModelTraits.Noisy))
        {
            return "the problem is noisy";
        }

        if (search.Evaluator.Snapshot.Recorded is not { } recorded)
        {
            return "the class is not read as formulas";
        }

        if (recorded.Unread is [var member, ..])
        {
            return $"{member.Name} is a black box ({member.Reason})";
        }

        if (recorded.AboutBlock(search.Model) is { } block)
        {
            return $"{block}, which a proof cannot bound";
        }

        var isFull = search.ProofEffort == ProofEffort.Full;
        var isReal = Array.TrueForAll(search.Model.Axes, axis => axis.IsFixed || !axis.IsDiscrete);
        if (recorded.Graph.Nodes.Length > (isFull ? MostNodes : isReal ? MostBriefNodes : MostSearchNodes))
        {
            var operations = NumberText.Number(recorded.Graph.Nodes.Length, "N0");
            return $"the formulas have {operations} operations, too many for {(isFull ? "a" : "a brief")} proof";
        }

        // Such an attempt takes several times as long as the solve, and closes nothing.
        var isLargeAndReal = search.Dimension > Descent.DenseLimit && isReal;
        return !isFull && isLargeAndReal && !recorded.Graph.IsLinear
            ? "the model has too many real variables for a brief proof; Proof = ProofEffort.Full, or --prove, tries one"
            : null;
    }

    /// <summary>Whether its bounds hold for the class. Discrete values are judged by the graph's own doubles, not by intervals.</summary>
    public static bool RoundsAlike(Search search) => search.Evaluator.Snapshot.Recorded!.Fidelity
        <= (Array.Exists(search.Model.Axes, axis => axis.IsDiscrete) ? Fidelity.Exact : Fidelity.Enclosed);

    /// <summary>Whether it has discrete variables, alternatives, jumps or linear pieces, among which branching is a search.</summary>
    public static bool HasChoices(Search search) =>
        Array.Exists(search.Model.Axes, axis => axis.IsDiscrete && !axis.IsFixed)
        || HasTests(search)
        || search.Evaluator.Snapshot.Recorded!.Graph.HasLinearPieces;

    /// <summary>Whether it has jumps or alternatives.</summary>
    public static bool HasTests(Search search) => search.Model.Has(ModelTraits.Piecewise)
        || Array.Exists(search.Evaluator.Snapshot.Recorded!.Graph.Nodes, node => node.Op == Op.Or);

    /// <summary>Makes the attempt that the run asks for, from the best design that another algorithm left.</summary>
    public static void After(Search search)
    {
        if (Obstacle(search) is { } obstacle)
        {
            search.Finding = new Finding { Obstacle = obstacle };
            return;
        }

        Interruption.Poll();
        var problem = new LocalProblem(search);
        problem.Starts.Survey();
        var prover = new Prover(problem);
        if (search.Ledger.Best.Outcome.IsFinite && prover.Tree.Model.HasReals)
        {
            prover.designs.Descend([.. prover.designs.BestDesign]);
        }

        search.Finding = prover.Finish(BriefSteps);
    }

    /// <returns>Whether the proof is closed.</returns>
    public bool Advance(long steps)
    {
        var until = Tree.Steps + steps;
        Tree.Advance(until, search.ProofEffort == ProofEffort.Full ? long.MaxValue : until);
        return IsClosed || Enumerate(Impatience * Tree.Steps);
    }

    /// <summary>Work on the proof that may spend only a share of the evaluations that are left of a default budget.</summary>
    /// <remarks>Along the failing edge of a strict test, ever smaller parts would have their designs judged without end.</remarks>
    public bool WithShareOfEvaluations(double share, Func<bool> work)
    {
        var allowed = (long)(share * (search.Budget - search.Evaluations));
        designs.LastEvaluation = search.Ledger.IsBudgetGiven ? long.MaxValue : search.Evaluations + allowed;
        try
        {
            return work();
        }
        finally
        {
            designs.LastEvaluation = long.MaxValue;
        }
    }

    /// <summary>Goes through the designs that are left, if that takes at most so many steps.</summary>
    /// <returns>Whether the proof is closed.</returns>
    public bool Enumerate(double mostSteps)
    {
        if (Tree.StepsToEnumerate <= mostSteps)
        {
            Tree.EnumerateRest();
        }

        return IsClosed;
    }

    /// <summary>A brief proof. Once its gap is narrow, it doubles its effort for as long as that narrows the gap further.</summary>
    /// <returns>Whether the proof is closed.</returns>
    public bool AdvanceBriefly()
    {
        var (last, gap) = (Tree.Steps + MostBriefSteps, double.PositiveInfinity);
        for (var steps = BriefSteps; !Advance(steps); steps = Math.Min(Tree.Steps, last - Tree.Steps))
        {
            var before = gap;
            gap = designs.BestCost - Tree.Bound;
            if (!HasNarrowGap || !(gap < UsefulRest * before) || Tree.Steps >= last)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Spends the last effort, which for a full proof has no end.</summary>
    /// <returns>Null if no proof was asked for.</returns>
    public Finding? Finish(long briefSteps)
    {
        var isFull = search.ProofEffort == ProofEffort.Full;
        designs.ExtendsBudget = isFull && !search.Ledger.IsBudgetGiven;
        if (!IsClosed && isFull)
        {
            Advance((long)Math.Min(Tree.StepsToEnumerate / Impatience, long.MaxValue / 2) + 1);
        }
        else if (!IsClosed && search.ProofEffort != ProofEffort.Off)
        {
            WithShareOfEvaluations(ClosingShare, () => Advance(briefSteps));
        }

        var finding = search.ProofEffort == ProofEffort.Off ? null : Conclude();
        if (!IsClosed && search.Ledger.IsInterrupted)
        {
            // The clock is read only as a batch ends.
            search.Ledger.EndBatch();
        }

        return finding;
    }

    private Finding Conclude()
    {
        if (!RoundsAlike(search))
        {
            return new Finding
            {
                Obstacle = "the class rounds otherwise than its recorded formulas do: it computes in float, Complex or long decimals, "
                    + "or calls a compound function such as Hypot or SinPi",
            };
        }

        var finding = Find();
        return finding.IsInfeasible
            ? finding with { Conflict = new ConflictSearch(search.Model, recorded, designs, Tree.Steps).Run() }
            : finding with { Obstacle = IsClosed ? "" : Obstacles.Of(Tree, WhyItStopped()) };
    }

    private string? WhyItStopped() =>
        Tree.IsDone ? (search.Evaluations >= search.Budget ? "the budget of evaluations is spent" : null)
        : designs.IsInterrupted ? "the run ended first"
        : BriefWasNotEnough;

    private Finding Find() => new()
    {
        Bound = Tree.Bound,
        Scale = Tree.CutoffRule.Scale,
        ToleranceShare = Tree.Model.Requirements.Exists(requirement => requirement.Exact is not null)
            ? Tree.CutoffRule.ToleranceShare
            : null,
    };
}
