using System.Collections;
using System.Globalization;
using System.Reflection;

namespace DslOpt.Studies;

internal static class AlgorithmNames
{
    /// <summary>Adds to names that are shared the settings in which their algorithms differ.</summary>
    public static StudyAlgorithm[] Distinguish(IReadOnlyList<StudyAlgorithm> algorithms)
    {
        var namesakes = algorithms.ToLookup(algorithm => algorithm.Name, SettingsOf);
        return [.. algorithms.Select(algorithm =>
        {
            var own = SettingsOf(algorithm).Where(setting => !namesakes[algorithm.Name].All(other => other.Contains(setting)));
            return algorithm with { Name = string.Join(' ', own.Prepend(algorithm.Name)) };
        })];
    }

    /// <summary>Each setting that has a value, as Name=value, the same in every culture.</summary>
    public static string[] SettingsOf(StudyAlgorithm algorithm) =>
    [
        .. algorithm.Algorithm.GetType().GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .Where(property => property.CanRead && property.Name != nameof(Algorithm.Name) && property.GetIndexParameters().Length == 0)
            .Select(property => (property.Name, Value: property.GetValue(algorithm.Algorithm)))
            .OrderBy(setting => setting.Name, StringComparer.Ordinal)
            .Append((nameof(algorithm.ConstraintHandling), algorithm.ConstraintHandling))
            .Append((nameof(algorithm.BoundsHandling), algorithm.BoundsHandling))
            .Where(setting => setting.Item2 is not null)
            .Select(setting => $"{setting.Item1}={Show(setting.Item2)}"),
    ];

    private static string? Show(object? value) => value switch
    {
        Algorithm inner => $"{inner.Name}({string.Join(' ', SettingsOf(inner))})",
        ICollection items => $"[{string.Join(',', items.Cast<object?>().Select(Show))}]",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
