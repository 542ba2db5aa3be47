using System.CommandLine;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;

namespace DslOpt.Cli.Commands;

/// <summary>
/// A command. Its options are taken as text and read here, so that every refusal names the option, the value and what is allowed.
/// </summary>
internal abstract class ToolCommand(string name, string description) : Command(name, description)
{
    public abstract int Run(ParseResult arguments, Session session);

    public Option<string> AddText(string name, string value, string description) =>
        Added(new Option<string>(name) { HelpName = value, Description = description });

    public Option<bool> AddFlag(string name, string description) =>
        Added(new Option<bool>(name) { Description = description, Arity = ArgumentArity.Zero });

    protected static double Resolution(ParseResult arguments, Option<string> option)
    {
        var share = arguments.GetValue(option) is { } text ? Values.Real(option.Name, text) : Studies.Study.DefaultResolution;
        return share is >= 0 and < 1
            ? share
            : throw new UsageException($"{option.Name} is '{arguments.GetValue(option)}'; it must be from 0 to below 1.");
    }

    protected static long? Whole(ParseResult arguments, Option<string> option, long min, long max) =>
        arguments.GetValue(option) is { } text ? Values.Whole(option.Name, text, min, max) : null;

    protected Option<string> AddResolution() =>
        AddText("--resolution", "SHARE", "Values this close, relative to their size, tie. Default: 1e-7.");

    protected Option<bool> AddFailuresFlag() => AddFlag(Failures.Flag, "A design at which the model throws counts as infeasible.");

    protected T Added<T>(T option)
        where T : Option
    {
        Options.Add(option);
        return option;
    }
}
