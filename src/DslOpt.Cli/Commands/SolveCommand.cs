using System.CommandLine;
using DslOpt.Cli.Models;
using DslOpt.Cli.Output;
using DslOpt.Storage;
using DslOpt.Studies;

namespace DslOpt.Cli.Commands;

internal sealed class SolveCommand : SolvingCommand
{
    private readonly Option<bool> pareto;
    private readonly Option<string> journal;
    private readonly Option<bool> reuse;
    private readonly Option<string> report;
    private readonly Option<string> csv;
    private readonly Option<bool> json;

    public SolveCommand()
        : base("solve", "Finds the best design. Ctrl+C prints the best so far.", "Gives a parameter a value. Can be repeated.")
    {
        pareto = AddFlag("--pareto", "Finds the trade-off between the objectives.");
        journal = AddText("--journal", "FILE", "Stores each evaluation, so that solving again resumes.");
        reuse = AddFlag("--reuse-changed-model", "Trusts the journal although the model has changed.");
        report = AddText("--report", "FILE.html", "Writes a page with tables and charts.");
        csv = AddText("--csv", "FILE.csv", "With --pareto, writes every design of the front.");
        json = AddFlag("--json", "Prints the result as JSON.");
    }

    public override int Run(ParseResult arguments, Session session)
    {
        var (isPareto, journalPath) = (arguments.GetValue(pareto), arguments.GetValue(journal));
        var (options, settings) = (OptionsOf(arguments, isPareto), SettingsOf(arguments));
        if ((!isPareto && arguments.GetValue(csv) is not null) || (journalPath is null && arguments.GetValue(reuse)))
        {
            throw new UsageException(arguments.GetValue(reuse) ? $"{reuse.Name} needs {journal.Name}." : $"{csv.Name} needs {pareto.Name}. For one design use {json.Name}.");
        }

        var files = Open(arguments, session);
        var outputs = new Outputs(
            session.Terminal,
            arguments.GetValue(json),
            OutputFile.Prepare(arguments.GetValue(report), [.. files.Paths, journalPath]),
            OutputFile.Prepare(arguments.GetValue(csv), [.. files.Paths, journalPath, arguments.GetValue(report)]));
        var type = OnlyProblem(arguments, files);
        var problem = type.Create(settings);
        options = journalPath is null ? options : options with { Journal = OpenJournal(journalPath, arguments.GetValue(reuse)) };
        try
        {
            var code = isPareto ? SolveFront(problem, options, session, outputs) : SolveOne(problem, options, session, outputs);
            session.Terminal.Note(options.Journal is null ? null : Reuse(options.Journal));
            return code;
        }
        catch (EvaluationException failure)
        {
            var soFar = outputs.IsJson ? null : failure.BestSoFar?.ToString() ?? failure.FrontSoFar()?.ToString();
            session.Terminal.Note(soFar is null ? null : $"The best before the failure:\n{soFar}\n");
            throw new UsageException(Failures.Describe(failure, type, settings, files));
        }
        catch (IOException refusal) when (refusal.Message.Contains("ReuseChangedModel", StringComparison.Ordinal))
        {
            throw new UsageException($"{refusal.Message} On the command line that is {reuse.Name}.");
        }
    }

    // These three are methods of their own so that a plain solve loads neither SQLite nor the charts.
#pragma warning disable CA1859
    private static Journal OpenJournal(string path, bool reuseChangedModel) => new SqliteJournal(path) { ReuseChangedModel = reuseChangedModel };
#pragma warning restore CA1859

    private static string? Reuse(Journal journal) => ((SqliteJournal)journal).Reused is > 0 and var count ? $"{ReportText.Number(count, "N0")} evaluations came from the journal." : null;

    private static string PageOf(Result result) => result.ToHtml(result.StopReason == StopReason.Cancelled ? TimeSpan.Zero : null);

    private static int SolveOne(Problem problem, SolveOptions options, Session session, Outputs outputs)
    {
        RequireWeights(problem, ", or add --pareto for the trade-off between them");
        var result = session.Terminal.While(problem.Name, show =>
            problem.Solve(show is null ? options : options with { Progress = new Watcher<SolveProgress>(progress => show(Status(progress))) }, session.Stop));
        outputs.Print(outputs.IsJson ? ResultJson.Of(result) : result.ToString());
        outputs.Report?.Write(session.Terminal.While("Drawing the report", _ => PageOf(result)), session.Terminal);
        return ExitCode.Of(result.IsFeasible);
    }

    private static int SolveFront(Problem problem, SolveOptions options, Session session, Outputs outputs)
    {
        if (problem.Model.Objectives.Length == 1)
        {
            throw new UsageException($"{problem.Name} has one objective, so there is no trade-off. Leave --pareto out.");
        }

        var result = session.Terminal.While(problem.Name, show => problem.SolvePareto(
            show is null ? options : options with { Progress = new Watcher<SolveProgress>(progress => show(Status(progress).Split(", ")[0])) }, session.Stop));
        outputs.Print(outputs.IsJson ? ResultJson.Of(result) : result.ToString());
        outputs.Csv?.Write(result.WriteCsv, session.Terminal);
        outputs.Report?.Write(FrontReport.Of(result), session.Terminal);
        return ExitCode.Of(result.IsFeasible);
    }

    private sealed record Outputs(Terminal Terminal, bool IsJson, OutputFile? Report, OutputFile? Csv)
    {
        public void Print(string text) => (IsJson ? (Action<string>)Terminal.Out.WriteLine : Terminal.Print)(text);
    }
}
