using System.CommandLine;
using DslOpt.Cli.Comparing;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;
using DslOpt.Cli.Output;
using DslOpt.Studies;

namespace DslOpt.Cli.Commands;

internal sealed class CompareCommand : ToolCommand
{
    private const int Megabytes = 64;

    private readonly Argument<string> file = new("FILE.csv") { Description = "A row per run, with the columns algorithm, problem and value; or a column per algorithm." };
    private readonly Option<string> value;
    private readonly Option<bool> maximize;
    private readonly Option<string> decimalMark;
    private readonly Option<string> encoding;
    private readonly Option<string> format;
    private readonly Option<string> report;

    public CompareCommand()
        : base("compare", "Gives the statistics and report for results made anywhere.")
    {
        Arguments.Add(file);
        value = AddText("--value", "COLUMN", "The column to compare, in a file with a row per run.");
        maximize = AddFlag("--maximize", "More is better.");
        decimalMark = AddText("--decimal", "point|comma", "The decimal mark, where the file leaves it open.");
        encoding = AddEncoding();
        format = AddText("--format", "text|markdown|latex", "How the tables are printed. Default: text.");
        report = AddText("--report", "FILE.html", "Writes a page with tables and charts.");
    }

    public override int Run(ParseResult arguments, Session session)
    {
        var (path, terminal) = (arguments.GetValue(file)!, session.Terminal);
        var style = Names.Find("format", arguments.GetValue(format) ?? "text", ["text", "markdown", "latex"], known => known);
        char? mark = arguments.GetValue(decimalMark) is { } given ? (Names.Find("decimal mark", given, ["point", "comma"], known => known) == "point" ? '.' : ',') : null;
        var text = TextFile.Read(path, Megabytes, arguments.GetValue(encoding));
        terminal.Note(text.Doubt);
        var page = OutputFile.Prepare(arguments.GetValue(report), path);
        var reader = new RunReader(Sheet.Of(text), arguments.GetValue(value), mark, arguments.GetValue(maximize) ? Goal.Maximize : null);
        var result = new StudyResult(reader.Read());
        reader.Notes.ForEach(terminal.Note);
        if (style == "text")
        {
            terminal.Print(StudyCommand.Overview(result));
        }
        else
        {
            terminal.Out.Write(style == "latex" ? result.ToLatex() : result.ToMarkdown());
        }

        page?.Write(result.ToHtml(), terminal);
        return ExitCode.Of(result.Runs.Any(run => run.Counts));
    }
}
