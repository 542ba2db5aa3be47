using System.CommandLine;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;
using DslOpt.Experiments;
using DslOpt.Tables;

namespace DslOpt.Cli.Commands;

internal sealed class TellCommand : TrialCommand
{
    private readonly Option<string[]> withdraw;

    public TellCommand()
        : base("tell", "Stores what was measured, from the table named after FILE. Without one, it lists the trials.") =>
        withdraw = Added(new Option<string[]>("--withdraw")
        {
            HelpName = "N",
            Description = "Takes back a trial that was told wrongly or will not be made. Can be repeated.",
        });

    protected override string[] PathsOf(ParseResult arguments) => Array.FindAll(base.PathsOf(arguments), IsModel);

    protected override string Step(
        ParseResult arguments, Session session, Experiment<IProblem> experiment, string journalPath, ModelFiles files)
    {
        int[] withdrawn = [.. (arguments.GetValue(withdraw) ?? []).SelectMany(list => list.Split(','))
            .Select(number => (int)Values.Whole(withdraw.Name, number, 1, int.MaxValue))];
        var table = Array.FindAll(base.PathsOf(arguments), path => !IsModel(path)) switch
        {
            [] => null,
            [var only] => new TrialReader(experiment.Space, TableFile.Parse(only), TableOptionsOf(arguments, session)),
            var several => throw new UsageException($"Tell one table at a time; {Names.List([.. several])} are {several.Length}."),
        };
        if (table is null && !File.Exists(journalPath))
        {
            throw new UsageException($"There is no journal at {journalPath}. Start one with 'dslopt ask', or name a table to tell.");
        }

        return table is null && withdrawn.Length == 0
            ? TrialText.Table(experiment.Space, experiment.Records, withResults: true).Trim('\r', '\n')
            : experiment.Tell(table?.Rows ?? [], withdrawn).ToString();
    }

    private static bool IsModel(string path) => Path.GetExtension(path).ToUpperInvariant() is ".CS" or ".DLL";
}
