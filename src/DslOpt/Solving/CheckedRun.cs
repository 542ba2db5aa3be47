using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt;

/// <summary>
/// Gives the class the last word. When a member differs from its formulas, all that was concluded from them is dropped, and the run starts
/// again from its best design with that member as a black box.
/// </summary>
internal static class CheckedRun
{
    /// <summary>After this many differences, no formula is trusted any more.</summary>
    private const int MostAttempts = 3;

    /// <summary>Few enough for the smallest population.</summary>
    private const int MostStarts = 4;

    /// <summary>Reading the code may take this share of a time limit. What is left would not repay a graph.</summary>
    private const double ShareForReading = 0.7;

    /// <param name="problem">What is solved.</param>
    /// <param name="options">The user's, or those of a stage of a call that is checked already.</param>
    /// <param name="attempt">One run.</param>
    /// <param name="amend">Changes what a result says of its run.</param>
    /// <param name="cancellation">The user's.</param>
    public static T Of<T>(
        Problem problem,
        SolveOptions? options,
        Func<Problem, SolveOptions, T> attempt,
        Func<T, Func<RunFacts, RunFacts>, T> amend,
        CancellationToken cancellation)
    {
        if (options?.Watchdog is not null)
        {
            return attempt(problem, options);
        }

        var first = (options ?? new SolveOptions()).Timed(cancellation);
        var (spent, best) = (0L, (double[]?)null);
        for (var attempts = 1; ; attempts++)
        {
            try
            {
                problem = ReadInTime(problem, first, cancellation);
                var result =
                    attempt(problem, problem.Snapshot.Misreadings.Count == 0 ? first : Resumed(first, problem.Snapshot, spent, best));
                return problem.Snapshot.Misreadings is [_, ..] misread ? amend(result, run => Told(run, first, misread, spent)) : result;
            }
            catch (MisreadException misread)
            {
                (spent, best) = (spent + misread.Evaluations, misread.Best ?? best);
                var members = attempts < MostAttempts ? misread.Members : All(problem.Snapshot.Declared, misread);
                problem = new(problem.Snapshot.Distrusting(members), problem.Name);
            }
        }
    }

    /// <summary>A design at which the formulas were wrong may be one that no search would find, so the run starts from it too.</summary>
    private static SolveOptions Resumed(SolveOptions options, Snapshot snapshot, long spent, double[]? best)
    {
        var designs = snapshot.Misreadings.Select(member => member.Witness).Prepend(best).Distinct()
            .Where(design => IsStart(snapshot.Declared, design)).Take(MostStarts);
        return options with
        {
            MaxEvaluations = options.MaxEvaluations is { } budget ? Math.Max(1, budget - spent) : null,
            Start = [.. designs.Select(design => snapshot.Instantiate(design)), .. options.Start ?? []],
        };
    }

    private static Problem ReadInTime(Problem problem, SolveOptions options, CancellationToken cancellation)
    {
        if (options.TimeLimit is null && !cancellation.CanBeCanceled)
        {
            return problem;
        }

        var declared = problem.Snapshot.Declared;
        var isReadTwice = declared.Variations.Length > 0 || declared.Objectives.Length > 1;
        var end = options.TimeLimit * (isReadTwice ? ShareForReading / 2 : ShareForReading);
        var snapshot = problem.Snapshot.ReadUnless(() => cancellation.IsCancellationRequested || options.Watchdog!.Elapsed >= end);
        return snapshot == problem.Snapshot ? problem : new(snapshot, problem.Name);
    }

    /// <summary>A stage may have solved for other values than the user's variables can take.</summary>
    private static bool IsStart(Model model, double[]? design) =>
        design?.Length == model.Axes.Length && design.Index().All(slot => model.Axes[slot.Index].Allows(slot.Item));

    private static IEnumerable<UnreadMember> All(Model model, MisreadException misread)
    {
        var labels = model.Objectives.Select(objective => objective.Label).Concat(model.Constraints.Select(constraint => constraint.Label));
        return misread.Members.Concat(labels.Select(label => new UnreadMember(label.MemberName, "others differed from their formulas")));
    }

    private static RunFacts Told(RunFacts run, SolveOptions options, List<UnreadMember> misread, long spent) => run with
    {
        Options = run.Options with { MaxEvaluations = options.MaxEvaluations, Start = options.Start },
        Evaluations = run.Evaluations + spent,
        Notes =
        [
            $"{misread[0].Name} was solved as a black box, and no bound from its formulas stands: {misread[0].Reason}.",
            .. run.Notes,
        ],
    };
}
