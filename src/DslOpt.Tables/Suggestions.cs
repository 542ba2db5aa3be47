namespace DslOpt.Tables;

/// <summary>Says what a user may have meant by a name that is not there.</summary>
internal static class Suggestions
{
    private const int MostListed = 30;
    private const int LongestCompared = 100;

    public static string Unknown(string kind, string name, IEnumerable<string> known)
    {
        var names = known.Distinct().ToList();
        var typed = name[..Math.Min(name.Length, LongestCompared)].ToUpperInvariant();
        var near = names.Select(other => (Name: other, Distance: Distance(typed, other.ToUpperInvariant())))
            .Where(other => other.Distance <= Math.Max(2, typed.Length / 3)
                || (typed.Length > 2 && other.Name.Contains(typed, StringComparison.OrdinalIgnoreCase)))
            .GroupBy(other => other.Distance, other => other.Name).MinBy(group => group.Key);
        var help = near is not null ? $" Did you mean {string.Join(" or ", near.Take(3).Select(other => $"'{other}'"))}?"
            : names.Count > 0 ? $" There {(names.Count == 1 ? "is" : "are")}: {List(names)}."
            : "";
        return $"There is no {kind} '{name}'.{help}";
    }

    public static string List<T>(IReadOnlyCollection<T> names) =>
        string.Join(", ", names.Take(MostListed)) + (names.Count > MostListed ? $" and {names.Count - MostListed} more" : "");

    /// <summary>Edits from one to the other, where swapping two neighbours is one.</summary>
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var k = 0; k <= b.Length; k++)
            {
                edits[i, k] = i == 0 || k == 0
                    ? i + k
                    : Math.Min(Math.Min(edits[i - 1, k], edits[i, k - 1]) + 1, edits[i - 1, k - 1] + (a[i - 1] == b[k - 1] ? 0 : 1));
                if (i > 1 && k > 1 && a[i - 1] == b[k - 2] && a[i - 2] == b[k - 1])
                {
                    edits[i, k] = Math.Min(edits[i, k], edits[i - 2, k - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
