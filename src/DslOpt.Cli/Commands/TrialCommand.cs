using System.CommandLine;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;
using DslOpt.Cli.Output;

namespace DslOpt.Cli.Commands;

/// <summary>A step of an experiment. Each ends by showing where that stands.</summary>
internal abstract class TrialCommand : ModelCommand
{
    private readonly JournalOptions journal;
    private readonly Option<bool> json;

    protected TrialCommand(string name, string description)
        : base(name, description)
    {
        journal = new(this, "trials", "from one step to the next. Required");
        json = AddFlag("--json", "Prints where the experiment stands as JSON.");
    }

    public override int Run(ParseResult arguments, Session session)
    {
        var path = journal.PathIn(arguments) ?? throw new UsageException("Name the file that holds the trials, as in --journal trials.db.");
        var files = Open(arguments, session);
        var problem = OnlyProblem(arguments, files).CreateAny(SettingsOf(arguments));
        try
        {
            var (said, status) = journal.With(arguments, session.Terminal, store =>
            {
                var experiment = new Experiment<IProblem>(problem, store!);
                return (Step(arguments, session, experiment, path, files), experiment.Status());
            });
            if (arguments.GetValue(json))
            {
                session.Terminal.Note(said);
                session.Terminal.Out.WriteLine(StatusJson.Of(status));
            }
            else
            {
                session.Terminal.Print($"{said}\n\n{status}".TrimStart('\n'));
            }

            return ExitCode.Done;
        }
        catch (InvalidOperationException hopeless)
        {
            throw new UsageException(hopeless.Message);
        }
    }

    /// <returns>What it has to say.</returns>
    protected abstract string Step(
        ParseResult arguments, Session session, Experiment<IProblem> experiment, string journalPath, ModelFiles files);
}
