using System.Globalization;

namespace DslOpt.Cli.Input;

/// <summary>Values typed on the command line. Numbers are written as in C#, in every culture.</summary>
internal static class Values
{
    private static readonly (string Suffix, double Seconds)[] TimeUnits =
        [("ms", 1e-3), ("min", 60), ("s", 1), ("m", 60), ("h", 3600), ("d", 86_400), ("", 1)];

    public static double Real(string name, string text) => TryReal(text, out var value)
        ? value
        : throw new UsageException($"{name} is '{text}'; it must be a number such as 2.5 or "
            + $"1e6{(text.Contains(',', StringComparison.Ordinal) ? ", with a decimal point and no commas" : "")}.");

    public static long Whole(string name, string text, long min, long max) =>
        decimal.TryParse(Digits(text), NumberStyles.Float, CultureInfo.InvariantCulture, out var value) && value == decimal.Floor(value)
            && value >= min && value <= max
            ? (long)value
            : throw new UsageException(
                $"{name} is '{text}'; it must be a whole number {(max == long.MaxValue ? $"of at least {min}" : $"from {min} to {max}")}.");

    public static TimeSpan Duration(string name, string text)
    {
        foreach (var (suffix, seconds) in TimeUnits)
        {
            if (text.EndsWith(suffix, StringComparison.OrdinalIgnoreCase) && TryReal(text[..^suffix.Length], out var count)
                && count * seconds is >= 1e-3 and <= 40 * 86_400)
            {
                return TimeSpan.FromSeconds(count * seconds);
            }
        }

        throw new UsageException($"{name} is '{text}'; it must be a time from 1ms to 40d, such as 500ms, 30s, 5m or 2h.");
    }

    /// <summary>Whether it is a number, a bool, an enum or a string. <see cref="Of"/> makes those, and arrays of them.</summary>
    public static bool IsPlain(Type type) => (Nullable.GetUnderlyingType(type) ?? type) is var plain
        && (plain.IsEnum || Type.GetTypeCode(plain) is TypeCode.Boolean or TypeCode.String or TypeCode.Int32 or TypeCode.Int64
            or TypeCode.Single or TypeCode.Double or TypeCode.Decimal);

    public static object Of(Type type, string name, string text)
    {
        if (type.IsSZArray)
        {
            var items = text.Trim('[', ']', ' ').Split(',', StringSplitOptions.TrimEntries);
            var array = Array.CreateInstanceFromArrayType(type, items.Length);
            for (var i = 0; i < items.Length; i++)
            {
                array.SetValue(Of(type.GetElementType()!, $"{name}[{i}]", items[i]), i);
            }

            return array;
        }

        type = Nullable.GetUnderlyingType(type) ?? type;
        return type.IsEnum
            ? Enum.Parse(type, Names.Find($"value of {name} named", text, Enum.GetNames(type), member => member))
            : Type.GetTypeCode(type) switch
            {
                TypeCode.Boolean =>
                    bool.TryParse(text, out var flag) ? flag : throw new UsageException($"{name} is '{text}'; it must be true or false."),
                TypeCode.String => text,
                TypeCode.Int32 => (int)Whole(name, text, int.MinValue, int.MaxValue),
                TypeCode.Int64 => Whole(name, text, long.MinValue, long.MaxValue),
                TypeCode.Single => (float)Real(name, text),
                TypeCode.Decimal => decimal.TryParse(Digits(text), NumberStyles.Float, CultureInfo.InvariantCulture, out var exact)
                    ? exact
                    : throw new UsageException($"{name} is '{text}'; it must be a number that a decimal can hold."),
                _ => (object)Real(name, text),
            };
    }

    private static string Digits(string text) => text.Replace("_", "", StringComparison.Ordinal);

    private static bool TryReal(string text, out double value) =>
        double.TryParse(Digits(text), NumberStyles.Float, CultureInfo.InvariantCulture, out value) && !double.IsNaN(value);
}
