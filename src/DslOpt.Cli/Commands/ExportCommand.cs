using System.CommandLine;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;
using DslOpt.Cli.Output;
using DslOpt.Exporting;

namespace DslOpt.Cli.Commands;

internal sealed class ExportCommand : ModelCommand
{
    private readonly Option<string> output;

    public ExportCommand()
        : base("export", "Writes the model as an .nl or an .mps file, for solvers such as SCIP, Gurobi or BARON.") =>
        output = AddText(
            "--out", "FILE.nl", "The file to write, or FILE.mps for a linear model. The names go beside it, in a .col and a .row file.");

    public override int Run(ParseResult arguments, Session session)
    {
        var path = arguments.GetValue(output) ?? throw new UsageException($"Name the file to write, as in {output.Name} model.nl.");
        if (!path.EndsWith(".nl", StringComparison.OrdinalIgnoreCase) && !path.EndsWith(".mps", StringComparison.OrdinalIgnoreCase))
        {
            throw new UsageException($"{output.Name} is '{path}'; it must end in .nl or .mps.");
        }

        var files = Open(arguments, session);
        string[] written = [path, Path.ChangeExtension(path, ".col"), Path.ChangeExtension(path, ".row")];
        Array.ForEach(written, file => OutputFile.Prepare(file, FileKind.Export, files.Inputs));
        var problem = OnlyProblem(arguments, files).Create(SettingsOf(arguments));
        try
        {
            session.UntilStopped(() => problem.Export(path));
        }
        catch (NotSupportedException refusal)
        {
            throw new UsageException(refusal.Message);
        }

        session.Terminal.Note($"Wrote {Names.List([.. written])}.");
        return ExitCode.Done;
    }
}
