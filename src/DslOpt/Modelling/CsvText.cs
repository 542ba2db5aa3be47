namespace DslOpt.Modelling;

/// <summary>Users' text in a file that a spreadsheet may open.</summary>
internal static class CsvText
{
    /// <summary>An apostrophe stops a spreadsheet from running text as a formula.</summary>
    public static string AsText(string text) => text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\n', ..] ? $"'{text}" : text;

    /// <summary>The same, in quotes if it needs them.</summary>
    public static string Cell(string text) =>
        text.AsSpan().ContainsAny(",;\"\r\n\t") ? $"\"{AsText(text).Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : AsText(text);
}
