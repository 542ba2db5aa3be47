using System.Diagnostics;
using DslOpt;
using DslOpt.Algorithms;
using DslOpt.Cluster;
using DslOpt.Storage;

namespace Drills;

internal static class Timings
{
    public static void Journal(string folder)
    {
        Console.WriteLine("| Evaluations | Added per evaluation, µs | Bytes per row | Replay per evaluation, µs |\n|--:|--:|--:|--:|");
        new Slab().Solve(
            new() { Algorithm = new De(), MaxEvaluations = 20_000, Journal = new SqliteJournal(Path.Combine(folder, "warm.db")) });
        foreach (var count in new[] { 100_000, 300_000, 1_000_000 })
        {
            // A large population does not converge within the budget, so nearly every design is new and is stored.
            var options = new SolveOptions { Algorithm = new De { PopulationSize = 10_000 }, MaxEvaluations = count };
            var journal = new SqliteJournal(Path.Combine(folder, $"{count}.db"));
            var (plain, writing, replaying) = (
                Seconds(options),
                Seconds(options with { Journal = journal }),
                Seconds(options with { Journal = journal }));
            Console.WriteLine($"| {count:N0} | {1e6 * (writing - plain) / journal.Reused:F0} | "
                + $"{new FileInfo(journal.Path).Length / journal.Reused} | {1e6 * replaying / count:F0} |");
            File.Delete(journal.Path);
        }
    }

    public static void Cluster(string folder)
    {
        var (one, sixteen) = (Measure(new(folder, "one"), 1, 1, 50, 200), Measure(new(folder, "sixteen"), 2, 8, 50, 2000));
        Console.WriteLine($"A 50 ms simulation under DE with 100 members: {one.Rate:F1} a second on one slot, "
            + $"{sixteen.Rate:F0} on 16 slots of two workers: {sixteen.Rate / one.Rate:F1} times.");
        var (single, crowd) = (Measure(new(folder, "single"), 1, 1, 0, 10_000), Measure(new(folder, "crowd"), 2, 8, 0, 30_000));
        Console.WriteLine($"An empty simulation: a call takes {1000 / single.Rate:F2} ms; 16 slots do {crowd.Rate:F0} a second, "
            + $"each costing the client {crowd.Client:F2} ms and the workers {crowd.Workers:F2} ms of processor time.");
    }

    private static double Seconds(SolveOptions options)
    {
        var clock = Stopwatch.StartNew();
        new Slab().Solve(options);
        return clock.Elapsed.TotalSeconds;
    }

    private static (double Rate, double Client, double Workers) Measure(
        ClusterDrill cluster, int count, int slots, int milliseconds, int evaluations)
    {
        var children = Enumerable.Range(0, count).Select(_ => cluster.StartWorker(slots, milliseconds, isPrinting: false)).ToList();
        try
        {
            using var workers = new ClusterWorkers(cluster.Settings);
            var (slab, options) = (
                new Slab { Milliseconds = milliseconds },
                new SolveOptions { Algorithm = new De(), Workers = workers, MaxEvaluations = evaluations });
            slab.Solve(options with { MaxEvaluations = evaluations / 2 });
            double WorkerTime() => children.Sum(child => child.ProcessorTime.TotalMilliseconds);
            var (client, served) = (Environment.CpuUsage.TotalTime, WorkerTime());
            var seconds = slab.Solve(options).Elapsed.TotalSeconds;
            return (
                evaluations / seconds,
                (Environment.CpuUsage.TotalTime - client).TotalMilliseconds / evaluations,
                (WorkerTime() - served) / evaluations);
        }
        finally
        {
            children.ForEach(child => child.Dispose());
        }
    }
}
