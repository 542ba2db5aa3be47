using System.Globalization;

namespace DslOpt.Generators;

/// <summary>Numbers as text, the same in every culture.</summary>
internal static class Numbers
{
    public static bool IsFinite(double value) => !double.IsNaN(value) && !double.IsInfinity(value);

    /// <summary>Digits that read back as the same double. On .NET Framework the format "R" sometimes gives too few.</summary>
    public static string Show(double value)
    {
        var text = value.ToString("R", CultureInfo.InvariantCulture);
        return double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var parsed) && parsed.Equals(value)
            ? text
            : value.ToString("G17", CultureInfo.InvariantCulture);
    }

    /// <summary>A C# expression of type double.</summary>
    public static string Literal(double? value) => value switch
    {
        null or double.NaN => "double.NaN",
        double.PositiveInfinity => "double.PositiveInfinity",
        double.NegativeInfinity => "double.NegativeInfinity",
        _ => BitConverter.DoubleToInt64Bits(value.Value) < 0 ? $"(-{Show(Math.Abs(value.Value))}d)" : $"{Show(value.Value)}d",
    };

    /// <summary>FNV-1a, which unlike <see cref="string.GetHashCode()"/> is the same in every process.</summary>
    public static ulong Hash(IEnumerable<string> parts)
    {
        var hash = 14695981039346656037;
        foreach (var part in parts)
        {
            foreach (var character in part)
            {
                hash = (hash ^ character) * 1099511628211;
            }

            hash *= 1099511628211;
        }

        return hash;
    }
}
