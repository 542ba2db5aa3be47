using System.Net;
using System.Text;
using DslOpt.Modelling;

namespace DslOpt.Studies;

/// <summary>A chart as SVG, with its caption and, if it has colours of its own, their names.</summary>
internal sealed record Figure(string Caption, string Svg)
{
    public IReadOnlyList<string> Legend { get; init; } = [];
}

/// <summary>Builds a page that stands alone. Every string that it is given is plain text.</summary>
internal sealed class HtmlPage
{
    /// <summary>
    /// The most problems, algorithms or variables that get charts. Beyond that a page is slow to open and no one reads them.
    /// </summary>
    public const int MostCharts = 120;

    private const string Style = """
        body { font: 15px/1.45 Arial, Helvetica, sans-serif; color: #1d2430; background: #fff; max-width: 1180px; margin: 0 auto; padding: 12px 24px 48px; overflow-wrap: break-word; }
        h1 { font-size: 26px; margin: 16px 0 4px; }
        h2 { font-size: 18px; margin: 28px 0 8px; padding-top: 14px; border-top: 1px solid #d9dee6; }
        p { margin: 6px 0; }
        .note, figcaption { color: #566072; font-size: 13px; }
        .scroll { overflow-x: auto; }
        table { border-collapse: collapse; font-size: 13.5px; font-variant-numeric: tabular-nums; }
        th, td { padding: 4px 9px; text-align: left; border-bottom: 1px solid #e8ebf0; }
        th { background: #f3f5f8; vertical-align: bottom; }
        .right { text-align: right; }
        td.right, td.short { white-space: nowrap; }
        td.best { font-weight: 700; background: #e9f5ec; }
        .bar { position: relative; width: 180px; height: 6px; margin: 0 6px; border-radius: 3px; background: #d9dee6; }
        .bar i { position: absolute; top: -3px; width: 12px; height: 12px; margin-left: -6px; border-radius: 6px; background: #1f6fb2; }
        .figures { display: flex; flex-wrap: wrap; gap: 12px 20px; margin-top: 12px; }
        figure { margin: 0; max-width: 100%; break-inside: avoid; }
        .of2 figure { width: 560px; }
        .of3 figure { width: 370px; }
        img { display: block; max-width: 100%; }
        .legend { display: flex; flex-wrap: wrap; gap: 2px 18px; margin-top: 10px; font-size: 13.5px; }
        .legend i { display: inline-block; width: 24px; margin-right: 6px; vertical-align: middle; border-top-width: 3px; }
        """;

    private const int LongestUnbroken = 40;

    private readonly StringBuilder html = new();

    public HtmlPage(string title) => html
        .Append("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" "
            + "content=\"width=device-width, initial-scale=1\">\n")
        .Append("<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; "
            + "style-src 'unsafe-inline'\">\n<link rel=\"icon\" href=\"data:,\">\n")
        .Append(Element("title", title)).Append("<style>\n").Append(Style).Append("\n</style>\n</head>\n<body>\n")
        .Append(Element("h1", title));

    public HtmlPage Heading(string text) => Raw(Element("h2", text));

    public HtmlPage Paragraph(string? text) => Raw(string.IsNullOrEmpty(text) ? "" : Element("p", text));

    public HtmlPage Note(string text) => Raw(Element("p", text, "note"));

    public HtmlPage Add(IEnumerable<Table> tables) => tables.Aggregate(this, (page, table) => page.Add(table));

    /// <summary>Adds nothing for null.</summary>
    public HtmlPage Add(Table? table)
    {
        if (table is null)
        {
            return this;
        }

        Heading(table.Title).Raw("<div class=\"scroll\"><table>\n");
        foreach (var (index, line) in table.Lines().Index())
        {
            html.Append("<tr>").AppendJoin("", line.Select(cell => CellOf(cell, index == 0 ? "th" : "td"))).Append("</tr>\n");
        }

        Raw("</table></div>\n");
        table.Notes.ForEach(note => Note(note));
        return this;
    }

    /// <summary>A legend is text on the page, where it can wrap; inside a chart it would be clipped.</summary>
    public HtmlPage Legend(IEnumerable<(string Name, int Colour)> entries)
    {
        static string StyleOf(int colour) =>
            $"border-top-color:{Palette.Hex(colour)};border-top-style:{(Palette.IsDashed(colour) ? "dashed" : "solid")}";

        var keys = string.Concat(entries.Select(entry => $"<span><i style=\"{StyleOf(entry.Colour)}\"></i>{Escape(entry.Name)}</span>"));
        return Raw(keys.Length == 0 ? "" : $"<div class=\"legend\">{keys}</div>\n");
    }

    public HtmlPage Legend(IEnumerable<string> names) => Legend(names.Select((name, colour) => (name, colour)));

    /// <summary>Each chart is an image of its own, so the ids inside them cannot clash.</summary>
    public HtmlPage Figures(IEnumerable<Figure> figures, int columns = 2)
    {
        Raw($"<div class=\"figures of{columns}\">\n");
        foreach (var figure in figures)
        {
            Raw($"<figure>{Element("figcaption", figure.Caption)}").Legend(figure.Legend)
                .Raw($"<img alt=\"{Escape(figure.Caption)}\" "
                    + $"src=\"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(figure.Svg))}\"></figure>\n");
        }

        return Raw("</div>\n");
    }

    public override string ToString() => html + "</body>\n</html>\n";

    private static string Escape(string text) => WebUtility.HtmlEncode(TableText.OneLine(text));

    private static string Element(string tag, string text, string? style = null) =>
        $"<{tag}{(style is null ? "" : $" class=\"{style}\"")}>{Escape(text)}</{tag}>\n";

    private static string CellOf(Cell cell, string tag) => cell.Position is { } position
        ? $"<td><div class=\"bar\"><i style=\"left:{NumberText.Number(100 * position, "0.#")}%\"></i></div></td>"
        : Element(
            tag,
            cell.Text,
            (cell.IsRight ? "right" : cell.Text.Length <= LongestUnbroken ? "short" : "long") + (cell.IsBold ? " best" : "")).TrimEnd('\n');

    private HtmlPage Raw(string markup)
    {
        html.Append(markup);
        return this;
    }
}
