using System.Buffers;

namespace DslOpt.Modelling;

/// <summary>Users' text in a file that a spreadsheet may open.</summary>
internal static class CsvText
{
    private static readonly SearchValues<char> NeedQuotes = SearchValues.Create(",;\"\r\n\t");

    /// <summary>An apostrophe stops a spreadsheet from running text as a formula.</summary>
    public static string AsText(string text) =>
        text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r' or '\n', ..] ? $"'{text}" : text;

    /// <summary>The same, in quotes if it needs them.</summary>
    public static string Cell(string text) =>
        text.AsSpan().ContainsAny(NeedQuotes) ? $"\"{AsText(text).Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : AsText(text);
}
