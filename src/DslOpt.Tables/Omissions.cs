namespace DslOpt.Tables;

/// <summary>The rows that a reader left out, by reason, so that it can say so.</summary>
internal sealed class Omissions(Sheet sheet)
{
    private readonly Dictionary<string, List<int>> lines = [];

    public IEnumerable<string> Notes => lines.Select(reason =>
    {
        var noun = (sheet.Separator is null ? "row" : "line") + (reason.Value.Count > 1 ? "s" : "");
        return $"Left out {reason.Key}: {noun} {Suggestions.List(reason.Value)}.";
    });

    public void Add(Row row, string reason)
    {
        var known = lines.TryGetValue(reason, out var found) ? found : lines[reason] = [];
        if (known is not [.., var last] || last != row.Line)
        {
            known.Add(row.Line);
        }
    }
}
