using System.CommandLine;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;
using DslOpt.Cli.Output;
using DslOpt.Exporting;
using DslOpt.Tables;

namespace DslOpt.Cli.Commands;

internal sealed class AskCommand : TrialCommand
{
    private readonly Option<string> count;
    private readonly Option<string> csv;
    private readonly Option<string> seed;

    public AskCommand()
        : base("ask", "Proposes the next designs to make and measure, for a class with [Measured] members.")
    {
        count = AddText("--count", "N", "How many. Default: 1.");
        csv = AddText("--csv", "NEXT.csv", "Writes them as a table to fill in.");
        seed = AddText("--seed", "N", "With the same trials, one seed gives the same designs. Default: 0.");
    }

    protected override string Step(
        ParseResult arguments, Session session, Experiment<IProblem> experiment, string journalPath, ModelFiles files)
    {
        var wanted = (int)(Whole(arguments, count, 1, Experiment<IProblem>.MostAtOnce) ?? 1);
        experiment.Seed = (int)(Whole(arguments, seed, int.MinValue, int.MaxValue) ?? 0);
        var path = arguments.GetValue(csv);
        var table = OutputFile.Prepare(path, FileKind.Trials, [.. files.Inputs, journalPath]);
        if (path is not null && new FileInfo(path) is { Exists: true, Length: > 0 })
        {
            RequireTold(path, experiment, TableOptionsOf(arguments, session) with { Log = _ => { } });
        }

        var trials = experiment.Ask(wanted);
        table?.Write(writer => experiment.WriteCsv(writer, trials), session.Terminal);
        var shortage = trials.Count < wanted ? " No more were found that are new and meet the formulas." : "";
        return trials switch
        {
            [] => $"Asked for no trial.{shortage}",
            [var only] => $"Asked for trial {only.Number}.{shortage}",
            _ => $"Asked for trials {trials[0].Number} to {trials[^1].Number}.{shortage}",
        };
    }

    /// <summary>The last table may have been filled in where it lies.</summary>
    private static void RequireTold(string path, Experiment<IProblem> experiment, TableOptions options)
    {
        try
        {
            var reader = new TrialReader(experiment.Space, new(path, []), options);
            if (reader.HasPartialRows || experiment.CountNew(reader.Rows) > 0)
            {
                throw new UsageException(
                    $"{path} has results that the journal lacks, so it was left as it is. Tell it first, or give the output another name.");
            }
        }
        catch (TableException unread)
        {
            throw new UsageException(
                $"{path} may have results that the journal lacks, so it was left as it is. Give the output another name. {unread.Message}");
        }
    }
}
