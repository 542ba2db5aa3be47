using System.Text;

namespace DslOpt.Cli.Models;

internal enum Severity
{
    Info,
    Warning,
    Error,
}

/// <summary>A stretch of one line of source. <paramref name="Line"/> counts from 1 and <paramref name="Start"/> from 0.</summary>
internal sealed record Place(string Path, int Line, string Source, int Start, int Length)
{
    /// <summary>With the margin it fits 80 columns.</summary>
    private const int ExcerptWidth = 66;

    /// <summary>The line, or the part of a long one that matters, and a mark below the stretch.</summary>
    public string Excerpt()
    {
        var source = Source.Replace('\t', ' ').TrimEnd();
        var indent = Math.Min(Start, source.Length - source.TrimStart().Length);
        var from = Math.Min(source.Length, Math.Max(indent, Math.Min(Start - 12, source.Length - ExcerptWidth)));
        var to = Math.Min(source.Length, from + ExcerptWidth);
        var lead = from > indent ? "…" : "";
        return new StringBuilder($"{Line,5} | ").Append(lead).Append(source[from..to]).Append(to < source.Length ? "…" : "")
            .Append("\n      | ").Append(' ', lead.Length + Start - from).Append('^', Math.Max(1, Math.Min(Length, to - Start))).ToString();
    }
}

/// <summary>A diagnostic, free of the compiler's types.</summary>
internal sealed record Message(Severity Severity, string Id, string Text)
{
    private const int MostShown = 50;

    public Place? Place { get; init; }

    /// <summary>Each in the form that editors and build tools recognise, above its excerpt.</summary>
    public static string Show(IReadOnlyList<Message> messages) =>
        string.Concat(messages.Take(MostShown).Select(message => $"{message}\n\n"))
            + (messages.Count > MostShown ? $"{messages.Count - MostShown} more are not shown.\n\n" : "");

    public override string ToString()
    {
        var line = $"{Severity switch { Severity.Error => "error", Severity.Warning => "warning", _ => "info" }} {Id}: {Text}";
        return Place is null ? line : $"{Place.Path}({Place.Line},{Place.Start + 1}): {line}\n{Place.Excerpt()}";
    }
}
