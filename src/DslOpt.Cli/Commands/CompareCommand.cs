using System.CommandLine;
using DslOpt.Cli.Comparing;
using DslOpt.Cli.Input;
using DslOpt.Cli.Models;
using DslOpt.Cli.Output;
using DslOpt.Exporting;
using DslOpt.Studies;
using DslOpt.Tables;

namespace DslOpt.Cli.Commands;

internal sealed class CompareCommand : ToolCommand
{
    private readonly Argument<string> file = new("FILE")
    {
        Description = "A CSV or .xlsx file. A row per run, with the columns algorithm, problem and value; or a column per algorithm.",
    };

    private readonly Option<string> value;
    private readonly Option<bool> maximize;
    private readonly TableSwitches tables;
    private readonly Option<string> resolution;
    private readonly Option<string> format;
    private readonly Option<string> report;

    public CompareCommand()
        : base("compare", "Gives the statistics and report for results made anywhere.")
    {
        Arguments.Add(file);
        value = AddText("--value", "COLUMN", "The column to compare, in a file with a row per run.");
        maximize = AddFlag("--maximize", "More is better.");
        tables = new(this, readsDates: false);
        resolution = AddResolution();
        format = AddText("--format", "text|markdown|latex", "How the tables are printed. Default: text.");
        report = AddText("--report", "FILE.html", "Writes a page with tables and charts.");
    }

    public override int Run(ParseResult arguments, Session session)
    {
        var table = TableFile.Parse(arguments.GetValue(file)!);
        var terminal = session.Terminal;
        var style = Names.Find("format", arguments.GetValue(format) ?? "text", ["text", "markdown", "latex"], known => known);
        var page = OutputFile.Prepare(arguments.GetValue(report), FileKind.Page, table.Path);
        var result = new StudyResult(ReadRuns(table, arguments, terminal));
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

    /// <summary>A method of its own, so that the file's text is let go before the statistics are made.</summary>
    private List<StudyRun> ReadRuns(TableFile table, ParseResult arguments, Terminal terminal)
    {
        var options = tables.OptionsIn(arguments, terminal);
        var sheet = table.Open(columns => columns is null ? Columns.Header : throw table.Idle(columns), options);
        Goal? goal = arguments.GetValue(maximize) ? Goal.Maximize : null;
        var reader = new RunReader(sheet, arguments.GetValue(value), options, goal, Resolution(arguments, resolution));
        var runs = reader.Read();
        reader.Notes.ForEach(terminal.Note);
        return runs;
    }
}
