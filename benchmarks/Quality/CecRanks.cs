using System.Globalization;
using DslOpt;
using DslOpt.Algorithms;
using DslOpt.Suites;

namespace Quality;

/// <summary>Mean errors of jso and auto on CEC 2017 at the full budget, beside published columns.</summary>
internal static class CecRanks
{
    /// <param name="data">The folder that holds cec2017/ and published/.</param>
    /// <param name="dimension">10 or 30.</param>
    /// <param name="seeds">Runs per function.</param>
    public static void Report(string data, int dimension, int seeds)
    {
        string[] names = ["auto", "jso", "jSO published", "MMKE published", "MTV-WOA published"];
        var published = new[] { ("cec2017-winners", "jSO"), ("mmke", "MMKE"), ("mtv-woa", "MTV-WOA") }
            .Select(source => Means(data, source.Item1, source.Item2, dimension)).ToList();
        var table = new List<double[]>();
        Console.WriteLine($"F  {string.Concat(names.Select(name => $"{name,19}"))}");
        foreach (var function in Cec2017.Functions)
        {
            var problem = new Cec2017(function, dimension, Path.Combine(data, "cec2017"));
            table.Add([MeanError(
                problem,
                new Auto(),
                dimension,
                seeds), MeanError(problem, new Jso(), dimension, seeds), .. published.Select(means => means[function])]);
            Console.WriteLine($"{function,-3}{string.Concat(table[^1].Select(mean => $"{mean,19:G4}"))}");
        }

        double MeanRank(int column) =>
            table.Average(row => row.Count(other => other < row[column]) + ((row.Count(other => other == row[column]) + 1) / 2.0));
        Console.WriteLine($"rank{string.Concat(names.Select((_, column) => $"{MeanRank(column),19:F2}"))[1..]}");
        Console.WriteLine("jso is within a factor of two of its published mean on "
            + $"{table.Count(row => (row[1] + 0.1) / (row[2] + 0.1) is >= 0.5 and <= 2)} of {table.Count}.");
    }

    private static double MeanError(Cec2017 problem, Algorithm algorithm, int dimension, int seeds) => Enumerable.Range(0, seeds)
        .Select(seed => problem.Solve(
            new() { Algorithm = algorithm, Seed = seed, MaxEvaluations = 10_000L * dimension, Target = problem.Minimum + 1e-8 }).Objective
            - problem.Minimum)
        .Average(ZeroIfSolved);

    private static double ZeroIfSolved(double error) => error < 1.01e-8 ? 0 : error;

    private static Dictionary<int, double> Means(string data, string file, string algorithm, int dimension) => File
        .ReadLines(Path.Combine(data, "published", file + ".csv"))
        .Select(line => line.Split(','))
        .Where(cells => cells[2] == dimension.ToString(CultureInfo.InvariantCulture) && cells[3] == algorithm && cells[4] == "mean")
        .GroupBy(cells => int.Parse(cells[1].TrimStart('F'), CultureInfo.InvariantCulture))
        .ToDictionary(group => group.Key, group => ZeroIfSolved(double.Parse(group.First()[5], CultureInfo.InvariantCulture)));
}
