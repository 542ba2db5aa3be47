using System.Buffers.Binary;
using System.Diagnostics;
using System.Security.Cryptography;
using System.Text;
using DslOpt.Evaluation;

namespace DslOpt.Studies;

/// <summary>
/// One repeat of one algorithm on one problem: all that decides its <see cref="StudyRun"/>, and the one place that runs it.
/// </summary>
internal sealed record RunRequest(RunRules Rules, StudyAlgorithm Algorithm, StudyProblem Problem, int Repeat)
{
    public long Budget => Rules.MaxEvaluations ?? ((long)RunSettings.EvaluationsPerVariable * Problem.Problem.VariableCount);

    /// <summary>Consecutive numbers from a hashed start, so no two repeats share a seed.</summary>
    public int Seed
    {
        get
        {
            var hash = SHA256.HashData(Encoding.UTF8.GetBytes(FormattableString.Invariant($"{Rules.Seed} {Problem.Name}")));
            return unchecked(BinaryPrimitives.ReadInt32LittleEndian(hash) + Repeat) & int.MaxValue;
        }
    }

    /// <summary>With the model and the algorithm's code, it decides the run. It is the same on every machine and in every study.</summary>
    public string Key =>
        $"{Problem.Name}|{Algorithm.Algorithm.Name} {string.Join(' ', AlgorithmNames.SettingsOf(Algorithm))}|"
        + FormattableString.Invariant($"seed={Seed} budget={Budget} target={Target} ")
        + $"stop={Rules.StopAtTarget} track={Rules.TrackSearch} failures={Rules.CountFailuresAsInfeasible}";

    public RunKey KeyWithCode => new(Key, AlgorithmCode.DigestOf(Algorithm.Algorithm));

    private Goal Goal => Problem.Problem.Model.SwapSign(1) < 0 ? Goal.Maximize : Goal.Minimize;

    private double? Target => Problem.Optimum + Problem.Problem.Model.SwapSign(Problem.Tolerance);

    private SolveOptions Options => new()
    {
        Algorithm = Algorithm.Algorithm,
        ConstraintHandling = Algorithm.ConstraintHandling,
        BoundsHandling = Algorithm.BoundsHandling,
        Seed = Seed,
        MaxEvaluations = Budget,
        Target = Rules.StopAtTarget ? Target : null,
        CountFailuresAsInfeasible = Rules.CountFailuresAsInfeasible,
    };

    public void Validate()
    {
        var model = Problem.Problem.Model;
        Settings.Require($"Tolerance of {Problem.Name}", Problem.Tolerance, 0);
        if (!double.IsFinite(Problem.Optimum ?? 0))
        {
            throw Settings.Refusal($"Optimum of {Problem.Name}", Problem.Optimum, "a finite number, or null");
        }

        if (!model.HasWeights)
        {
            throw new ArgumentException(
                $"{Problem.Name} has {model.Objectives.Length} objectives. A study compares one value, so give each a Weight.");
        }

        Options.Validate(model);
    }

    /// <summary>Puts this study's names on a run with the same key, such as a stored one.</summary>
    public StudyRun Label(StudyRun run) => run with
    {
        Algorithm = Algorithm.Name,
        Problem = Problem.Name,
        Goal = Goal,
        Optimum = Problem.Optimum,
        Tolerance = Problem.Tolerance,
        Repeat = Repeat,
        Seed = Seed,
        Budget = Budget,
    };

    /// <returns>Null if it was cancelled: a run with less than its budget would not be comparable.</returns>
    public StudyRun? Execute(CancellationToken cancellationToken)
    {
        var started = Stopwatch.GetTimestamp();
        var watcher = new RunWatcher(Target, Goal, Rules.TrackSearch);
        try
        {
            var result = Problem.Problem.Solve(Options with { Observer = watcher }, cancellationToken);
            return result.StopReason == StopReason.Cancelled ? null : Label(watcher.Record(result, Budget));
        }
        catch (Exception failure)
        {
            return Label(new("", "", double.NaN)
            {
                IsFeasible = false,
                Failure = failure is EvaluationException ? failure.Message : $"{failure.GetType().Name}: {failure.Message}",
                Evaluations = (failure as EvaluationException)?.BestSoFar?.Evaluations ?? 0,
                Elapsed = Stopwatch.GetElapsedTime(started),
            });
        }
    }
}
