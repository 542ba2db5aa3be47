using System.Diagnostics;
using DslOpt;
using DslOpt.Storage;

namespace Drills;

/// <summary>Kills a journalled run at random moments.</summary>
internal static class KillDrill
{
    private const int Kills = 20;
    private const int Threads = 4;
    private static readonly SolveOptions Options = new() { MaxEvaluations = 6000, Seed = 7, Threads = Threads };

    public static void Victim(string path)
    {
        Console.WriteLine("opening");
        Console.WriteLine(Slab.Print(Slab.Waiting(1, isPrinting: true).Solve(Options with { Journal = new SqliteJournal(path) })));
    }

    public static void Run(string folder)
    {
        using var unbroken = new Child("victim", Path.Combine(folder, "unbroken.db"));
        unbroken.Wait();
        var (path, random) = (Path.Combine(folder, "killed.db"), new Random(1));
        var (started, mostRepeated, struck) = (new HashSet<string>(), 0, 0);
        for (var kill = 0; kill < Kills; kill++)
        {
            // Every fourth falls while the file is being made, checked or replayed.
            using var victim = new Child("victim", path);
            var (designs, delay) = kill % 4 == 0 ? (0, random.Next(200)) : (random.Next(1, 200), random.NextDouble() * 3);
            Drill.Until(() => victim.Lines.Count > designs || victim.HasExited);
            for (var clock = Stopwatch.StartNew(); clock.Elapsed.TotalMilliseconds < delay;)
            {
                Thread.Yield();
            }

            struck += victim.HasExited ? 0 : 1;
            victim.Kill();
            mostRepeated = Math.Max(mostRepeated, victim.Designs.Count(design => !started.Add(design)));
        }

        using var last = new Child("victim", path);
        last.Wait();
        using var again = new Child("victim", path);
        again.Wait();

        // Where the best design came from the file, one more simulation fills Best.
        var expected = Slab.Print(new Slab { Milliseconds = 1 }.Solve(Options));
        var best = again.Designs.FirstOrDefault();
        mostRepeated = Math.Max(mostRepeated, last.Designs.Count(design => !started.Add(design) && design != best));
        Drill.Require(struck == Kills, $"{struck} of {Kills} kills struck a running process");
        Drill.Require(
            new[] { unbroken, last, again }.All(run => run.Lines.Contains(expected)),
            "the resumed run, and resuming it again, give the unbroken run's result to the bit");
        Drill.Require(started.SetEquals(unbroken.Designs), $"they simulated the same {started.Count} designs");
        Drill.Require(mostRepeated <= Threads, $"no resumption repeated more than {mostRepeated} evaluations, with {Threads} in flight");
        Drill.Require(again.Designs.Count == 1, "the finished run simulates only its best design again");
    }
}
