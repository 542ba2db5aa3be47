using DslOpt;
using static System.Math;

namespace Quality;

/// <summary>How often a black box is solved to 1 % in 15 evaluations per variable, exact and rough, beside COBYLA.</summary>
internal static class SmallBudgets
{
    private const int EvaluationsPerVariable = 15;
    private const double Roughness = 1e-3;

    public static void Report(string title, IReadOnlyList<Case> cases, int seeds, bool withPeer)
    {
        withPeer &= Cobyla.IsInstalled;
        Console.WriteLine($"{title,-20} | size |  exact  rough | COBYLA: exact  rough | median miss");
        var totals = new int[4];
        foreach (var problem in cases.Select(problem => problem with { Accuracy = 0.01 }))
        {
            var (size, goal) = (problem.Design.AsProblem().VariableCount, problem.Goal);
            var budget = EvaluationsPerVariable * size;
            BlackBox Box(double roughness) => new(problem.Design) { Roughness = roughness };
            double[] Costs(Func<int, double> run) => [.. Enumerable.Range(0, seeds).Select(run)];

            double[][] costs =
            [
                Costs(seed => TrueCostOf(Box(0).Solve(new() { Seed = seed, MaxEvaluations = budget }))),
                Costs(seed => TrueCostOf(Box(Roughness).Solve(new() { Seed = seed, MaxEvaluations = budget }))),
                withPeer ? Costs(seed => new Cobyla(Box(0), budget).Run(seed)) : [],
                withPeer ? Costs(seed => new Cobyla(Box(Roughness), budget).Run(seed)) : [],
            ];
            var solved = Array.ConvertAll(costs, column => column.Count(cost => cost <= goal));
            totals = [.. totals.Zip(solved, (sum, count) => sum + count)];
            var miss = ((Successes.Median(costs[0]) - goal) / Abs(problem.Best)) + problem.Accuracy;
            Console.WriteLine($"{problem.Name,-20} | {size,4} | {solved[0],6} {solved[1],6} | {solved[2],13} {solved[3],6} | {miss,11:G2}");
        }

        var shares = Array.ConvertAll(totals, total => (double)total / cases.Count / seeds);
        Console.WriteLine($"{"all",-20} |      | {shares[0],6:P0} {shares[1],6:P0} | {shares[2],13:P0} {shares[3],6:P0} |");
        Console.WriteLine(withPeer ? "" : "COBYLA did not run. It needs NLopt's shared library.\n");
    }

    /// <summary>The share of runs that end within 1 % and within 0.01 %, for each of a few fixed budgets.</summary>
    public static void ReportByBudget(IReadOnlyList<Case> cases, int seeds)
    {
        Console.WriteLine("Budget | exact: 1 %  0.01 % | rough: 1 %  0.01 %");
        foreach (var budget in (int[])[50, 200, 1000])
        {
            string Shares(double roughness)
            {
                var runs = cases.SelectMany(_ => Enumerable.Range(0, seeds), (problem, seed) => (problem, Cost: TrueCostOf(
                    new BlackBox(problem.Design) { Roughness = roughness }
                        .Solve(new() { Seed = seed, MaxEvaluations = budget })))).ToList();
                double Within(double accuracy) => runs.Average(run => run.Cost <= (run.problem with { Accuracy = accuracy }).Goal ? 1 : 0);
                return $"{Within(1e-2),10:P0} {Within(1e-4),7:P0}";
            }

            Console.WriteLine($"{budget,6} | {Shares(0)} | {Shares(Roughness)}");
        }
    }

    public static double TrueCostOf(Result<BlackBox> result) => result.IsFeasible ? result.Best.TrueCost : double.PositiveInfinity;
}
