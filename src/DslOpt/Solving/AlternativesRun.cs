using DslOpt.Algorithms;
using DslOpt.Evaluation;
using DslOpt.Graphs;
using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt;

/// <summary>
/// Finds designs near the best objective, one search for each: the objective becomes a constraint, and the distance from the designs so
/// far is maximised (Brill, Chang and Hopkins, "Modeling to generate alternatives").
/// </summary>
internal sealed class AlternativesRun
{
    public const int Most = 100;
    public const double UsualShare = 0.05;

    /// <summary>The evaluations for each variable that one search may take.</summary>
    private const int BudgetOfFormulas = 2000, BudgetOfBlackBox = 300;

    /// <summary>The distance has no slope at the best design, so a search also starts this share of each range beside it.</summary>
    private const double Nudge = 1e-3;

    private readonly Result best;
    private readonly SolveOptions options;
    private readonly CancellationToken cancellationToken;
    private readonly Unlikeness unlikeness;
    private readonly KeptGoal goal;
    private readonly RandomSource random;
    private readonly List<Result> found = [];
    private readonly int count, displaced;

    private AlternativesRun(Result best, int count, double within, CancellationToken cancellationToken)
    {
        (this.best, this.count, this.cancellationToken) = (best, count, cancellationToken);
        var before = best.Run.Options;
        options = (before with { Algorithm = new Auto(), Proof = ProofEffort.Off, Target = null, Progress = null, Watchdog = null })
            .Timed(cancellationToken);
        unlikeness = new Unlikeness(Model, best.Facts.Design);
        goal = new("The objective", Model.Weights, Cost + (within * Math.Abs(Cost)));
        displaced = Model.Weights.Index().MaxBy(weight => Math.Abs(weight.Item)).Index;
        random = new RandomSource((ulong)before.Seed);
    }

    private Model Model => best.Problem.Model;

    private double Cost => Model.SwapSign(best.Objective);

    private bool MayGoOn => found.Count < count && !cancellationToken.IsCancellationRequested
        && !(options.Watchdog!.Elapsed >= options.TimeLimit);

    public static List<Result> Of(Result result, int count, double within, CancellationToken cancellationToken)
    {
        Settings.Require(nameof(count), count, 1, Most);
        if (!(within >= 0 && double.IsFinite(within)))
        {
            throw Settings.Refusal(nameof(within), within, "a share of at least 0, as 0.05 is for 5 %");
        }

        var isBest = result is { IsFeasible: true, IsUnbounded: false };
        return isBest ? new AlternativesRun(result, count, within, cancellationToken).Run() : [];
    }

    private List<Result> Run()
    {
        if (unlikeness.HasDiscretes)
        {
            Collect((graph, cost) => unlikeness.OfDiscretes(graph, ShareOfLoss(graph, cost)), unlikeness.DiffersInDiscretes);
        }

        if (unlikeness.HasReals)
        {
            Collect((graph, _) => unlikeness.OfReals(graph), unlikeness.DiffersInReals);
        }

        return found;
    }

    private int ShareOfLoss(GraphBuilder graph, int cost) => goal.Most > Cost
        ? graph.Divide(graph.Subtract(cost, graph.Constant(Cost)), graph.Constant(goal.Most - Cost))
        : graph.False;

    private void Collect(Func<GraphBuilder, int, int> aim, Func<double[], bool> isNew)
    {
        while (MayGoOn && Search(new StageAim(displaced, Model.Axes.Length, aim)) is { IsFeasible: true } next && isNew(next.Facts.Design))
        {
            unlikeness.Chosen.Add(next.Facts.Design);
            found.Add(AsDesignOfClass(next));
        }
    }

    private Result Search(StageAim aim)
    {
        var (problem, perVariable) = (best.Problem, Model.IsAllFormulas ? BudgetOfFormulas : BudgetOfBlackBox);
        var allowance = options.IsRobustFor(problem) ? long.MaxValue : perVariable * (Model.FreeSlots.Length + 1L);
        var stage = options.Apart(1.0 / (count - found.Count)) with
        {
            MaxEvaluations = options.MaxEvaluations < allowance ? options.MaxEvaluations : null,
            Allowance = allowance,
            Start = [problem.Snapshot.Instantiate(best.Facts.Design), problem.Snapshot.Instantiate(Nudged())],
        };
        Result Attempt(Problem read, SolveOptions own) =>
            new Problem(read.Snapshot.For(new GoalStage(0, [goal]) { Aim = aim }), read.Name).SolveForCost(own, cancellationToken);

        return CheckedRun.Of(problem, stage, Attempt, (result, _) => result, cancellationToken);
    }

    private double[] Nudged() => [.. Model.Axes.Zip(best.Facts.Design, (axis, value) =>
    {
        var moved = axis.CoordinateOf(value) + (Nudge * random.NextNormal() * (axis.IsOpen ? 1 : axis.Upper - axis.Lower));
        return axis.IsDiscrete || axis.IsFixed ? value : axis.ValueAt(Math.Clamp(moved, axis.Lower, axis.Upper));
    })];

    /// <summary>The displaced objective follows from the kept goal and the others.</summary>
    private Result AsDesignOfClass(Result stage)
    {
        double[] objectives = [.. stage.Facts.Objectives];
        objectives[displaced] = 0;
        objectives[displaced] = (stage.Constraints[^1].Value - Model.CostOf(objectives)) / Model.Weights[displaced];
        var facts = stage.Facts.Unpriced(isShown: line => !line.Spec.KeepsGoal) with { Objectives = objectives };
        var objective = Model.SwapSign(Model.CostOf(objectives));
        var note = $"An alternative to the best design, whose objective is {Number(best.Objective)}.";
        var run = stage.Run with { Options = best.Run.Options, Proof = null, Runaway = null, StandardError = null, Notes = [note] };
        return new Result(best.Problem, facts, run, [new(stage.Evaluations, objective, 0)], stage.Best);
    }
}
