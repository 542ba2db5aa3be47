using DslOpt;
using static System.Math;

namespace Quality;

/// <summary>What a run without a budget spends until it stops by itself, and whether it was right to stop.</summary>
internal static class Stops
{
    public static void Report(IEnumerable<Case> cases, int seeds)
    {
        List<(bool IsProved, int Solved, double ToStop)> formulas = [], hidden = [];
        Console.WriteLine($"{"Problem",-20} | formulas: solved  to stop  proved | black box: solved  to stop");
        foreach (var problem in cases)
        {
            var (open, closed) = (Run(problem, problem.Design, seeds), Run(problem, new BlackBox(problem.Design), seeds));
            formulas.Add(open);
            hidden.Add(closed);
            Console.WriteLine(
                $"{problem.Name,-20} | {open.Solved,16} {open.ToStop,8} {open.IsProved,7} | {closed.Solved,17} {closed.ToStop,8}");
        }

        foreach (var (title, runs) in new[] { ("Formulas", formulas), ("Black boxes", hidden) })
        {
            var mean = Exp(runs.Where(run => !run.IsProved).Average(run => Log(run.ToStop)));
            Console.WriteLine($"{title}: {runs.Average(run => run.Solved) / seeds:P1} solved, {runs.Count(run => run.IsProved)} proved; "
                + $"the others stop after {mean:F0} evaluations, in the geometric mean of the medians.");
        }
    }

    private static (bool IsProved, int Solved, double ToStop) Run(Case problem, IProblem design, int seeds)
    {
        var model = design.AsProblem().Model;
        var results = Enumerable.Range(0, seeds).Select(seed => design.Solve(new() { Seed = seed })).ToList();
        return (
            2 * results.Count(result => result.IsProvedOptimal) > seeds,
            results.Count(result => result.IsFeasible && model.SwapSign(result.Objective) <= problem.Goal),
            Successes.Median(results.Select(result => (double)result.Evaluations)));
    }
}
