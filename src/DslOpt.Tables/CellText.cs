using System.Text;
using System.Text.RegularExpressions;

namespace DslOpt.Tables;

/// <summary>What the text of one cell shows by itself.</summary>
internal static partial class CellText
{
    /// <summary>Stands for a formula that was saved without its value.</summary>
    public const string Unsaved = "#UNSAVED!";

    private const int LongestQuoted = 60;

    /// <summary>No number or date is longer, so longer cells are spared the patterns.</summary>
    private const int LongestValue = 100;

    private static readonly string[] Missing = ["", "-", "–", "—", "NA", "N/A", "#N/A", "N.A.", "NULL", "NONE"];

    /// <summary>An empty cell, or one of the usual ways of saying that there is no value.</summary>
    public static bool IsMissing(ReadOnlySpan<char> cell) =>
        cell.IsEmpty || (!char.IsAsciiDigit(cell[^1]) && Missing.Contains(cell.ToString(), StringComparer.OrdinalIgnoreCase));

    /// <summary>What a spreadsheet shows for a formula that failed.</summary>
    public static bool IsError(ReadOnlySpan<char> cell) => cell is ['#', ..] && Error().IsMatch(cell);

    /// <summary>A number, perhaps with its unit, or a date or a time.</summary>
    public static bool LooksLikeValue(ReadOnlySpan<char> cell) => cell.Length is > 0 and <= LongestValue
        && (NumberStyle.LooksNumeric(cell) || Amount().IsMatch(cell) || DateStyle.LooksLikeDate(cell));

    /// <summary>The number in a cell such as 90%, $5 or 12 mm, and what stands beside it.</summary>
    public static (string Number, string Unit) Split(string cell) =>
        cell.Length <= LongestValue && !NumberStyle.LooksNumeric(cell) && Amount().Match(cell) is { Success: true } parts
            ? (parts.Groups["sign"].Value + parts.Groups["number"].Value, parts.Groups["unit"].Value)
            : (cell, "");

    public static bool? Truth(string cell) => Key(cell) switch
    {
        "TRUE" or "YES" or "Y" or "T" or "1" when cell is not ['-' or '.', ..] => true,
        "FALSE" or "NO" or "N" or "F" or "0" => false,
        _ => null,
    };

    /// <summary>Letters and digits in capitals: what stays the same however a name is typed.</summary>
    public static string Key(string text) => string.Concat(Composed(text).Where(char.IsLetterOrDigit)).ToUpperInvariant();

    /// <summary>Without the apostrophe that kept a spreadsheet from running it.</summary>
    public static string Text(string cell) => Composed(cell is ['\'', '=' or '+' or '-' or '@', ..] ? cell[1..] : cell);

    /// <summary>
    /// With each accent joined to its letter, as macOS does not save them. Text that is not valid Unicode cannot be normalised.
    /// </summary>
    public static string Composed(string text, NormalizationForm form = NormalizationForm.FormC) =>
        Invalid().IsMatch(text) ? text : text.Normalize(form);

    public static string Quoted(ReadOnlySpan<char> cell) => cell.Length > LongestQuoted ? $"'{cell[..LongestQuoted]}…'" : $"'{cell}'";

    [GeneratedRegex(@"^#(N/A|[A-Z][A-Z/0_]+[!?]|#{2,})$")]
    private static partial Regex Error();

    [GeneratedRegex(@"^(?<sign>[-+−]?)(?:(?<unit>\p{Sc})\s?(?<number>[-−]?[0-9][0-9.,'’\s]*)"
        + @"|(?<number>[.,]?[0-9](?:[0-9.,'’\s]*[0-9])?(?:[eE][-+]?[0-9]+)?)\s?(?<unit>[%‰°\p{Sc}\p{L}][^\s0-9]{0,7}[2-4]?))$")]
    private static partial Regex Amount();

    [GeneratedRegex(@"\uFFFE|[\uD800-\uDBFF](?![\uDC00-\uDFFF])|(?<![\uD800-\uDBFF])[\uDC00-\uDFFF]")]
    private static partial Regex Invalid();
}
