using System.CommandLine;
using System.Globalization;
using System.Text;
using DslOpt.Cli.Input;
using DslOpt.Cli.Output;
using DslOpt.Tables;

namespace DslOpt.Cli.Commands;

/// <summary>The options of a command that reads tables.</summary>
internal sealed class TableSwitches(ToolCommand command, bool readsDates)
{
    private static readonly string[] DateOrders = ["dmy", "mdy", "ymd"];

    private readonly Option<string> encoding = command.AddText("--encoding", "NAME", "The code page of a table that is not Unicode.");
    private readonly Option<string> mark = command.AddText("--decimal", "point|comma", "The decimal mark, where a table leaves it open.");
    private readonly Option<string>? dates =
        readsDates ? command.AddText("--dates", "dmy|mdy|ymd", "The order of day, month and year, where a table leaves it open.") : null;

    public TableOptions OptionsIn(ParseResult arguments, Terminal terminal) => new()
    {
        Encoding = arguments.GetValue(encoding) is { } name ? EncodingNamed(name) : null,
        DecimalMark = arguments.GetValue(mark) is { } given ? MarkNamed(given) : null,
        DateOrder = dates is not null && arguments.GetValue(dates) is { } order
            ? (DateOrder)Array.IndexOf(DateOrders, Names.Find("order of dates", order, DateOrders, known => known))
            : null,
        Log = terminal.Note,
        DecimalCure = "Add --decimal point or --decimal comma",
        DateCure = "add --dates dmy or --dates mdy",
    };

    private static char MarkNamed(string name) =>
        Names.Find("decimal mark", name, ["point", "comma"], known => known) == "point" ? '.' : ',';

    private static Encoding EncodingNamed(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return int.TryParse(name, CultureInfo.InvariantCulture, out var page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            throw Names.Unknown("encoding", name, Encoding.GetEncodings().Select(known => known.Name));
        }
    }
}
