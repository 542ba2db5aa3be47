using System.Net;
using System.Text;
using DslOpt.Modelling;

namespace DslOpt.Studies;

/// <summary>A chart as SVG, with its caption and, if it has colours of its own, their names.</summary>
internal sealed record Figure(string Caption, string Svg)
{
    public IReadOnlyList<string> Legend { get; init; } = [];

    /// <summary>What its shades mean.</summary>
    public IReadOnlyList<Key> Keys { get; init; } = [];
}

/// <summary>Builds a page that stands alone. Every string that it is given is plain text.</summary>
internal sealed class HtmlPage
{
    /// <summary>
    /// The most problems, algorithms or variables that get charts. Beyond that a page is slow to open and no one reads them.
    /// </summary>
    public const int MostCharts = 120;

    private const int LongestUnbroken = 22;

    private static readonly string[] Signers = ["Prepared by", "Checked by"];

    private readonly StringBuilder html = new();

    public HtmlPage(string title) => html
        .Append("<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n<meta name=\"viewport\" "
            + "content=\"width=device-width, initial-scale=1\">\n")
        .Append("<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; img-src data:; "
            + "style-src 'unsafe-inline'\">\n<link rel=\"icon\" href=\"data:,\">\n")
        .Append(Element("title", title)).Append("<style>\n").Append(PageStyle.Sheet).Append("\n</style>\n</head>\n<body>\n")
        .Append(Element("h1", title));

    public HtmlPage Heading(string text) => Raw(Element("h2", text));

    public HtmlPage Paragraph(string? text) => Raw(string.IsNullOrEmpty(text) ? "" : Element("p", text));

    public HtmlPage Note(string text) => Raw(Element("p", text, "note"));

    public HtmlPage Verdict(string text, bool isGood = true) => Raw(Element("p", text, isGood ? "verdict" : "verdict bad"));

    public HtmlPage List(IEnumerable<string> items) => Raw($"<ul>\n{string.Concat(items.Select(item => Element("li", item)))}</ul>\n");

    public HtmlPage Facts(IEnumerable<(string Name, string Text)> facts) =>
        Raw($"<dl>\n{string.Concat(facts.Select(fact => Element("dt", fact.Name) + Element("dd", fact.Text)))}</dl>\n");

    /// <summary>Lines to be filled in by hand.</summary>
    public HtmlPage Signatures(string subject) => Raw("<section class=\"signatures\">\n").Heading($"Review of {subject}").Raw("<div>\n")
        .Raw(string.Concat(Signers.SelectMany(signer => new[] { signer, "Signature", "Date" }).Select(label => Element("span", label))))
        .Raw("</div></section>\n");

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
            // A printer repeats the head on each sheet.
            var cells = string.Concat(line.Select(cell => CellOf(cell, index == 0 ? "th" : "td")));
            Raw(index == 0 ? $"<thead><tr>{cells}</tr></thead>\n" : $"<tr>{cells}</tr>\n");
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
                    + $"src=\"data:image/svg+xml;base64,{Convert.ToBase64String(Encoding.UTF8.GetBytes(figure.Svg))}\">")
                .Raw(figure.Keys.Count == 0 ? "" : $"<div class=\"keys\">{string.Concat(figure.Keys.Select(PatchOf))}</div>")
                .Raw("</figure>\n");
        }

        return Raw("</div>\n");
    }

    public override string ToString() => html + "</body>\n</html>\n";

    private static string Escape(string text) => WebUtility.HtmlEncode(TableText.OneLine(text));

    private static string Element(string tag, string text, string? style = null) =>
        $"<{tag}{(style is null ? "" : $" class=\"{style}\"")}>{Escape(text)}</{tag}>\n";

    private static string PatchOf(Key key) =>
        $"<span><i style=\"background:#{key.Colour.R:x2}{key.Colour.G:x2}{key.Colour.B:x2}\"></i>{Escape(key.Text)}</span>";

    private static string Percent(double share) => NumberText.Number(100 * share, "0.#") + "%";

    private static string CellOf(Cell cell, string tag)
    {
        if (cell.Position is { } position)
        {
            return $"<td><div class=\"bar\"><i style=\"left:{Percent(position)}\"></i></div></td>";
        }

        if (cell.Fill is { } fill)
        {
            return $"<td><div class=\"bar\"><b class=\"{cell.Tone}\" style=\"width:{Percent(fill)}\"></b></div></td>";
        }

        var style = (cell.Text.Length <= LongestUnbroken ? "short" : "long")
            + (cell.IsRight ? " right" : "") + (cell.IsBold ? " best" : "");
        var detail = string.IsNullOrEmpty(cell.Detail) ? "" : $"<small>{Escape(cell.Detail)}</small>";
        return $"<{tag} class=\"{style}\">{Escape(cell.Text)}{detail}</{tag}>";
    }

    private HtmlPage Raw(string markup)
    {
        html.Append(markup);
        return this;
    }
}
