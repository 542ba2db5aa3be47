namespace DslOpt.Generators.Units;

/// <summary>
/// The symbols that are known, each defined by those before it. The exact factors are those of NIST's Special Publication 811.
/// </summary>
internal static class UnitTable
{
    /// <summary>
    /// Each symbol takes only the prefixes that are in use with it. The other combinations mean something else, as pH, MT, dT and pt do.
    /// </summary>
    private static readonly (string Symbols, string Prefixes)[] Prefixed =
    [
        ("m g", "k h da d c m µ n p"), ("s mol rad lm lx cd Wb", "k m µ n p"), ("L l", "G M k h da d c m µ n"), ("g", "G M"),
        ("Hz W J Wh eV Ω ohm", "T G M k m µ n"), ("N Pa bar Nm cal", "G M k h da d c m µ"), ("N", "n p"), ("W", "p"),
        ("A V Ah VA var VAr VAR", "G M k m µ n"), ("A C F", "p"), ("C", "k"), ("K H T F C", "m µ n"), ("S", "M k d m µ n"),
        ("t $ € £ USD EUR GBP", "G M k"),
    ];

    private static readonly (string Symbol, double Factor)[] Prefixes =
    [
        ("T", 1e12), ("G", 1e9), ("M", 1e6), ("k", 1e3), ("h", 100), ("da", 10), ("d", 0.1), ("c", 0.01), ("m", 1e-3),
        ("µ", 1e-6), ("n", 1e-9), ("p", 1e-12),
    ];

    private static readonly (string Symbols, string Quantity)[] Bases =
    [
        ("m metre meter metres meters", "m"), ("kg", "kg"), ("s sec second seconds", "s"), ("A", "A"), ("K kelvin", Unit.Temperature),
        ("mol", "mol"), ("cd lm", "cd"), ("$ USD", "¤USD"), ("$ CAD", "¤CAD"), ("$ AUD", "¤AUD"), ("€ EUR", "¤EUR"), ("£ GBP", "¤GBP"),
        ("¥ JPY", "¤JPY"), ("¥ CNY", "¤CNY"), ("₹ INR", "¤INR"), ("CHF", "¤CHF"), ("SEK", "¤SEK"), ("NOK", "¤NOK"), ("DKK", "¤DKK"),
        ("BRL", "¤BRL"), ("KRW", "¤KRW"), ("PLN", "¤PLN"), ("IDR", "¤IDR"),
    ];

    /// <summary>A symbol that occurs twice has two meanings.</summary>
    private static readonly (string Symbols, double Factor, string Of)[] Definitions =
    [
        ("rad radian radians sr", 1, "1"), ("deg degree degrees °", Math.PI / 180, "1"), ("% percent", 0.01, "1"), ("‰", 1e-3, "1"),
        ("ppm", 1e-6, "1"),
        ("rev", 1, "1"), ("rev", 2 * Math.PI, "1"),
        ("min minute minutes", 60, "s"), ("h hr hrs hour hours", 3600, "s"), ("d day days", 24, "h"), ("week weeks", 7, "d"),
        ("yr year years", 365, "d"), ("Hz", 1, "1/s"), ("rpm RPM", 1, "rev/min"),
        ("g gram grams", 1e-3, "kg"), ("t tonne tonnes ton tons", 1000, "kg"), ("L l litre liter litres liters", 1e-3, "m3"),
        ("cc", 1e-6, "m3"), ("ha", 1e4, "m2"), ("micron microns", 1e-6, "m"), ("Å", 1e-10, "m"),
        ("N", 1, "kg m/s2"), ("Pa", 1, "N/m2"), ("bar", 1e5, "Pa"), ("atm", 101_325, "Pa"), ("mmHg", 133.322387415, "Pa"),
        ("Torr torr", 101_325.0 / 760, "Pa"), ("J Nm", 1, "N m"), ("Nmm", 1, "N mm"), ("W VA var VAr VAR", 1, "J/s"), ("Wh", 1, "W h"),
        ("cal", 4.184, "J"), ("eV", 1.602176634e-19, "J"), ("cP", 1e-3, "Pa s"), ("cSt", 1e-6, "m2/s"), ("kgf", 9.80665, "N"),
        ("tf", 9806.65, "N"),
        ("C", 1, "A s"), ("Ah", 1, "A h"), ("V", 1, "W/A"), ("F", 1, "C/V"), ("Ω Ω ohm Ohm ohms", 1, "V/A"), ("S", 1, "A/V"),
        ("Wb", 1, "V s"),
        ("H", 1, "Wb/A"), ("T", 1, "Wb/m2"), ("lx", 1, "lm/m2"),
        ("in inch inches \"", 0.0254, "m"), ("ft foot feet '", 12, "in"), ("yd", 3, "ft"), ("mi mile miles", 5280, "ft"),
        ("mil thou", 1e-3, "in"),
        ("nmi", 1852, "m"), ("acre acres", 43_560, "ft2"), ("gal", 231, "in3"), ("gal", 4.54609, "L"), ("bbl", 9702, "in3"),
        ("lbm lb lbs", 0.45359237, "kg"), ("lbf lb lbs", 4.4482216152605, "N"), ("oz", 1.0 / 16, "lb"), ("ton tons", 2000, "lb"),
        ("ton tons", 2240, "lb"),
        ("slug", 1, "lbf s2/ft"), ("kip kips", 1000, "lb"), ("psi", 1, "lbf/in2"), ("ksi", 1000, "psi"), ("psf", 1, "lbf/ft2"),
        ("ksf", 1000, "psf"),
        ("pcf", 1, "lb/ft3"), ("plf", 1, "lb/ft"), ("klf", 1, "kip/ft"), ("Btu BTU", 1055.05585262, "J"), ("hp", 550, "ft lbf/s"),
        ("hp PS", 75, "kgf m/s"),
        ("mph", 1, "mi/h"), ("kph", 1, "km/h"), ("kn knot knots", 1, "nmi/h"), ("gpm", 1, "gal/min"), ("cfm", 1, "ft3/min"),
        ("cfs", 1, "ft3/s"),
        ("°C ℃ degC", 1, "K"), ("°F ℉ degF °R degR", 5.0 / 9, "K"),
    ];

