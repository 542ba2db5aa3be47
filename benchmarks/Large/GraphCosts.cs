using System.Diagnostics;
using System.Runtime.Intrinsics;
using DslOpt;
using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using EngineeringDesign;
using Trajectories;

namespace Large;

/// <summary>What it costs to record a class, to evaluate and differentiate its graph, and to sample its scatter.</summary>
internal static class GraphCosts
{
    private const int Million = 1_000_000;

    /// <summary>Long enough for the compiler to optimise the code in the background.</summary>
    private static readonly TimeSpan Timing = TimeSpan.FromSeconds(1.5);

    public static void Report()
    {
        ReportRecording();
        Console.WriteLine("\nClass            | its C#, ns | graph / C# | in batches / C# | gradient / graph");
        Array.ForEach<IProblem>([new Chain(400), new Rocket(400), new Cam(400), new Cantilever(1000), new Oscillator(1000)], Compare);
        CompareSampling();
    }

    public static void ReportRecording()
    {
        Console.WriteLine("Class      | operations recorded | ns each | bytes allocated each");
        foreach (var make in (Func<int, IProblem>[])[steps => new Oscillator(steps), steps => new Overloads(steps)])
        {
            foreach (var steps in (int[])[7_000, 70_000, 700_000])
            {
                var (problem, operations, bytes) = (make(steps), 0, 0L);
                var time = Fastest(() =>
                {
                    bytes = GC.GetAllocatedBytesForCurrentThread();
                    operations = problem.AsProblem().Snapshot.Recorded!.Graph.Nodes.Length;
                    bytes = GC.GetAllocatedBytesForCurrentThread() - bytes;
                });
                Console.WriteLine(
                    $"{problem.GetType().Name,-10} | {operations,19:N0} | {time / operations,7:F0} | {bytes / operations,20}");
            }
        }
    }

    private static void Compare(IProblem design)
    {
        var problem = design.AsProblem();
        var recorded = problem.Snapshot.Recorded!;
        var point = problem.Snapshot.DesignOf(design);
        var (readings, values) = (new Readings(), new double[recorded.Graph.Nodes.Length]);
        var own = Fastest(() =>
        {
            readings.Clear();
            design.Measure(point, readings);
        });
        var graph = Fastest(() => recorded.Graph.Evaluate(point, values));

        var lanes = new RecordedLanes(recorded);
        var points = Array.ConvertAll(point, Vector256.Create);
        var outputs = new Vector256<double>[recorded.Objectives.Length + recorded.Rows.Length];
        var slack = new Vector256<double>[outputs.Length];
        var batch = Fastest(() => lanes.Measure(points, outputs, slack)) / Vector256<double>.Count;

        var slopes = new RecordedSlopes(recorded, []);
        var gradient = Fastest(() =>
        {
            slopes.MoveTo(point);
            for (var reading = 0; reading < outputs.Length; reading++)
            {
                slopes.Add(reading, 1);
            }

            slopes.TakeGradient();
        });
        Console.WriteLine($"{problem.Name,-16} | {own,10:F0} | {graph / own,10:F2} | {batch / own,15:F2} | {gradient / graph,16:F2}");
    }

    private static void CompareSampling()
    {
        var design = new ScatteredReducer().Solve().Best;
        var samples = 0L;
        var sampling = Fastest(() => samples = design.Check().Facts.Standing!.Tally!.Count) / samples;
        var search = Fastest(() => new SpeedReducer().Solve(new() { Algorithm = new De(), MaxEvaluations = Million })) / Million;
        Console.WriteLine(
            $"\nThe speed reducer: {sampling:F1} ns a sample, {search:F1} ns an evaluation of de, ratio {sampling / search:F2}");
    }

    /// <returns>The least time in nanoseconds.</returns>
    private static double Fastest(Action work)
    {
        var least = double.PositiveInfinity;
        for (var (clock, round) = (Stopwatch.StartNew(), 0); round < 2 || clock.Elapsed < Timing; round++)
        {
            var start = Stopwatch.GetTimestamp();
            work();
            least = Math.Min(least, 1e9 * (Stopwatch.GetTimestamp() - start) / Stopwatch.Frequency);
        }

        return least;
    }
}

/// <summary>Steps a damped, stiffening spring through time, in a loop whose length is data.</summary>
[Problem]
internal sealed partial class Oscillator(int steps)
{
    private readonly List<double> pushes = [.. Enumerable.Range(0, steps).Select(step => Math.Sin(step))];

    [Variable(0.1, 2)] public double Damping { get; set; } = 1;
    [Variable(0.1, 2)] public double Stiffness { get; set; } = 1;

    [Objective]
    public double Swing()
    {
        var (place, speed, sum) = (1.0, 0.0, 0.0);
        foreach (var push in pushes)
        {
            speed += 0.01 * (push - (Damping * speed) - (Stiffness * place * (1 + (place * place))));
            place += 0.01 * speed;
            sum += place * place;
        }

        return sum;
    }
}

/// <summary>Adds up the loads that pass a limit, with a filter, a test and an early exit that the variables decide.</summary>
[Problem]
internal sealed partial class Overloads(int steps)
{
    private readonly List<double> loads = [.. Enumerable.Range(0, steps).Select(step => 2 + Math.Sin(step))];

    [Variable(0.1, 2)] public double Size { get; set; } = 1;
    [Variable(0.1, 2)] public double Limit { get; set; } = 1;

    [Objective]
    public double Damage()
    {
        var damage = 0.0;
        foreach (var stress in loads.Select(load => load / Size).Where(stress => stress > Limit))
        {
            if (stress > 100 * Limit)
            {
                break;
            }

            damage += stress > 2 * Limit ? stress * stress : stress - Limit;
        }

        return damage;
    }
}
