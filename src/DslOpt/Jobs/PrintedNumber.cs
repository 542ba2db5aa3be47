using System.Globalization;
using System.Text.RegularExpressions;

namespace DslOpt.Jobs;

/// <summary>Numbers as C and Fortran print them.</summary>
internal static partial class PrintedNumber
{
    /// <summary>Fortran writes D or Q for E, and drops the letter from an exponent of three digits.</summary>
    private const string Pattern = @"(?<digits>[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+))"
        + @"(?:[eEdDqQ](?<power>[-+]?[0-9]+)|(?<=\.[0-9]+)(?<power>[-+][0-9]{3}))?";

    /// <summary>Null unless all of the text is one finite number.</summary>
    public static double? Parse(string text) => ValueOf(Whole().Match(text));

    /// <summary>The number at the start. Null if it goes on as 4.7k, 1,5 or 12:30 do, which would be read as something else.</summary>
    public static double? ParseStart(string text) => ValueOf(Start().Match(text));

    /// <summary>A number, or what programs print in place of one.</summary>
    public static bool IsMeant(string text) => Meant().IsMatch(text);

    private static double? ValueOf(Match found)
    {
        var (digits, power) = (found.Groups["digits"], found.Groups["power"]);
        var value = found.Success ? double.Parse($"{digits}e{(power.Success ? power : 0)}", CultureInfo.InvariantCulture) : double.NaN;
        return double.IsFinite(value) ? value : null;
    }

    [GeneratedRegex($"^(?>{Pattern})$")]
    private static partial Regex Whole();

    [GeneratedRegex($@"^(?>{Pattern})(?![\w#]|[-+.,:/'][0-9])")]
    private static partial Regex Start();

    [GeneratedRegex(@"^(?:[-+]?(?:\.?[0-9]|nan\b|inf(?:inity)?\b)|\*{3,}(?:\s|$))", RegexOptions.IgnoreCase)]
    private static partial Regex Meant();
}
