using System.CommandLine;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;
using DslOpt.Cli.Output;
using DslOpt.Exporting;
using DslOpt.Modelling;

namespace DslOpt.Cli.Commands;

internal sealed class SweepCommand : SolvingCommand
{
    private const int MostSteps = 10_000;

    private readonly Option<string> steps;
    private readonly Option<string> csv;
    private readonly Option<string> report;

    public SweepCommand()
        : base(
            "sweep",
            "Shows the best design as one parameter changes.",
            "The range, as in Load=100..500. More --set give other parameters a value.")
    {
        steps = AddText("--steps", "N", "How many values, both ends included. Default: 11.");
        csv = AddText("--csv", "FILE.csv", "Writes the table with all its digits.");
        report = AddText("--report", "FILE.html", "Writes a page with the table and charts.");
    }

    public override int Run(ParseResult arguments, Session session)
    {
        var (options, settings, count) = (
            OptionsOf(arguments, isPareto: false),
            SettingsOf(arguments),
            (int)(Whole(arguments, steps, 2, MostSteps) ?? 11));
        var files = Open(arguments, session);
        var (table, page) = (
            OutputFile.Prepare(arguments.GetValue(csv), FileKind.Table, files.Inputs),
            OutputFile.Prepare(arguments.GetValue(report), FileKind.Page, [.. files.Inputs, arguments.GetValue(csv)]));
        var type = OnlyProblem(arguments, files);
        if (settings.FindAll(setting => setting.File is null && setting.Text.Contains("..", StringComparison.Ordinal)
            && type.Find(setting.Name).Type != typeof(string)) is not [var range])
        {
            var parameters = type.Parameters.ConvertAll(parameter => parameter.Name);
            throw new UsageException(parameters.Count == 0
                ? $"{type.Type.Name} has no parameter to sweep. A parameter is a public property with a setter and no attribute."
                : $"Give exactly one parameter a range, as in --set {parameters[0]}=1..2. The parameters are {Names.List(parameters)}.");
        }

        var swept = type.Find(range.Name);
        var (done, mistake) = (new List<(double Value, Result Result)>(), (Exception?)null);
        foreach (var value in ValuesOf(swept, range.Text, count).TakeWhile(_ => mistake is null && !session.Stop.IsCancellationRequested))
        {
            var (own, title) = (
                settings.ConvertAll(setting => ReferenceEquals(setting, range) ? setting with { Text = Settings.Show(value) } : setting),
                $"{swept.Name} = {NumberText.Number(value)}");
            try
            {
                done.Add((value, Solve(type.Create(own), options, title, session)));
            }
            catch (Exception failure) when (failure is EvaluationException or UsageException or ArgumentException)
            {
                // What was solved before the failure is still shown.
                var cause = failure is EvaluationException thrown ? Failures.Describe(thrown, type, own, files) : failure.Message;
                mistake = new UsageException($"At {title}: {cause}");
            }
        }

        // A step that was cut short is not that value's best design.
        done.RemoveAll(step => step.Result.StopReason == StopReason.Cancelled);
        if (done.Count > 0)
        {
            var sweep = new SweepReport(swept.Name, swept.Title, done);
            session.Terminal.Print(sweep.ToString());
            table?.Write(sweep.WriteCsv, session.Terminal);
            page?.Write(sweep.ToHtml(), session.Terminal);
        }

        session.Terminal.Note(session.Stop.IsCancellationRequested ? $"Cancelled after {ModelSummary.Count(done.Count, "value")}." : null);
        return mistake is null ? ExitCode.Of(done.Select(step => step.Result)) : throw mistake;
    }

    private static Result Solve(Problem problem, SolveOptions options, string title, Session session)
    {
        RequireWeights(problem, "");
        return session.Terminal.While(title, show =>
            problem.Solve(
                show is null ? options : options with { Progress = new Watcher<SolveProgress>(progress => show(Status(progress))) },
                session.Stop));
    }

    private static List<double> ValuesOf(Parameter parameter, string range, int count)
    {
        var type = Nullable.GetUnderlyingType(parameter.Type) ?? parameter.Type;
        var (isWhole, ends) = (type == typeof(int) || type == typeof(long), range.Split("..", 2));
        if (!isWhole && type != typeof(double) && type != typeof(float) && type != typeof(decimal))
        {
            throw new UsageException($"{parameter.Name} is not a number, so it cannot be swept.");
        }

        var (from, to) = (Values.Real($"The start of {parameter.Name}", ends[0]), Values.Real($"The end of {parameter.Name}", ends[1]));
        if (!double.IsFinite(to - from) || ends[1].StartsWith('.'))
        {
            throw new UsageException(
                $"The range of {parameter.Name} is '{range}'; it must be two finite numbers with two dots between them, as in 0.5..2.");
        }

        // Fifteen digits drop the rounding that would turn 0.3 into 0.30000000000000004.
        return [.. Enumerable.Range(0, count).Select(i => ((from * (count - 1 - i)) + (to * i)) / (count - 1))
            .Select(value => isWhole ? Math.Round(value) + 0 : Values.Real(parameter.Name, NumberText.Number(value, "G15"))).Distinct()];
    }
}
