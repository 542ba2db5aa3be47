using System.CommandLine;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;
using DslOpt.Cli.Output;
using DslOpt.Exporting;
using DslOpt.Studies;

namespace DslOpt.Cli.Commands;

internal sealed class ExploreCommand : SolvingCommand
{
    private readonly JournalOptions journal;
    private readonly Option<string> map;
    private readonly Option<string> report;
    private readonly Option<string> csv;
    private readonly Option<bool> json;

    public ExploreCommand()
        : base("explore", "Finds which inputs matter, and maps the two that matter most.", "Gives a parameter a value. Can be repeated.")
    {
        journal = new(this, "evaluations");
        map = AddText("--map", "X,Y", "Other variables for the map.");
        report = AddText("--report", "FILE.html", "Writes a page with the indices, the map and the samples.");
        csv = AddText("--csv", "FILE.csv", "Writes designs that fill the space, with their outputs.");
        json = AddFlag("--json", "Prints the result as JSON.");
    }

    public override int Run(ParseResult arguments, Session session)
    {
        var (options, settings, terminal) = (OptionsOf(arguments, isPareto: false), SettingsOf(arguments), session.Terminal);
        var files = Open(arguments, session);
        string?[] inputs = [.. files.Inputs, journal.PathIn(arguments)];
        var page = OutputFile.Prepare(arguments.GetValue(report), FileKind.Page, inputs);
        var table = OutputFile.Prepare(arguments.GetValue(csv), FileKind.Table, [.. inputs, arguments.GetValue(report)]);
        var type = OnlyProblem(arguments, files);
        var problem = type.Create(settings);
        var pair = PairOf(arguments.GetValue(map), problem);
        try
        {
            var exploration = journal.With(arguments, terminal, store =>
                terminal.While(problem.Name, _ => ExploreExtensions.Of(problem, options with { Journal = store }, pair, session.Stop)));
            if (arguments.GetValue(json))
            {
                terminal.Out.WriteLine(ExplorationJson.Of(exploration));
            }
            else
            {
                terminal.Print(exploration.ToString());
            }

            table?.Write(exploration.WriteCsv, terminal);
            page?.Write(ExplorationPage.Of(exploration, Origins.Of(arguments, files)), terminal);
            return ExitCode.Of(exploration.Samples.Count > 0);
        }
        catch (EvaluationException failure)
        {
            throw new UsageException(Failures.Describe(failure, type, settings, files));
        }
    }

    /// <summary>The comma between the names is the one outside brackets.</summary>
    private (string, string)? PairOf(string? text, Problem problem)
    {
        if (text is null)
        {
            return null;
        }

        string Find(string name) => Names.Find("variable", name, problem.Snapshot.Declared.Axes, axis => axis.Name).Name;
        bool IsOutsideBrackets(int place) => text.AsSpan(0, place).Count('[') == text.AsSpan(0, place).Count(']');

        var commas = Enumerable.Range(0, text.Length).Where(place => text[place] == ',' && IsOutsideBrackets(place));
        return commas.ToList() is [var comma]
            ? (Find(text[..comma]), Find(text[(comma + 1)..]))
            : throw new UsageException($"{map.Name} is '{text}'; it must be two variables, as in Width,Height.");
    }
}