    /// <summary>What a symbol also means as it stands, though not with a further prefix.</summary>
    private static readonly (string Symbol, double Factor, string Of)[] Loose =
    [
        ("C", 1, "K"), ("F", 5.0 / 9, "K"), ("g", 9.80665, "m/s2"), ("mg", 9.80665e-3, "m/s2"), ("t", 1, "tf"), ("T", 1, "t"),
        ("mT", 1, "t"), ("kn", 1, "kN"), ("kt", 1, "knot"), ("nm", 1, "N m"), ("'", 1.0 / 60, "deg"),
    ];

    private static readonly Dictionary<string, List<Meaning>> Known = [];
    private static readonly Dictionary<string, List<Meaning>> AlsoKnown = [];
    private static readonly HashSet<(string Prefix, string Stem)> InUse =
        [.. from entry in Prefixed from prefix in entry.Prefixes.Split(' ') from stem in entry.Symbols.Split(' ') select (prefix, stem)];

    static UnitTable()
    {
        foreach (var (symbols, quantity) in Bases)
        {
            Define(Known, symbols, 1, [new(Powers.Of(quantity), 1)]);
        }

        foreach (var (symbols, factor, of) in Definitions)
        {
            Define(Known, symbols, factor, UnitParser.Parse(of)!.Meanings);
        }

        var loose = Array.ConvertAll(Loose, entry => (entry.Symbol, entry.Factor, UnitParser.Parse(entry.Of)!.Meanings));
        Array.ForEach(loose, entry => Define(AlsoKnown, entry.Symbol, entry.Factor, entry.Meanings));
    }

    /// <summary>Null if the symbol is not known.</summary>
    public static Unit? Find(string symbol)
    {
        var meanings = Known.TryGetValue(symbol, out var own) ? own : WithPrefix(symbol);
        return meanings is null ? null : new(Powers.Of(symbol), [.. meanings, .. AlsoKnown.TryGetValue(symbol, out var more) ? more : []]);
    }

    private static List<Meaning>? WithPrefix(string symbol)
    {
        symbol = symbol is ['μ' or 'u', ..] ? $"µ{symbol.Remove(0, 1)}" : symbol;
        foreach (var (prefix, factor) in Prefixes.Where(prefix => symbol.StartsWith(prefix.Symbol, StringComparison.Ordinal)))
        {
            var stem = symbol.Substring(prefix.Length);
            if (InUse.Contains((prefix, stem)) && Known.TryGetValue(stem, out var meanings))
            {
                return meanings.ConvertAll(meaning => meaning with { Scale = meaning.Scale * factor });
            }
        }

        return null;
    }

    private static void Define(Dictionary<string, List<Meaning>> table, string symbols, double factor, List<Meaning> meanings)
    {
        foreach (var symbol in symbols.Split(' '))
        {
            var list = table.TryGetValue(symbol, out var known) ? known : table[symbol] = [];
            list.AddRange(meanings.Select(meaning => meaning with { Scale = meaning.Scale * factor }));
        }
    }
}
