using System.Text;

namespace DslOpt;

/// <summary>Aligned columns of plain text. A column that is empty below its head is left out.</summary>
internal sealed class TextTable(params string[] heads)
{
    private readonly List<string[]> rows = [];

    /// <summary>Starts a head to say that its column holds numbers, which are aligned to the right.</summary>
    public const string Right = ">";

    public void Add(params string[] cells) => rows.Add(cells);

    public void AppendTo(StringBuilder text)
    {
        if (rows.Count == 0)
        {
            return;
        }

        var (widths, titles) = (new int[heads.Length], new string[heads.Length]);
        for (var column = 0; column < heads.Length; column++)
        {
            titles[column] = heads[column].TrimStart(Right[0]);
            foreach (var row in rows)
            {
                widths[column] = row[column].Length == 0
                    ? widths[column]
                    : Math.Max(widths[column], Math.Max(row[column].Length, titles[column].Length));
            }
        }

        text.AppendLine();
        AppendRow(text, titles, widths);
        foreach (var row in rows)
        {
            AppendRow(text, row, widths);
        }
    }

    private void AppendRow(StringBuilder text, string[] cells, int[] widths)
    {
        var line = new StringBuilder();
        for (var column = 0; column < cells.Length; column++)
        {
            if (widths[column] > 0)
            {
                var isRight = heads[column].StartsWith(Right, StringComparison.Ordinal);
                line.Append("  ").Append(isRight ? cells[column].PadLeft(widths[column]) : cells[column].PadRight(widths[column]));
            }
        }

        text.AppendLine(line.ToString().TrimEnd());
    }
}
