using System.CommandLine;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;
using DslOpt.Cli.Output;
using DslOpt.Exporting;
using DslOpt.Studies;

namespace DslOpt.Cli.Commands;

internal sealed class SolveCommand : SolvingCommand
{
    private readonly Option<bool> pareto;
    private readonly JournalOptions journal;
    private readonly Option<string> report;
    private readonly Option<string> slices;
    private readonly Option<string> csv;
    private readonly Option<bool> json;
    private readonly Option<string> digits;
    private readonly Option<string> alternatives;
    private readonly Option<string> within;

    public SolveCommand()
        : base("solve", "Finds the best design. Ctrl+C prints the best so far.", "Gives a parameter a value. Can be repeated.")
    {
        pareto = AddFlag("--pareto", "Finds the trade-off between the objectives.");
        journal = new(this, "evaluations");
        report = AddText("--report", "FILE.html", "Writes a page with tables and charts.");
        slices = AddText("--slices", "5m", "Lets the report run a simulation for so long, to chart the objective along each variable.");
        csv = AddText("--csv", "FILE.csv", "With --pareto, writes every design of the front.");
        json = AddFlag("--json", "Prints the result as JSON.");
        digits = AddText("--digits", "N", "Rounds the design to so many significant digits, keeping it feasible.");
        alternatives = AddText("--alternatives", "N", "Also finds so many unlike designs that are nearly as good.");
        within = AddText("--within", "SHARE", "How much worse an alternative may be. Default: 0.05.");
    }

    public override int Run(ParseResult arguments, Session session)
    {
        var (isPareto, journalPath) = (arguments.GetValue(pareto), journal.PathIn(arguments));
        var (options, settings) = (OptionsOf(arguments, isPareto), SettingsOf(arguments));
        if (!isPareto && arguments.GetValue(csv) is not null)
        {
            throw new UsageException($"{csv.Name} needs {pareto.Name}. For one design use {json.Name}.");
        }

        var rounding = (int?)Whole(arguments, digits, 1, RoundingRun.MostDigits);
        if (isPareto && rounding is not null)
        {
            throw new UsageException($"{digits.Name} rounds one design, so it does not go with {pareto.Name}.");
        }

        TimeSpan? sliceTime = arguments.GetValue(slices) is { } time ? Values.Duration(slices.Name, time) : null;
        if (sliceTime is not null && (isPareto || arguments.GetValue(report) is null))
        {
            throw new UsageException($"{slices.Name} is for the {report.Name} of one design.");
        }

        var wanted = AlternativesOf(arguments, isPareto);
        var files = Open(arguments, session);
        var outputs = new Outputs(
            session.Terminal,
            arguments.GetValue(json),
            sliceTime,
            OutputFile.Prepare(arguments.GetValue(report), FileKind.Page, [.. files.Inputs, journalPath]),
            OutputFile.Prepare(arguments.GetValue(csv), FileKind.Table, [.. files.Inputs, journalPath, arguments.GetValue(report)]),
            arguments,
            files);
        var type = OnlyProblem(arguments, files);
        var problem = type.Create(settings);
        try
        {
            return journal.With(arguments, session.Terminal, store => isPareto
                ? SolveFront(problem, options with { Journal = store }, session, outputs)
                : SolveOne(problem, options with { Journal = store }, rounding, wanted, session, outputs));
        }
        catch (EvaluationException failure)
        {
            var soFar = outputs.IsJson ? null : failure.BestSoFar?.ToString() ?? failure.FrontSoFar()?.ToString();
            session.Terminal.Note(soFar is null ? null : $"The best before the failure:\n{soFar}\n");
            throw new UsageException(Failures.Describe(failure, type, settings, files));
        }
    }

    /// <summary>A method of its own, so that a plain solve does not load the charts.</summary>
    private static string PageOf(Result result, IReadOnlyList<Result> others, Outputs outputs) => ResultPage.Of(
        result,
        result.StopReason == StopReason.Cancelled ? TimeSpan.Zero : outputs.SliceTime,
        Origins.Of(outputs.Arguments, outputs.Files),
        others);

    private static int SolveOne(Problem problem, SolveOptions options, int? digits, Wanted? wanted, Session session, Outputs outputs)
    {
        RequireWeights(problem, ", or add --pareto for the trade-off between them");
        var result = session.Terminal.While(problem.Name, show =>
            problem.Solve(
                show is null ? options : options with { Progress = new Watcher<SolveProgress>(progress => show(Status(progress))) },
                session.Stop));
        var others = wanted is null
            ? null
            : session.Terminal.While("Alternatives", _ => result.Alternatives(wanted.Count, wanted.Within, session.Stop));
        if (digits is { } count && result is { IsFeasible: true, IsUnbounded: false } && !session.Stop.IsCancellationRequested)
        {
            var exact = result;
            result = session.Terminal.While("Rounding", _ => RoundingRun.Of(exact, count, session.Stop));
        }

        outputs.Print(outputs.IsJson ? ResultJson.Of(result, others) : result.ToString());
        if (wanted is not null && !outputs.IsJson)
        {
            outputs.Print(AlternativesText.Of(result, others!, wanted.Count, wanted.Within));
        }

        outputs.Report?.Write(session.Terminal.While("Drawing the report", _ => PageOf(result, others ?? [], outputs)), session.Terminal);
        return ExitCode.Of(result);
    }

    private static int SolveFront(Problem problem, SolveOptions options, Session session, Outputs outputs)
    {
        if (problem.Snapshot.Declared.Objectives.Length == 1)
        {
            throw new UsageException($"{problem.Name} has one objective, so there is no trade-off. Leave --pareto out.");
        }

        var result = session.Terminal.While(problem.Name, show => problem.SolvePareto(
            show is null
                ? options
                : options with { Progress = new Watcher<SolveProgress>(progress => show(Status(progress).Split(", ")[0])) }, session.Stop));
        outputs.Print(outputs.IsJson ? ResultJson.Of(result) : result.ToString());
        outputs.Csv?.Write(result.WriteCsv, session.Terminal);
        outputs.Report?.Write(result.ToHtml(), session.Terminal);
        return ExitCode.Of(result.IsFeasible);
    }

    private Wanted? AlternativesOf(ParseResult arguments, bool isPareto)
    {
        var (count, text) = ((int?)Whole(arguments, alternatives, 1, AlternativesRun.Most), arguments.GetValue(within));
        if (count is null)
        {
            return text is null ? null : throw new UsageException($"{within.Name} needs {alternatives.Name}.");
        }

        if (isPareto)
        {
            throw new UsageException($"{alternatives.Name} is for one best design, so it does not go with {pareto.Name}.");
        }

        var share = text is null ? AlternativesRun.UsualShare
            : text.EndsWith('%') ? Values.Real(within.Name, text[..^1].Trim()) / 100
            : Values.Real(within.Name, text);
        return share >= 0 && double.IsFinite(share)
            ? new(count.Value, share)
            : throw new UsageException($"{within.Name} is '{text}'; it must be at least 0, as in 0.05 or 5%.");
    }

    private sealed record Wanted(int Count, double Within);

    private sealed record Outputs(
        Terminal Terminal, bool IsJson, TimeSpan? SliceTime, OutputFile? Report, OutputFile? Csv, ParseResult Arguments, ModelFiles Files)
    {
        public void Print(string text) => (IsJson ? (Action<string>)Terminal.Out.WriteLine : Terminal.Print)(text);
    }
}
