using System.Globalization;
using System.Runtime.CompilerServices;

namespace DslOpt.Papers.Tests;

/// <summary>The optional data folder beside the repository.</summary>
internal static class SharedData
{
    public static string Folder { get; } = Locate();

    public static string Cec => Path.Combine(Folder, "cec2017");

    public static IEnumerable<(string Function, int Dimension, string Point, double Value)> Values(string file) =>
        File.ReadLines(Path.Combine(Folder, file)).Skip(1).Select(line => line.Split(','))
            .Select(cells => (
                cells[0],
                int.Parse(cells[1], CultureInfo.InvariantCulture),
                cells[2],
                double.Parse(cells[3], CultureInfo.InvariantCulture)));

    private static string Locate([CallerFilePath] string source = "") =>
        Path.GetFullPath(Path.Combine(Path.GetDirectoryName(source), "../../../shared/data"));
}

public sealed class SharedFactAttribute : FactAttribute
{
    public SharedFactAttribute() => Skip = Directory.Exists(SharedData.Cec) ? null : "Needs ../shared/data beside the repository.";
}
