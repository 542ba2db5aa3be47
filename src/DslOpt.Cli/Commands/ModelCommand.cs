using System.CommandLine;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;
using DslOpt.Tables;

namespace DslOpt.Cli.Commands;

/// <summary>A command that takes problems from files.</summary>
internal abstract class ModelCommand : ToolCommand
{
    private readonly Argument<string[]> files;
    private readonly Option<string> problem;
    private readonly Option<string[]> settings;
    private readonly TableSwitches tables;

    protected ModelCommand(string name, string description, string setHelp = "Gives a parameter a value. Can be repeated.")
        : base(name, description)
    {
        Arguments.Add(files = new("FILE")
        {
            Description = "One or more .cs files, or a built .dll. Its code is executed, but not its top-level statements.",
            Arity = ArgumentArity.ZeroOrMore,
        });
        problem = AddText("--problem", "NAME", "The class, if there are several.");
        settings = Added(new Option<string[]>("--set")
        {
            HelpName = "NAME=VALUE",
            Description = $"{setHelp} A list takes @FILE, a CSV or .xlsx table.",
        });
        tables = new(this, readsDates: true);
    }

    protected virtual string[] PathsOf(ParseResult arguments) => arguments.GetValue(files) ?? [];

    protected List<Setting> SettingsOf(ParseResult arguments) =>
        new List<string>(arguments.GetValue(settings) ?? []).ConvertAll(Setting.Parse);

    protected string? ProblemNameOf(ParseResult arguments) => arguments.GetValue(problem);

    protected TableOptions TableOptionsOf(ParseResult arguments, Session session) => tables.OptionsIn(arguments, session.Terminal);

    protected ModelFiles Open(ParseResult arguments, Session session) => PathsOf(arguments) is { Length: > 0 } paths
        ? new(paths, session)
        {
            Tables = new(TableOptionsOf(arguments, session)),
            Inputs = [.. paths, .. SettingsOf(arguments).Select(setting => setting.File?.Path).OfType<string>()],
        }
        : throw new UsageException($"Name the model's file, as in 'dslopt {Name} Beam.cs'. 'dslopt new Beam' writes one.");

    protected ProblemType OnlyProblem(ParseResult arguments, ModelFiles model) => ProblemType.Select(
        model.Load(), ProblemNameOf(arguments), model) switch
    {
        [var only] => only,
        var several =>
            throw new UsageException($"There are {several.Count} problems. Choose one with --problem: "
                + $"{Names.List(several.ConvertAll(type => type.Type.Name))}."),
    };

    /// <summary>With several classes, a setting goes to those that have its parameter; at least one must.</summary>
    protected List<Setting> SettingsFor(ProblemType type, List<ProblemType> all, ParseResult arguments) => SettingsOf(arguments)
        .FindAll(setting =>
    {
        bool Has(ProblemType candidate) =>
            candidate.Parameters.Exists(parameter => parameter.Name.Equals(setting.Name, StringComparison.OrdinalIgnoreCase));
        return Has(type) || !all.Exists(Has);
    });
}
