using System.CommandLine;
using System.CommandLine.Help;
using DslOpt.Cli.Commands;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;

namespace DslOpt.Cli;

/// <summary>Reads the command line, runs the command, and turns a mistake into a message and an exit code.</summary>
internal static class Tool
{
    private const string About = """
        Checks and solves design problems that are written as C# classes.
        The code in the files is executed, with your rights; top-level statements are not.
        Exit codes: 0 done and feasible, 1 no feasible design or no best one, 2 a mistake in the command, a file or the model.
        """;

    public static int Run(string[] args, Session session)
    {
        try
        {
            var root = new Command("dslopt", About)
            {
                new HelpOption(), new VersionOption(),
                new NewCommand(), new CheckCommand(), new SolveCommand(), new ExploreCommand(),
                new SweepCommand(), new ExportCommand(), new AskCommand(), new TellCommand(),
                new StudyCommand(), new CompareCommand(), new AlgorithmsCommand(),
            };
            var parsed = root.Parse(args.Length == 0 ? ["--help"] : args, new ParserConfiguration { ResponseFileTokenReplacer = null });
            if (parsed.Action is HelpAction help)
            {
                help.MaxWidth = session.Terminal.Width ?? 100;
                return parsed.Invoke(new InvocationConfiguration { Output = session.Terminal.Out });
            }

            RefuseMistyped(parsed);
            return parsed.CommandResult.Command is ToolCommand command
                ? command.Run(parsed, session)
                : parsed.Invoke(new InvocationConfiguration { Output = session.Terminal.Out });
        }
        catch (OperationCanceledException) when (session.Stop.IsCancellationRequested)
        {
            session.Terminal.Note("Cancelled.");
            return ExitCode.NotFeasible;
        }
        catch (Exception mistake) when (mistake is UsageException or ArgumentException or IOException or InvalidDataException
            or UnauthorizedAccessException)
        {
            session.Terminal.Fail(mistake.Message);
            return ExitCode.Mistake;
        }
    }

    private static void RefuseMistyped(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command;

        // The parser takes an option that it does not know for a file.
        var strays = new List<string>(parsed.UnmatchedTokens);
        foreach (var argument in command.Arguments)
        {
            strays.AddRange(parsed.GetResult(argument)?.Tokens.Select(token => token.Value) ?? []);
        }

        if (strays.Find(word => word.StartsWith("--", StringComparison.Ordinal) && !File.Exists(word)) is { } option)
        {
            throw Names.Unknown("option", option.Split('=')[0], command.Options.Select(known => known.Name));
        }

        if (command is not ToolCommand && strays.Count > 0)
        {
            throw Names.Unknown("command", strays[0], command.Subcommands.Select(known => known.Name));
        }

        if (parsed.Errors.Count > 0)
        {
            throw new UsageException(
                $"{parsed.Errors[0].Message} See 'dslopt {(command is ToolCommand ? command.Name + " " : "")}--help'.");
        }
    }
}
