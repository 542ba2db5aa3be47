using System.Text;

namespace DslOpt.Studies;

/// <summary>A table as aligned text, Markdown or LaTeX.</summary>
internal static class TableText
{
    private const string MarkdownSigns = "\\`*_{}[]#|~$!@";

    /// <summary>Control characters, which would break a row or a page, become spaces.</summary>
    public static string OneLine(string text) =>
        string.Concat(text.EnumerateRunes().Select(rune => Rune.IsControl(rune) || rune.Value is 0xFFFE or 0xFFFF ? " " : rune.ToString()));

    public static string Plain(Table table)
    {
        var text = new StringBuilder(OneLine(table.Title)).Append('\n');
        if (table.Lines() is [var heads, .. var rows])
        {
            // The space keeps a name that starts with the alignment mark as it is.
            var columns = new TextTable(Array.ConvertAll(heads, head =>
                (head.IsRight ? TextTable.Right : "") + (head.Text.StartsWith('>') ? " " : "") + OneLine(head.Text)));
            rows.ForEach(row => columns.Add(Array.ConvertAll(row, cell => OneLine(cell.Text))));
            columns.AppendTo(text);
        }

        table.Notes.ForEach(note => text.Append('\n').Append(OneLine(note)));
        return text.ToString().TrimEnd().ReplaceLineEndings("\n") + "\n";
    }

    public static string Markdown(Table table)
    {
        var text = new StringBuilder("### ").Append(ForMarkdown(table.Title)).Append("\n\n");
        foreach (var (index, line) in table.Lines().Index())
        {
            text.Append("| ").AppendJoin(" | ", line.Select(cell => cell.IsBold ? $"**{ForMarkdown(cell.Text)}**" : ForMarkdown(cell.Text)))
                .Append(" |\n");
            text.Append(index == 0 ? $"|{string.Concat(line.Select(head => head.IsRight ? "---:|" : "---|"))}\n" : "");
        }

        table.Notes.ForEach(note => text.Append('\n').Append(ForMarkdown(note)).Append('\n'));
        return text.ToString();
    }

    public static string Latex(Table table)
    {
        var text = new StringBuilder("\\begin{center}\n\\textbf{").Append(ForLatex(table.Title)).Append("}\\par\\nopagebreak\\smallskip\n");
        if (table.Lines() is [var heads, ..] lines)
        {
            text.Append("\\begin{tabular}{").AppendJoin("", heads.Select(head => head.IsRight ? 'r' : 'l')).Append("}\n\\hline\n");
            foreach (var line in lines)
            {
                text.AppendJoin(" & ", line.Select(cell => cell.IsBold ? $"\\textbf{{{ForLatex(cell.Text)}}}" : ForLatex(cell.Text)))
                    .Append(" \\\\\n").Append(line == heads ? "\\hline\n" : "");
            }

            text.Append("\\hline\n\\end{tabular}\n");
        }

        table.Notes.ForEach(note => text.Append("\\par\\smallskip{\\footnotesize ").Append(ForLatex(note)).Append("}\n"));
        return text.Append("\\end{center}\n").ToString();
    }

    private static string ForMarkdown(string text) => string.Concat(OneLine(text).Select(sign => sign switch
    {
        '<' => "&lt;",
        '>' => "&gt;",
        '&' => "&amp;",
        _ => MarkdownSigns.Contains(sign) ? $"\\{sign}" : sign.ToString(),
    }));

    private static string ForLatex(string text) => string.Concat(OneLine(text).Select((sign, i) => sign switch
    {
        '&' or '%' or '$' or '#' or '_' or '{' or '}' => $"\\{sign}",
        '\\' => "\\textbackslash{}",
        '~' => "\\textasciitilde{}",
        '^' => "\\textasciicircum{}",
        '<' => "\\textless{}",
        '>' => "\\textgreater{}",
        '|' => "\\textbar{}",
        '±' => "$\\pm$",
        '≈' => "$\\approx$",
        '†' => "\\dag{}",

        // After a row's end these two would be read as its options.
        '[' or '*' when i == 0 => $"{{{sign}}}",
        _ => sign.ToString(),
    })).Replace("--", "-{}-", StringComparison.Ordinal);
}
