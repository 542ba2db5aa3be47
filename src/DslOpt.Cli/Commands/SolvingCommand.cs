using System.CommandLine;
using DslOpt.Cli.Input;
using DslOpt.Modelling;

namespace DslOpt.Cli.Commands;

/// <summary>A command that runs one algorithm on one problem.</summary>
internal abstract class SolvingCommand : ModelCommand
{
    private readonly Option<string> algorithm;
    private readonly Option<string> seed;
    private readonly Option<string> evaluations;
    private readonly Option<string> time;
    private readonly Option<string> threads;
    private readonly Option<string> timeout;
    private readonly Option<bool> failures;
    private readonly Option<bool> prove;
    private readonly Option<string> gap;
    private readonly Option<string> reliability;
    private readonly Option<bool> nominal;
    private readonly Option<bool> noEngines;

    protected SolvingCommand(string name, string description, string setHelp)
        : base(name, description, setHelp)
    {
        algorithm = AddText("--algorithm", "NAME", "One of 'dslopt algorithms'.");
        seed = AddText("--seed", "N", "One seed gives one result. Default: 0.");
        evaluations = AddText("--evaluations", "N", "The budget. Default: 10000 per variable.");
        time = AddText("--time", "30s", "The time limit, in ms, s, m or h.");
        threads = AddText("--threads", "N", "Evaluations at once. Default: 1.");
        timeout = AddText("--timeout", "10s", "The time after which one evaluation has failed.");
        failures = AddFailuresFlag();
        prove = AddFlag("--prove", "Goes on until the design is proved best, or the time ends.");
        gap = AddText("--gap", "SHARE", "The relative gap that counts as proved. Default: 1e-6.");
        reliability = AddText("--reliability", "P", "How surely each constraint holds under [Scatter]. Default: 0.99865.");
        nominal = AddFlag("--nominal", "Ignores [Tolerance] and [Scatter].");
        noEngines = AddFlag("--no-engines", "Leaves SCIP and CP-SAT out.");
    }

    protected static string Status(SolveProgress progress) =>
        $"{NumberText.Number(progress.Evaluations, "N0")} of {NumberText.Number(progress.Budget, "N0")} evaluations, "
        + (progress.IsFeasible ? $"best {NumberText.Number(progress.Objective)}" : "nothing feasible yet");

    protected static void RequireWeights(Problem problem, string otherWay)
    {
        if (!problem.Snapshot.Declared.HasWeights)
        {
            throw new UsageException($"{problem.Name} has {problem.Snapshot.Declared.Objectives.Length} objectives. "
                + $"Give each a Weight to solve for their weighted sum{otherWay}.");
        }
    }

    protected SolveOptions OptionsOf(ParseResult arguments, bool isPareto)
    {
        var options = new SolveOptions
        {
            Seed = (int)(Whole(arguments, seed, int.MinValue, int.MaxValue) ?? 0),
            MaxEvaluations = Whole(arguments, evaluations, 1, long.MaxValue),
            TimeLimit = arguments.GetValue(time) is { } limit ? Values.Duration(time.Name, limit) : null,
            Threads = (int)(Whole(arguments, threads, 1, Limits.Threads) ?? 1),
            EvaluationTimeout = arguments.GetValue(timeout) is { } longest ? Values.Duration(timeout.Name, longest) : null,
            CountFailuresAsInfeasible = arguments.GetValue(failures),
            Nominal = arguments.GetValue(nominal),
            UseEngines = !arguments.GetValue(noEngines),
        };
        options = options with { Gap = Real(gap) ?? options.Gap, Reliability = Real(reliability) ?? options.Reliability };
        options = arguments.GetValue(prove) ? options with { Proof = ProofEffort.Full } : options;
        return arguments.GetValue(algorithm) is { } name ? options with { Algorithm = AlgorithmsCommand.Find(name, isPareto) } : options;

        double? Real(Option<string> option) => arguments.GetValue(option) is { } text ? Values.Real(option.Name, text) : null;
    }
}

/// <summary>Reports on the thread that runs, unlike <see cref="Progress{T}"/>.</summary>
internal sealed class Watcher<T>(Action<T> report) : IProgress<T>
{
    public void Report(T value) => report(value);
}
