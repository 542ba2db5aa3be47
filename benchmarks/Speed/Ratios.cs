using System.Diagnostics;
using System.Globalization;
using EngineeringDesign;

namespace Speed;

/// <summary>Times DslOpt through the public Solve, and prints it beside the peers' figures from the same run.</summary>
/// <param name="peerFiles">Lines of "peer work nanoseconds", or "peer work nanoseconds solved" for a time to target.</param>
internal sealed class Ratios(string[] peerFiles)
{
    private const int Seeds = 25;

    private readonly Dictionary<string, string[]> peers = peerFiles.SelectMany(File.ReadLines).Select(line => line.Split(' '))
        .ToDictionary(cells => $"{cells[0]} {cells[1]}", cells => cells[2..]);

    public void Report()
    {
        Console.WriteLine($"{"DE, ns per evaluation",-22}{"DslOpt",10}{"fused loop",20}{"plain loop",20}{"pagmo",20}{"SciPy",20}");
        foreach (var work in Workload.All)
        {
            var times = Fastest(work.Evaluations, () => work.Solve(), () => FusedDe.Run(work), () => PlainDe.Run(work));
            double[] others = [times[1], times[2], Peer($"pagmo-de {work}"), Peer($"scipy-de {work}")];
            Console.WriteLine($"{work,-22}{times[0],10:F1}{string.Concat(others.Select(time => Beside(time, times[0])))}");
        }

        ReportAlgorithms();
        ReportTimeToTarget();
        Growth.Report();
    }

    private static string Beside(double theirs, double ours)
    {
        var multiple = (theirs / ours).ToString(theirs < 100 * ours ? "G3" : "F0", null);
        var cell = theirs switch
        {
            double.NaN => "",
            double.PositiveInfinity => "never",
            _ => $"{theirs:F0} ({multiple}x)",
        };
        return $"{cell,20}";
    }

    /// <summary>The least time of each, in turns, so that all meet the same noise.</summary>
    public static double[] Fastest(int divisor, params Func<double>[] runs) => Fastest(divisor, leastRounds: 20, runs);

    public static double[] Fastest(int divisor, int leastRounds, Func<double>[] runs)
    {
        var least = Array.ConvertAll(runs, _ => double.PositiveInfinity);
        for (var (clock, round) = (Stopwatch.StartNew(), 0); round < leastRounds || clock.Elapsed.TotalSeconds < 2.5; round++)
        {
            for (var k = 0; k < runs.Length; k++)
            {
                var start = Stopwatch.GetTimestamp();
                runs[k]();
                least[k] = Math.Min(least[k], Stopwatch.GetElapsedTime(start).TotalNanoseconds / divisor);
            }
        }

        return least;
    }

    private double Peer(string key) =>
        peers.TryGetValue(key, out var cells)
            ? double.Parse(cells[0].Replace("inf", "Infinity", StringComparison.Ordinal), CultureInfo.InvariantCulture)
            : double.NaN;

    private void ReportAlgorithms()
    {
        var work = Workload.All[1];
        string[] names = ["de", "mmke", "mtv-woa", "jso", "pso", "gwo", "cma-es"];
        var times = Fastest(
            work.Evaluations,
            leastRounds: 100,
            [.. names.Select(Algorithm.Parse).Select(algorithm => (Func<double>)(() => work.Solve(algorithm)))]);
        Console.WriteLine($"\n{work,-22}{"DslOpt",10}{"over de",10}{"pagmo",20}");
        for (var k = 0; k < names.Length; k++)
        {
            Console.WriteLine(
                $"{names[k],-22}{times[k],10:F1}{times[k] / times[0],10:F2}{Beside(Peer($"pagmo-{names[k]} {work}"), times[k])}");
        }
    }

    private void ReportTimeToTarget()
    {
        (string Name, IProblem Design, double Best)[] samples =
        [
            ("vessel", new PressureVessel(), 5885.332774), ("truss", new ThreeBarTruss(), 263.8958434),
            ("beam", new WeldedBeam(), 1.724852309),
            ("spring", new Spring(), 0.01266523279), ("reducer", new SpeedReducer(), 2994.471066),
        ];
        string[] rivals = ["scipy-target", "jde-target", "slsqp-target"];
        Console.WriteLine($"\n{"Median µs to 1e-6",-22}{"DslOpt",10}{"SciPy DE",27}{"pagmo jDE",27}{"NLopt SLSQP",27}");
        foreach (var (name, design, best) in samples)
        {
            double Solve(int seed) => design.Solve(
                new() { Seed = seed, Target = best * (1 + 1e-6) }) is { StopReason: StopReason.TargetReached } result
                ? result.Objective
                : throw new InvalidOperationException($"Seed {seed} missed the {name}.");
            var ours = Fastest(1000, [.. Enumerable.Range(0, Seeds).Select(seed => (Func<double>)(() => Solve(seed)))]).Order()
                .ElementAt(Seeds / 2);
            var theirs = rivals.Select(rival =>
                $"{Beside(Peer($"{rival} {name}") / 1000, ours)}{peers.GetValueOrDefault($"{rival} {name}")?[1],7}");
            Console.WriteLine($"{name,-22}{ours,10:F1}{string.Concat(theirs)}");
        }
    }
}
