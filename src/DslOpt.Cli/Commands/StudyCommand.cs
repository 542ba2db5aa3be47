using System.CommandLine;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;
using DslOpt.Cli.Output;
using DslOpt.Exporting;
using DslOpt.Modelling;
using DslOpt.Studies;
using DslOpt.Suites;

namespace DslOpt.Cli.Commands;

internal sealed class StudyCommand : ModelCommand
{
    private readonly Option<string> suite;
    private readonly Option<string> functions;
    private readonly Option<string> dimension;
    private readonly Option<string> data;
    private readonly Option<string> algorithms;
    private readonly Option<string> runs;
    private readonly Option<string> evaluations;
    private readonly Option<string> seed;
    private readonly Option<string> threads;
    private readonly Option<string> resolution;
    private readonly Option<bool> failures;
    private readonly Option<string> folder;
    private readonly JournalOptions journal;

    public StudyCommand()
        : base("study", "Compares algorithms over repeated runs, on your problems or a suite.")
    {
        suite = AddText("--suite", "classic|cec2017", "Adds a suite of test functions.");
        functions = AddText("--functions", "F1,F5", "Only these functions of the suite.");
        dimension = AddText("--dimension", "N", "Default: 30 for classic, 10 for cec2017.");
        data = AddText("--data", "FOLDER", "The CEC 2017 organisers' data files.");
        algorithms = AddText("--algorithms", "A,B", "The rivals, of 'dslopt algorithms'. Required.");
        runs = AddText("--runs", "N", "Repeats of each. Default: 20.");
        evaluations = AddText("--evaluations", "N", "Each run's budget. Default: 10000 per variable.");
        seed = AddText("--seed", "N", "The runs' seeds follow from it. Default: 0.");
        threads = AddText("--threads", "N", "Runs at once. Default: one per core.");
        resolution = AddResolution();
        failures = AddFailuresFlag();
        folder = AddText("--out", "FOLDER", "Where runs.csv and report.html go. Required.");
        journal = new(this, "runs");
    }

    public override int Run(ParseResult arguments, Session session)
    {
        var rivals = Items(
            arguments.GetValue(algorithms) ?? throw new UsageException("Name the algorithms to compare, as in --algorithms de,jso."));
        var output = arguments.GetValue(folder) ?? throw new UsageException("Name a folder for the results, as in --out results.");
        var study = new Study
        {
            Algorithms = [.. rivals.Select(name => AlgorithmsCommand.Find(name, isPareto: false)).DistinctBy(algorithm => algorithm.Name)
                .Select(algorithm => new StudyAlgorithm(algorithm))],
            Runs = (int)(Whole(arguments, runs, 1, 1_000_000) ?? 20),
            MaxEvaluations = Whole(arguments, evaluations, 1, long.MaxValue),
            Seed = (int)(Whole(arguments, seed, int.MinValue, int.MaxValue) ?? 0),
            Threads = (int)(Whole(arguments, threads, 1, Limits.Threads) ?? Environment.ProcessorCount),
            Resolution = Resolution(arguments, resolution),
            CountFailuresAsInfeasible = arguments.GetValue(failures),
            Problems =
            [
                .. SuiteOf(arguments, session.Terminal).Select(function => new StudyProblem(function)),
                .. OwnProblems(arguments, session),
            ],
        };
        if (study.Problems.Count == 0)
        {
            throw new UsageException("Name a model's file, or a suite with --suite classic or --suite cec2017.");
        }

        var table = Path.Join(output, "runs.csv");
        var (csv, page) = (
            OutputFile.Prepare(table, FileKind.Table, journal.PathIn(arguments))!,
            OutputFile.Prepare(Path.Join(output, "report.html"), FileKind.Page, journal.PathIn(arguments))!);
        var result = journal.With(arguments, session.Terminal, store => session.Terminal.While("Study", show => (study with
        {
            Journal = store,
            Progress = show is null
                ? null
                : new Watcher<StudyProgress>(progress => show($"{progress.Finished} of {progress.Total} runs, at {progress.Last.Problem}")),
        }).Run(session.Stop)));
        if (result.Runs.Count == 0)
        {
            throw new OperationCanceledException(session.Stop);
        }

        session.Terminal.Print(Overview(result));
        if (result.Runs.Any(run => run.Failure is not null))
        {
            session.Terminal.Note($"If some designs are expected to fail, add {Failures.Flag} to count them as infeasible.");
        }

        KeepEarlier(table, session.Terminal);
        csv.Write(result.WriteCsv, session.Terminal);
        page.Write(result.ToHtml(), session.Terminal);
        return ExitCode.Of(result.Runs.Any(run => run.Counts));
    }

    /// <summary>With many problems, their own tables are left to the report.</summary>
    public static string Overview(StudyResult result) =>
        result.Problems.Count <= 3 ? result.ToString() : string.Join('\n', StudyTables.Overview(result).Select(TableText.Plain)).TrimEnd();

    private static string[] Items(string list) => list.Split([',', ';', ' '], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Runs can have taken hours, so none is overwritten.</summary>
    private static void KeepEarlier(string table, Terminal terminal)
    {
        if (File.Exists(table))
        {
            var kept = Enumerable.Range(1, int.MaxValue).Select(number => Path.ChangeExtension(table, $"{number}.csv"))
                .First(path => !Path.Exists(path));
            File.Move(table, kept);
            terminal.Note($"The earlier runs are now in {kept}");
        }
    }

    private List<StudyProblem> OwnProblems(ParseResult arguments, Session session)
    {
        if (PathsOf(arguments).Length == 0)
        {
            return SettingsOf(arguments).Count == 0 && ProblemNameOf(arguments) is null
                ? []
                : throw new UsageException("--set and --problem need a model's file. For part of a suite use --functions.");
        }

        var files = Open(arguments, session);
        var types = ProblemType.Select(files.Load(), ProblemNameOf(arguments), files);
        return types.ConvertAll(type => new StudyProblem(type.Create(SettingsFor(type, types, arguments))));
    }

    private IEnumerable<Benchmark> SuiteOf(ParseResult arguments, Terminal terminal)
    {
        var name = arguments.GetValue(suite) is { } given ? Names.Find("suite", given, ["classic", "cec2017"], known => known) : null;
        if (Array.Find(
            name switch { null => [functions, dimension, data], "classic" => [data], _ => Array.Empty<Option<string>>() },
            option => arguments.GetValue(option) is not null) is { } idle)
        {
            throw new UsageException($"{idle.Name} needs --suite{(idle == data ? " cec2017" : "")}.");
        }

        var size = (int?)Whole(arguments, dimension, 2, Limits.Variables);
        if (name == "classic")
        {
            // F14 to F23 have a dimension of their own.
            return Chosen(Classic.Functions)
                .Select(id => new Classic(id, id[0] == 'F' && Values.Whole(id, id[1..], 1, 99) >= 14 ? null : size));
        }

        terminal.Note(name is not null && arguments.GetValue(data) is null
            ? "Without --data the functions get shifts and rotations of their own, so results cannot be compared with published tables."
            : null);
        return name is null
            ? []
            : Chosen([.. Cec2017.Functions.Select(number => $"F{number}")])
                .Select(id => new Cec2017((int)Values.Whole(id, id[1..], 1, 99), size ?? 10, arguments.GetValue(data)));

        IEnumerable<string> Chosen(IReadOnlyList<string> all) =>
            arguments.GetValue(functions) is { } list
                ? Items(list).Select(id => Names.Find("function", char.IsDigit(id[0]) ? "F" + id : id, all, known => known)).Distinct()
                : all;
    }
}
