using DslOpt.Tables;

namespace DslOpt.Cli.Input;

/// <summary>Finds what a user named, or says what they may have meant.</summary>
internal static class Names
{
    /// <summary>In any letter case, unless that leaves a choice.</summary>
    public static T Find<T>(string kind, string name, IReadOnlyList<T> known, Func<T, string> nameOf)
        where T : class =>
        known.FirstOrDefault(item => nameOf(item) == name.Trim())
        ?? (known.Where(item => nameOf(item).Equals(name.Trim(), StringComparison.OrdinalIgnoreCase)).ToList() is [var only]
            ? only
            : throw Unknown(kind, name, known.Select(nameOf)));

    public static UsageException Unknown(string kind, string name, IEnumerable<string> known) =>
        new(Suggestions.Unknown(kind, name, known));

    public static string List<T>(IReadOnlyCollection<T> names) => Suggestions.List(names);
}
