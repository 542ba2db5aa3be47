using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt;

/// <summary>
/// Solves for goals in order: each in a run of its own, from the design before it, with the earlier goals as constraints.
/// </summary>
internal static class PriorityRun
{
    /// <summary>The share of the gap that an earlier goal gives up. At a smooth optimum the design may move by the root of that.</summary>
    private const double SlackShare = 0.01;

    /// <summary>Equal sums that are added in another order differ by about this share.</summary>
    private const double Rounding = 2e-15;

    /// <summary>A noisy goal is kept within so many standard errors, which fresh repeats can confirm.</summary>
    private const double StandardErrors = 5;

    public static Result Solve(Problem problem, SolveOptions options, CancellationToken cancellationToken)
    {
        options.Validate(problem.Model);
        var priorities = problem.Model.Objectives.Select(objective => objective.Priority!.Value).Distinct().Order().ToList();
        var stages = new Stages(problem, options);
        var first = problem.SolveForCost(stages.Next(1.0 / priorities.Count), cancellationToken);
        stages.Add(first);
        List<Result> solved = [first];
        var (kept, stop) = (new List<KeptGoal>(), first.StopReason);
        while (solved.Count < priorities.Count && solved[^1] is { IsFeasible: true, IsUnbounded: false } last && stages.Stop is null)
        {
            kept.Add(Keep(last, options.Gap));
            var stage = new Problem(problem.Snapshot.For(new(priorities[solved.Count], [.. kept])), problem.Name);
            var next = stages.Next(1.0 / (priorities.Count - solved.Count), last.Facts.Design);
            var result = stage.SolveForCost(next with { Proof = options.Proof, Target = null }, cancellationToken);
            stages.Add(result, hasSameCost: false);
            stop = result.StopReason == StopReason.Converged ? stop : result.StopReason;
            if (!result.IsFeasible)
            {
                break;
            }

            solved.Add(result);
        }

        if (!first.IsFeasible && stages.Stop is null && first.StopReason is StopReason.MaxEvaluations or StopReason.TimeLimit)
        {
            // No later goal has a use for its share.
            solved[0] = problem.SolveForCost(stages.Next(1, first.History.Count > 0 ? [first.Facts.Design] : []), cancellationToken);
            stages.Add(solved[0]);
            stop = solved[0].StopReason;
        }

        return Report(stages, solved, isComplete: solved.Count == priorities.Count, stop);
    }

    public static KeptGoal Keep(Result result, double gap)
    {
        var model = result.Problem.Model;
        var cost = model.SwapSign(result.Objective);
        var spread = result.History.Max(step => Math.Abs(step.Objective - result.Objective));
        var size = Math.Max(Math.Min(Math.Abs(cost), spread), SlackShare * Math.Min(1, spread));
        var allowed = result.Run.Proof?.Finding.Scale.Times(gap) is > 0 and var proved ? proved : gap * size;
        var slack = (SlackShare * allowed) + (Rounding * Math.Abs(cost)) + (StandardErrors * (result.StandardError ?? 0));
        return new(NameOf(model), model.Weights, cost + slack);
    }

    private static bool IsOfGoal(Result stage, string note) =>
        stage.IsFeasible && (note == stage.Run.Proof?.Text || note.StartsWith("Stopped", StringComparison.Ordinal));

    private static string NameOf(Model model) =>
        string.Join(" with ", model.Objectives.Where((_, k) => model.Weights[k] != 0).Select(objective => objective.Label.Name));

    private static Result Report(Stages stages, List<Result> solved, bool isComplete, StopReason stop)
    {
        var (first, last) = (solved[0], solved[^1]);
        var notes = solved.SelectMany(stage => stage.Notes
            .Where(note => stage == last || note == stage.Run.Proof?.Text)
            .Select(note => IsOfGoal(stage, note) ? $"For {NameOf(stage.Problem.Model)}: {note}" : note)).ToList();
        if (!isComplete && last is { IsFeasible: true, IsUnbounded: false })
        {
            notes.Add($"The goals after {NameOf(last.Problem.Model)} are not optimised, since the run ended or lost its design first.");
            stop = stages.Stop ?? stop;
        }

        // The prices of a later stage are those of its own goal, with the earlier ones held.
        var facts = last == first ? first.Facts : last.Facts.Unpriced(isShown: line => !line.Spec.KeepsGoal);
        var isProved = isComplete && solved.TrueForAll(stage => stage.IsProvedOptimal);
        return stages.Total(last, facts, last.Run with
        {
            StopReason = stop,
            Proof = first.Run.Proof is { } proof ? proof with { IsOptimal = isProved } : null,
            StandardError = first.StandardError,
            Notes = notes,
        });
    }
}
