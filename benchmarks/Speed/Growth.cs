namespace Speed;

/// <summary>How the cost of an evaluation grows with the number of variables, and memory with the budget.</summary>
internal static class Growth
{
    private const int Budget = 20_000, Rounds = 15;

    private static readonly int[] Sizes = [100, 1000, 10_000];

    public static void Report()
    {
        Algorithm[] algorithms = [new De(), new Mke(), new Mmke(), new Jso { PopulationSize = 100 }, new LShade { PopulationSize = 100 }];
        List<Func<Workload, double>> solvers =
            [.. algorithms.Select(algorithm => (Func<Workload, double>)(work => work.Solve(algorithm))), FusedDe.Run];
        var times = Ratios.Fastest(
            Budget,
            Rounds,
            [.. solvers.SelectMany(solve => Sizes.Select(n => (Func<double>)(() => solve(new Workload("", n, 100, Budget)))))])
            .Chunk(Sizes.Length).ToList();
        var sizes = string.Concat(Sizes.Select(n => $"{n,10:N0}"));
        Console.WriteLine($"\n{"ns per coordinate",-22}{sizes}{"exponent",10}{"extra bytes at 10 times the budget",38}");
        for (var k = 0; k < solvers.Count; k++)
        {
            var (name, extra) = k < algorithms.Length
                ? (algorithms[k].Name, $"{Allocated(algorithms[k], 10_000_000) - Allocated(algorithms[k], 1_000_000)}")
                : ("fused loop", "");
            var perCoordinate = string.Concat(times[k].Zip(Sizes, (time, n) => $"{time / n,10:F2}"));
            Console.WriteLine($"{name,-22}{perCoordinate}{Exponent(times[k][0], times[k][^1]),10:F2}{extra,38}");
        }

        ReportAtEqualMemory();
    }

    /// <summary>Separates the number of variables from the size of the population, which decides whether it fits in the cache.</summary>
    private static void ReportAtEqualMemory()
    {
        const int Coordinates = 1_000_000, Generations = 200;
        var works = Sizes.Select(n => new Workload("", n, Coordinates / n, Generations * (Coordinates / n)));
        var times = Ratios.Fastest(Generations * Coordinates, Rounds, [.. works.Select(work => (Func<double>)(() => work.Solve()))]);
        var exponent = Exponent(times[0] * Sizes[0], times[^1] * Sizes[^1]);
        Console.WriteLine($"{"de, 8 MB of members",-22}{string.Concat(times.Select(time => $"{time,10:F2}"))}{exponent,10:F2}");
    }

    private static double Exponent(double first, double last) => Math.Log(last / first, Sizes[^1] / Sizes[0]);

    private static long Allocated(Algorithm algorithm, int evaluations)
    {
        var before = GC.GetAllocatedBytesForCurrentThread();
        new Workload("", 30, 100, evaluations).Solve(algorithm);
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
