using System.Globalization;
using System.Text.RegularExpressions;
using DslOpt.Generators.Units;

namespace DslOpt.Tables;

/// <summary>How numbers in a table's unit become numbers in a member's.</summary>
internal sealed partial record Conversion(double Factor, double Offset)
{
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    /// <summary>A member of one of these names holds a point on the scale. Any other may hold a difference.</summary>
    private static readonly string[] Temperatures = ["T", "TEMP", "TEMPS", "TEMPERATURE", "TEMPERATURES"];

    public static Conversion None { get; } = new(1, 0);

    public static bool IsUnit(string text) => Parse(text) is not null;

    public static bool AreAlike(string first, string second) =>
        Parse(first) is { } one && Parse(second) is { } other && one.Unit.FactorsTo(other.Unit).Count > 0;

    /// <param name="given">As the table has it.</param>
    /// <param name="wanted">As the member declares it.</param>
    /// <param name="member">The member's name.</param>
    /// <param name="obstacle">Why there is none, to go after "which".</param>
    public static Conversion? Between(string given, string wanted, string member, out string obstacle)
    {
        obstacle = "is not a unit that is known here";
        var (from, to) = (Parse(given), Parse(wanted));
        if (Plain(given).Equals(Plain(wanted), from is null ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal))
        {
            return None;
        }

        if (from is null || to is null)
        {
            obstacle = from is null ? obstacle : "cannot be converted to that";
            return null;
        }

        // A symbol with several meanings, such as ton, is taken to be the member's own if it can be.
        var factors = from.Unit.FactorsTo(to.Unit).ConvertAll(factor => Rounded(factor * from.Scale / to.Scale)).Distinct().ToList();
        if ((factors.Contains(1) ? [1] : factors) is not [var only])
        {
            obstacle = factors.Count == 0 ? "measures something else" : "has several meanings";
            return null;
        }

        var offset = from.Unit.IsTemperature && to.Unit.IsTemperature ? (ZeroOf(from.Unit) * only) - ZeroOf(to.Unit) : 0;
        obstacle = "has another zero, so it matters whether these are temperatures or differences";
        return offset == 0 || Temperatures.Contains(CellText.Key(member)) ? new(only, offset) : null;
    }

    /// <summary>The number as C# writes it, in and out.</summary>
    public string Apply(string number) => this == None
        ? number
        : Rounded((double.Parse(number, CultureInfo.InvariantCulture) * Factor) + Offset).ToString(CultureInfo.InvariantCulture);

    /// <summary>Fourteen digits drop the rounding that would turn 5.41 times 100 into 541.0000000000001.</summary>
    private static double Rounded(double value) =>
        double.Parse(value.ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>How far the scale's zero lies above absolute zero, in its own degrees.</summary>
    private static double ZeroOf(Unit temperature) => temperature.ToString() switch
    {
        "°C" or "℃" or "degC" or "C" => 273.15,
        "°F" or "℉" or "degF" or "F" => 459.67,
        _ => 0,
    };

    private static string Plain(string unit) => string.Concat(unit.Where(letter => letter != '^').Select(Digit));

    private static char Digit(char letter) =>
        letter == '⁻' ? '-' : Superscripts.IndexOf(letter, StringComparison.Ordinal) is >= 0 and var digit ? (char)('0' + digit) : letter;

    private static ScaledUnit? Parse(string text)
    {
        var scale = Multiple().Match(text);
        var power = scale.Groups["power"].Success ? int.Parse(Plain(scale.Groups["power"].Value), CultureInfo.InvariantCulture)
            : scale.Groups["zeros"].Value.Count(letter => letter == '0');
        return UnitParser.Parse(text[scale.Length..]) is { } unit ? new(unit, Math.Pow(10, power)) : null;
    }

    /// <summary>As in 10^6 mm4, ×10⁶ mm⁴, 1e6 mm4 or 1000 t.</summary>
    [GeneratedRegex(@"^[x×*·]?\s?(?:10(?:\^(?<power>-?[0-9]{1,2})|(?<power>⁻?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,2}))|1[eE](?<power>[-+]?[0-9]{1,2})"
        + @"|1(?<zeros>(?:,?000)+|00))(?![0-9])[\s·*]*")]
    private static partial Regex Multiple();

    private sealed record ScaledUnit(Unit Unit, double Scale);
}
