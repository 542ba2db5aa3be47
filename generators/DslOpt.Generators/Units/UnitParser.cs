using System.Globalization;
using System.Text.RegularExpressions;

namespace DslOpt.Generators.Units;

/// <summary>Reads units as engineers type them. All that follows a slash divides, so W/m K is W/(m K).</summary>
internal sealed class UnitParser
{
    private const int LongestText = 60;
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";
    private const string Joiners = " \u00A0·⋅∙*×.-";

    private static readonly Regex Exponent = new(
        @"\G(?:(?:\^|\*\*)(?:[({](?<n>[+-]?[0-9.]+)(?:/(?<d>[1-9]))?[)}]|(?<n>[+-]?[0-9]+(?:\.[0-9]+)?))|(?<n>-?[1-9])(?![0-9]))");

    private readonly string text;
    private int position;

    private UnitParser(string text) => this.text = text;

    private char Next => position < text.Length ? text[position] : '\0';

    /// <summary>Null if any part of the text is not known, which makes it a mere label.</summary>
    public static Unit? Parse(string? typed)
    {
        if (typed is null || typed.Length > LongestText || typed.Trim() is not { Length: > 0 } text)
        {
            return null;
        }

        // In Nm³ the N stands for normal conditions, and Nm² is as often N·m² as (N·m)².
        text = string.Concat(text.Select(Plain)).Replace("deg C", "degC").Replace("deg F", "degF").Replace("° ", "°");
        var parser = new UnitParser(text);
        var unit = text == "-" ? Unit.One : Regex.IsMatch(text, @"Nm+\^?[0-9]") ? null : parser.Quotient();
        return parser.position == text.Length || text == "-" ? unit : null;
    }

    private static char Plain(char character) => character switch
    {
        '⁻' or '−' => '-',
        'º' or '˚' => '°',
        _ => Superscripts.IndexOf(character) is >= 0 and var digit ? (char)('0' + digit) : character,
    };

    private static bool IsInSymbol(char character) =>
        char.IsLetter(character) || "°℃℉%‰\"'".Contains(character) || char.GetUnicodeCategory(character) == UnicodeCategory.CurrencySymbol;

    private Unit? Quotient()
    {
        var unit = Next == '/' ? Unit.One : Product();
        while (unit is not null && Next == '/')
        {
            position++;
            SkipJoiners();
            var start = position;
            var divisor = Product();

            // Whether kg/m*s multiplies or divides by seconds depends on who typed it.
            bool IsDoubtful() => text[start] != '(' && text.Substring(start, position - start).Replace("**", "").Contains('*');
            unit = divisor is null || IsDoubtful() ? null : unit.Times(divisor, -1);
        }

        return unit;
    }

    private Unit? Product()
    {
        var unit = Factor();
        while (unit is not null && SkipJoiners() && Next is not ('/' or ')' or '\0'))
        {
            unit = Factor() is { } factor ? unit.Times(factor) : null;
        }

        return unit;
    }

    private Unit? Factor()
    {
        if (Primary() is not { } unit)
        {
            return null;
        }

        var match = Exponent.Match(text, position);
        if (!match.Success)
        {
            return unit;
        }

        position += match.Length;
        var divisor = match.Groups["d"].Success ? match.Groups["d"].Value[0] - '0' : 1;
        return double.TryParse(match.Groups["n"].Value, NumberStyles.Float, CultureInfo.InvariantCulture, out var power)
            ? Unit.One.Times(unit, power / divisor)
            : null;
    }

    private Unit? Primary()
    {
        var start = position++;
        switch (start < text.Length ? text[start] : '\0')
        {
            case '1' when !char.IsDigit(Next):
                return Unit.One;
            case '(':
                var inner = Quotient();
                var isClosed = Next == ')';
                position++;
                return isClosed ? inner : null;
            case var first when IsInSymbol(first):
                while (IsInSymbol(Next))
                {
                    position++;
                }

                return UnitTable.Find(text.Substring(start, position - start));
            default:
                position = start;
                return null;
        }
    }

    private bool SkipJoiners()
    {
        var start = position;
        while (Joiners.Contains(Next))
        {
            position++;
        }

        return position > start;
    }
}
