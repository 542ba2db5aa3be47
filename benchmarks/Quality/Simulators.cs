using System.Diagnostics;
using DslOpt;
using DslOpt.Algorithms;
using static System.Math;

namespace Quality;

/// <summary>Noisy, waiting and wide simulators.</summary>
internal static class Simulators
{
    private const int NoisyBudget = 300;

    /// <summary>The nine problems with 0.1 % of noise on every output, which is not declared.</summary>
    public static void ReportNoisy(int seeds)
    {
        string[] others = ["G06", "G07", "G08", "G09"];
        Console.WriteLine("Problem              | median miss  within 1 %  truly feasible  said feasible  wrongly");
        foreach (var problem in Case.Samples.Take(5).Concat(Case.Literature.Where(problem => others.Contains(problem.Name))))
        {
            var box = new BlackBox(problem.Design) { Noisiness = 1e-3 };
            BlackBox.Dice = new Random(1);
            var results = Enumerable.Range(0, seeds).Select(seed => box.Solve(new() { Seed = seed, MaxEvaluations = NoisyBudget }))
                .ToList();
            var best = (problem with { Accuracy = 0 }).Goal;
            var misses = results.ConvertAll(result =>
                result.Best.TrueViolation > 0 ? double.PositiveInfinity : (result.Best.TrueCost - best) / Abs(best));
            var wrong = results.Count(result => result.IsFeasible && result.Best.TrueViolation > 0);
            Console.WriteLine($"{problem.Name,-20} | {Successes.Median(misses),11:P2} {misses.Count(miss => miss <= 0.01),11} "
                + $"{misses.Count(double.IsFinite),15} {results.Count(result => result.IsFeasible),14} {wrong,8}");
        }
    }

    public static void ReportCoverage(int seeds)
    {
        var results = Enumerable.Range(0, seeds).Select(seed => new NoisyBowl().Solve(new() { Seed = seed, MaxEvaluations = NoisyBudget }));
        var covered = results.Count(result => Abs(result.Objective - result.Best.Mean) <= 2 * result.StandardError);
        Console.WriteLine($"The true mean lies within two reported standard errors in {covered} of {seeds} runs.");
    }

    /// <summary>The wall time to come within 1 % when each evaluation waits.</summary>
    public static void ReportThreads(int seeds)
    {
        Console.WriteLine("Eight threads / one  |  auto, evaluations | surrogate, evaluations");
        foreach (var problem in Case.Samples.Select(problem => problem with { Accuracy = 0.01 }))
        {
            var box = new BlackBox(problem.Design) { Wait = TimeSpan.FromMilliseconds(200) };
            async Task<string> Share(Algorithm algorithm)
            {
                var options = new SolveOptions { Target = problem.Goal, Algorithm = algorithm };

                // The runs only wait, so they can do that side by side.
                Task<Result<BlackBox>[]> Runs(int threads) =>
                    Task.WhenAll(Enumerable.Range(0, seeds)
                        .Select(seed => box.SolveAsync(options with { Seed = seed, Threads = threads })));

                // One thread goes first, which also compiles the solver.
                var (one, eight) = (await Runs(1), await Runs(8));
                var share = eight.Sum(run => run.Elapsed.TotalSeconds) / one.Sum(run => run.Elapsed.TotalSeconds);
                return $"{share,5:F2} {one.Average(run => run.Evaluations),12:F0}";
            }

            var (auto, surrogate) = (Share(new Auto()), Share(new Surrogate()));
            Console.WriteLine($"{problem.Name,-20} | {auto.Result} | {surrogate.Result,22}");
        }
    }

    public static void ReportStepTime()
    {
        foreach (var budget in (int[])[500, 1000])
        {
            var (clock, before) = (Stopwatch.StartNew(), Process.GetCurrentProcess().TotalProcessorTime);
            var result = new WideSimulator().Solve(new() { Algorithm = new Surrogate { BatchSize = 1 }, MaxEvaluations = budget });
            var processor = Process.GetCurrentProcess().TotalProcessorTime - before;
            Console.WriteLine($"30 variables, 50 outputs, {result.Evaluations} evaluations: "
                + $"{clock.Elapsed.TotalSeconds / budget:F3} s a point "
                + $"({processor.TotalSeconds / budget:F3} s of processor), peak {Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB, "
                + $"cost {result.Objective:G6}");
        }
    }
}

[Problem(Noisy = true)]
internal sealed partial class NoisyBowl
{
    [Variable(-10, 10)] public double X { get; set; }
    [Variable(-10, 10)] public double Y { get; set; }

    public double Mean => 50 + Pow(X - 2, 2) + Pow(Y + 1, 2);

    [Objective] public double Loss => Mean + (5 * Sqrt(-2 * Log(1 - Noise.NextDouble())) * Cos(2 * PI * Noise.NextDouble()));
}

[Problem]
internal sealed partial class WideSimulator
{
    [Variable(0.1, 3, Count = 30)] public double[] Sizes { get; set; } = [];

    [Objective] public double Mass { get; private set; }
    [Constraint(AtMost = 1)] public double[] Loads { get; private set; } = [];

    [Simulation]
    public void Run()
    {
        // The call keeps the formulas from being read.
        Thread.Yield();
        Mass = Sizes.Select((size, j) => size * (1 + (j % 4)) + Sin(3 * size) / 10).Sum();
        Loads = [.. Enumerable.Range(0, 49).Select(k => (0.4 / Sizes[k % 30]) + (0.3 / Pow(Sizes[7 * k % 30] + Sizes[(k + 11) % 30], 2)))];
    }
}
