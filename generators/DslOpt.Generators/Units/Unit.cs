using System.Globalization;

namespace DslOpt.Generators.Units;

/// <summary>Named things with their exponents: the base quantities of a dimension, or the symbols of a unit as it was typed.</summary>
internal sealed class Powers(IEnumerable<KeyValuePair<string, double>> factors)
{
    private const double Rounding = 1e-9;

    public static Powers None { get; } = new([]);

    public List<KeyValuePair<string, double>> Factors { get; } =
    [
        .. factors.GroupBy(factor => factor.Key, factor => factor.Value)
            .Select(same => new KeyValuePair<string, double>(same.Key, same.Sum()))
            .Where(factor => Math.Abs(factor.Value) > Rounding),
    ];

    public static Powers Of(string name) => new([new(name, 1)]);

    public Powers Times(Powers other, double exponent) =>
        new(Factors.Concat(other.Factors.Select(factor => new KeyValuePair<string, double>(factor.Key, factor.Value * exponent))));

    public bool Matches(Powers other) => Times(other, -1).Factors.Count == 0;

    /// <summary>As in "kN·m/s²".</summary>
    public override string ToString()
    {
        var above = Factors.Where(factor => factor.Value > 0).Select(factor => Show(factor.Key, factor.Value)).DefaultIfEmpty("1");
        var below = Factors.Where(factor => factor.Value < 0).Select(factor => Show(factor.Key, -factor.Value)).ToList();
        var divisor = string.Join("·", below);
        return string.Join("·", above) + below.Count switch { 0 => "", 1 => $"/{divisor}", _ => $"/({divisor})" };
    }

    private static string Show(string name, double exponent) => name + Math.Round(exponent, 2) switch
    {
        1 => "",
        2 => "²",
        3 => "³",
        4 => "⁴",
        var other => "^" + other.ToString(CultureInfo.InvariantCulture),
    };
}

/// <summary>One thing that a unit can mean.</summary>
/// <param name="Dimension">The base quantities.</param>
/// <param name="Scale">Its size in SI units.</param>
internal sealed record Meaning(Powers Dimension, double Scale);

/// <summary>A unit with all that it can mean: "lb" is a mass or a force. Two units agree if any of their meanings do.</summary>
internal sealed record Unit(Powers Symbols, List<Meaning> Meanings)
{
    public const string Temperature = "K";
    public const string Currency = "¤";

    /// <summary>Calories, British thermal units and years each have definitions that differ by less than this share.</summary>
    private const double SameScale = 1e-3;

    public static Unit One { get; } = new(Powers.None, [new(Powers.None, 1)]);

    /// <summary>A factor of π went into it, which may have turned cycles into radians or back.</summary>
    public bool HasPi { get; init; }

    public bool MayBePure => Meanings.Exists(meaning => meaning.Dimension.Factors.Count == 0);

    public bool HasMoney =>
        Meanings.Exists(meaning => meaning.Dimension.Factors.Exists(factor => factor.Key.StartsWith(Currency, StringComparison.Ordinal)));

    /// <summary>A temperature by itself, which may be a point on a scale with an offset.</summary>
    public bool IsTemperature => Meanings.Exists(meaning => meaning.Dimension.Matches(Powers.Of(Temperature)));

    public Unit Times(Unit other, double exponent = 1)
    {
        var meanings = new List<Meaning>();
        foreach (var (first, second) in Meanings.SelectMany(_ => other.Meanings, (first, second) => (first, second)))
        {
            var product = new Meaning(first.Dimension.Times(second.Dimension, exponent), first.Scale * Math.Pow(second.Scale, exponent));
            if (!meanings.Exists(known => known.Dimension.Matches(product.Dimension) && IsOne(known.Scale / product.Scale)))
            {
                meanings.Add(product);
            }
        }

        return new(Symbols.Times(other.Symbols, exponent), meanings) { HasPi = HasPi || other.HasPi };
    }

    /// <summary>
    /// The numbers by which a value in this unit may have to be multiplied to be in
    /// <paramref name="target"/>. None if the dimensions differ.
    /// </summary>
    public List<double> FactorsTo(Unit target) =>
    [
        .. from own in Meanings
           from other in target.Meanings
           where own.Dimension.Matches(other.Dimension)
           select own.Scale / other.Scale * Math.Pow(2 * Math.PI, CyclesTo(target) - target.CyclesTo(this)),
    ];

    public bool Agrees(Unit other) => FactorsTo(other).Exists(IsOne);

    public static bool IsOne(double factor) => Math.Abs(factor - 1) <= SameScale;

    public override string ToString() => Symbols.ToString();

    /// <summary>The power of hertz in this unit, where the other has radians in their place. Either by itself agrees with 1/s.</summary>
    private double CyclesTo(Unit other)
    {
        var cycles = PowerOf("Hz");
        var isReplaced = cycles == other.PowerOf("rad") && PowerOf("rad") == 0 && other.PowerOf("Hz") == 0;

        // A frequency times a length is a speed, whichever way it was counted.
        var isRate = Meanings.TrueForAll(meaning => meaning.Dimension.Factors.TrueForAll(factor => factor.Key == "s"));
        return isReplaced && isRate && !HasPi && !other.HasPi ? cycles : 0;
    }

    private double PowerOf(string stem) =>
        Symbols.Factors.Where(factor => factor.Key.EndsWith(stem, StringComparison.Ordinal)).Sum(factor => factor.Value);
}
