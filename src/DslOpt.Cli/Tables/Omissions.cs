using DslOpt.Cli.Input;

namespace DslOpt.Cli.Tables;

/// <summary>The rows that a reader left out, by reason, so that it can say so.</summary>
internal sealed class Omissions(Sheet sheet)
{
    private static readonly string[] Totals =
        ["TOTAL", "TOTALS", "SUM", "MEAN", "AVERAGE", "MEDIAN", "STD", "RANK", "MEANRANK", "AVERAGERANK"];

    private readonly Dictionary<string, List<int>> lines = [];

    public IEnumerable<string> Notes => lines.Select(reason =>
    {
        var noun = (sheet.Separator is null ? "row" : "line") + (reason.Value.Count > 1 ? "s" : "");
        return $"Left out {reason.Key}: {noun} {Names.List(reason.Value)}.";
    });

    /// <summary>Whether a row that starts with this cell sums up the others.</summary>
    public static bool IsTotal(ReadOnlySpan<char> start) =>
        start is [var first, ..] && "TSMAR".Contains(char.ToUpperInvariant(first), StringComparison.Ordinal)
            && Totals.Contains(Sheet.Key(start));

    public void Add(Row row, string reason)
    {
        var known = lines.TryGetValue(reason, out var found) ? found : lines[reason] = [];
        if (known is not [.., var last] || last != row.Line)
        {
            known.Add(row.Line);
        }
    }
}
