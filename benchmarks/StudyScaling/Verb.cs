using System.Diagnostics;
using DslOpt.Algorithms;
using DslOpt.Studies;
using DslOpt.Suites;

namespace StudyScaling;

/// <summary>The memory that a study keeps, and its gain from a second thread.</summary>
internal static class Verb
{
    public static int Run()
    {
        const int Rounds = 7;
        var study = new Study
        {
            Algorithms = [new Mmke(), new MtvWoa(), new Pso()],
            Problems = [new Cec2017(5, 10), new Cec2017(21, 10)],
            Runs = 10,
        };

        Console.WriteLine("Runs  Evaluations each  Bytes kept per run");
        foreach (var (runs, budget) in new[] { (20, 10_000), (80, 10_000), (20, 100_000), (2, 1_000_000) })
        {
            var sized = study with { Runs = runs, MaxEvaluations = budget };
            (sized with { Runs = 1, MaxEvaluations = 1000 }).Run();
            var before = GC.GetTotalMemory(forceFullCollection: true);
            var result = sized.Run();
            Console.WriteLine(
                $"{result.Runs.Count,4}  {budget,16}  {(GC.GetTotalMemory(forceFullCollection: true) - before) / result.Runs.Count,18}");
        }

        // Needs two idle cores.
        var times = Enumerable.Range(0, Rounds).Select(_ => (One: Seconds(threads: 1), Two: Seconds(threads: 2))).ToList();
        var (one, two) = (times.Min(time => time.One), times.Min(time => time.Two));
        Console.WriteLine($"\nOne thread {one:F3} s, two threads {two:F3} s: {one / two:F2} times the throughput (best of {Rounds}).");
        return 0;

        double Seconds(int threads)
        {
            var started = Stopwatch.GetTimestamp();
            (study with { Threads = threads }).Run();
            return Stopwatch.GetElapsedTime(started).TotalSeconds;
        }
    }
}
