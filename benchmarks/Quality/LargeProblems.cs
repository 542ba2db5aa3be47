using DslOpt;
using DslOpt.Suites;
using PowerFlow;
using static System.Math;

namespace Quality;

/// <summary>The power flow, and problems with a thousand variables.</summary>
internal static class LargeProblems
{
    public static void ReportPowerFlow(int seeds)
    {
        Case[] cases =
        [
            new(OptimalPowerFlow.Case1, 799.0706116) { Name = "Case 1" },
            new(OptimalPowerFlow.Case2, 822.6066133) { Name = "Case 2", Accuracy = 1e-4 },
        ];
        foreach (var problem in cases)
        {
            var summary = Successes.Run(
                problem, problem.Design, new SolveOptions { MaxEvaluations = 20_000, Target = problem.Goal }, seeds);
            Console.WriteLine($"{problem.Name}: {summary.Solved} of {seeds} within {problem.Accuracy}; evaluations: "
                + $"median {summary.ToSuccess}, most {summary.LatestSuccess}{summary.Miss}");
        }
    }

    public static void ReportThousandVariables()
    {
        IProblem sphere = new Classic(1, 1000) { Shifted = true }, rosenbrock = new Classic(5, 1000) { Shifted = true };
        (string Name, IProblem Design, long Budget, double Target)[] cases =
        [
            ("Shifted sphere", sphere, 25_000, 1e-8),
            ("Shifted sphere, black box", new BlackBox(sphere), 25_000, 1e-8),
            ("Shifted Rosenbrock", rosenbrock, 100_000, 1e-8),
            ("Allocation under a limit", new Allocation(), 100_000, Allocation.Least * (1 + 1e-6)),
        ];
        foreach (var (name, design, budget, target) in cases)
        {
            var result = design.Solve(new() { MaxEvaluations = budget, Target = target });
            Console.WriteLine($"{name}: {result.Objective:G9} (target {target:G9}) after {result.Evaluations} evaluations in "
                + $"{result.Elapsed.TotalMilliseconds:F0} ms");
        }
    }
}

/// <summary>Least Σ i/xᵢ with Σ xᵢ ≤ 1000. By Cauchy-Schwarz it is (Σ √i)²/1000.</summary>
[Problem]
internal sealed partial class Allocation
{
    public static double Least => Pow(Enumerable.Range(1, 1000).Sum(i => Sqrt(i)), 2) / 1000;

    [Variable(0.01, 10, Count = 1000)] public double[] X { get; set; } = [];

    [Objective] public double Cost => Enumerable.Range(0, 1000).Sum(i => (i + 1) / X[i]);
    [Constraint] public bool Affordable => X.Sum() <= 1000;
}
