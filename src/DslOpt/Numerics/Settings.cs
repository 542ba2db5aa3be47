using System.Globalization;

namespace DslOpt;

/// <summary>Refuses a bad setting, naming it, its value and the range allowed.</summary>
internal static class Settings
{
    public static void Require(string name, double value, double min, double max = double.MaxValue)
    {
        if (!(value >= min && value <= max))
        {
            throw Refusal(name, value, max == double.MaxValue ? $"at least {Show(min)}" : $"from {Show(min)} to {Show(max)}");
        }
    }

    public static void RequirePositive(string name, double value, double max = double.MaxValue)
    {
        if (!(value > 0 && value <= max))
        {
            throw Refusal(name, value, max == double.MaxValue ? "above 0" : $"above 0 and at most {Show(max)}");
        }
    }

    public static void RequireDefined<T>(string name, T value)
        where T : struct, Enum
    {
        if (!Enum.IsDefined(value))
        {
            throw Refusal(name, value, $"one of {string.Join(", ", Enum.GetNames<T>())}");
        }
    }

    public static ArgumentOutOfRangeException Refusal(string name, object? value, string allowed) =>
        new(null, string.Create(CultureInfo.InvariantCulture, $"{name} is {value ?? "null"}; it must be {allowed}."));

    public static string Show(double value) => value.ToString(CultureInfo.InvariantCulture);
}
