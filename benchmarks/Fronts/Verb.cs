extern alias TradeOffSample;

using System.Diagnostics;
using DslOpt;
using DslOpt.Algorithms;
using TradeOffSample::TradeOffs;

namespace Fronts;

/// <summary>Compares fronts with pagmo's, and exits with 1 if a claim in docs/figures.md fails. Times are shown, not judged.</summary>
internal static class Verb
{
    public static int Run(string[] args)
    {
        if (args is not [var peer and not "help", ..])
        {
            Console.Error.WriteLine("Arguments: PAGMO-PROGRAM [SEEDS]. .ci/checks/fronts builds that program and runs this one.");
            return 2;
        }

        var seeds = Enumerable.Range(1, args.Length > 1 ? int.Parse(args[1], null) : 11).ToArray();
        using var pagmo = new Pagmo(peer);
        return CompareVolumes() & CompareFronts() & ReachPowerFlowOptima() ? 0 : 1;

        static double Median(IEnumerable<double> values) => values.Order().ToArray() is var sorted ? sorted[sorted.Length / 2] : 0;

        bool CompareVolumes()
        {
            var (random, worst) = (new Random(1), 0.0);
            foreach (var (objectives, trial) in Enumerable.Range(2, 4)
                .SelectMany(objectives => Enumerable.Range(0, 30).Select(trial => (objectives, trial))))
            {
                // Points on a sphere, which are all non-dominated; in a cube; and on a grid, which has ties and repeats.
                var points = Enumerable.Range(0, 1 + (4 * trial))
                    .Select(_ => Enumerable.Range(0, objectives).Select(_ => random.NextDouble()).ToArray())
                    .Select(point => point.Select(value => (trial % 3) switch
                    {
                        0 => value / Math.Sqrt(point.Sum(other => other * other)),
                        1 => value,
                        _ => Math.Round(4 * value) / 4,
                    })
                        .ToArray())
                    .ToArray();
                var reference = Enumerable.Range(0, objectives).Select(k => 1.1 + k).ToArray();
                worst = Math.Max(worst, Math.Abs((FrontQuality.Hypervolume(points, reference) / pagmo.Hypervolume(points, reference)) - 1));
            }

            Console.WriteLine($"Hypervolume of 120 sets in 2 to 5 objectives: within {worst:0.0e0} of pagmo's.\n");
            return worst < 1e-12;
        }

        bool CompareFronts()
        {
            Console.WriteLine("| Problem | `pareto-de` | `nsga-ii` | pagmo, defaults | pagmo, paper's settings | `pareto-de`, ms | pagmo, "
                + "ms |\n|---|--:|--:|--:|--:|--:|--:|");
            var holds = true;
            foreach (var problem in TestCase.All)
            {
                var runs = seeds.Select(seed => new[]
                {
                    Ours(problem, new ParetoDe(), seed),
                    Ours(problem, new Nsga2(), seed),
                    Theirs(problem, false, seed),
                    Theirs(problem, true, seed),
                })
                    .ToArray();
                var volumes = Enumerable.Range(0, 4).Select(column => Median(runs.Select(run => run[column].Volume))).ToArray();
                var times = Enumerable.Range(0, 4).Select(column => 1000 * Median(runs.Select(run => run[column].Seconds))).ToArray();
                Console.WriteLine($"| {problem.Name} | {string.Join(" | ", volumes.Select(volume => $"{volume:F4}"))} | {times[0]:F0} | "
                    + $"{Math.Min(times[2], times[3]):F0} |");
                holds &= volumes[0] >= Math.Max(volumes[2], volumes[3]);
            }

            return holds;
        }

        static (double Volume, double Seconds) Ours(TestCase problem, Algorithm algorithm, int seed)
        {
            var clock = Stopwatch.StartNew();
            var front = problem.Create().SolvePareto(new() { Algorithm = algorithm, MaxEvaluations = 25_000, Seed = seed });
            clock.Stop();
            return (front.Hypervolume(problem.Reference), clock.Elapsed.TotalSeconds);
        }

        (double Volume, double Seconds) Theirs(TestCase problem, bool hasPaperSettings, int seed)
        {
            var (seconds, members) = pagmo.Solve(problem, hasPaperSettings, seed);
            var design = problem.Create();
            members[0][..problem.Variables].CopyTo(design is Zdt zdt ? zdt.X : ((Dtlz)design).X, 0);
            var errors = design.Check().Objectives.Select((objective, k) => Math.Abs(objective.Value - members[0][problem.Variables + k]));
            return errors.Max() < 1e-9
                ? (FrontQuality.Hypervolume(members.Select(member => member[problem.Variables..]), problem.Reference), seconds)
                : throw new InvalidOperationException($"{problem.Name} is not the problem that pagmo solved.");
        }

        bool ReachPowerFlowOptima()
        {
            // The best known values of the fuel cost, and of the fuel cost plus 200 times the voltage deviation.
            const double Cheapest = 799.0706116, Flattest = 822.6066133;
            var fronts = seeds.Select(seed => new CostAgainstVoltage().SolvePareto(new() { Seed = seed }).Designs).ToArray();
            var first = fronts.Select(designs => (designs.Min(design => design.Cost) / Cheapest) - 1).ToArray();
            var second = fronts.Select(designs => (designs.Min(design => design.Cost + (200 * design.Deviation)) / Flattest) - 1).ToArray();
            Console.WriteLine($"\nPower flow, above the best known value: case 1 median {Median(first):P4}, worst {first.Max():P4}; "
                + $"case 2 median {Median(second):P4}, worst {second.Max():P4}.");
            return first.Concat(second).Max() <= 0.0005;
        }
    }
}
