using System.CommandLine;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;
using DslOpt.Cli.Output;

namespace DslOpt.Cli.Commands;

internal sealed class CheckCommand() : ModelCommand("check", "Shows the mistakes in a model, then a summary of it.")
{
    public override int Run(ParseResult arguments, Session session)
    {
        var (files, terminal) = (Open(arguments, session), session.Terminal);
        var build = files.Sources.Count == 0 ? null : terminal.While("Compiling", _ => Compiler.Compile(files.Sources, session.Stop));
        if (build is { Messages.Count: > 0 })
        {
            // Errors first, so that a long list does not cut them off.
            terminal.Print(Message.Show([.. build.Messages.OrderByDescending(message => message.Severity)])[..^1]);
        }

        var types = ProblemType.Select(build is null ? files.Load() : files.Load(build), ProblemNameOf(arguments), files);

        // A proof may be about another class, or rest on a default that --set replaces.
        var isProvedEmpty = build?.Messages.Exists(message => message.Id == "OPT104") == true && ProblemNameOf(arguments) is null
            && SettingsOf(arguments).Count == 0;
        var code = isProvedEmpty ? ExitCode.NotFeasible : ExitCode.Done;
        foreach (var type in types)
        {
            try
            {
                var problem = type.CreateAny(SettingsFor(type, types, arguments));
                session.UntilStopped(() => terminal.Print(ModelSummary.Of(problem, type) + "\n"));
            }
            catch (Exception mistake) when (mistake is UsageException or ArgumentException)
            {
                terminal.Fail(mistake.Message);
                code = ExitCode.Mistake;
            }
        }

        terminal.Print(
            build is null ? "An assembly has no source to check; its diagnostics came when it was built." : Tally(build.Messages));
        return code;
    }

    private static string Tally(List<Message> messages) =>
        $"{ModelSummary.Count(messages.Count(message => message.Severity == Severity.Warning), "warning")}, "
            + $"{ModelSummary.Count(messages.Count(message => message.Severity == Severity.Info), "info")}.";
}
