using DslOpt;
using static System.Math;

namespace Quality;

/// <summary>How often, and how soon, the default solver reaches the best known value.</summary>
internal static class Successes
{
    public static void Report(string title, IReadOnlyList<Case> cases, int seeds)
    {
        Console.WriteLine($"{title,-20} | formulas: solved  to success  to stop       ms | black box: solved  to success");
        var (formulas, hidden) = (0, 0);
        foreach (var problem in cases)
        {
            var open = Run(problem, problem.Design, new SolveOptions(), seeds);
            var closed = Run(
                problem,
                new BlackBox(problem.Design),
                new SolveOptions { MaxEvaluations = 10_000L * problem.Design.AsProblem().VariableCount, Target = problem.Goal },
                seeds);
            (formulas, hidden) = (formulas + open.Solved, hidden + closed.Solved);
            var path = problem.Design.AsProblem().Model.IsAllFormulas ? "" : " (not all formulas)";
            Console.WriteLine($"{problem.Name,-20} | {open.Solved,16} {open.ToSuccess,11} {open.ToStop,8} {open.Milliseconds,8:F1} | "
                + $"{closed.Solved,17} {closed.ToSuccess,11}{path}{open.Miss}");
        }

        Console.WriteLine(
            $"{"all",-20} | {(double)formulas / cases.Count / seeds,16:P1} {"",29} | {(double)hidden / cases.Count / seeds,17:P1}\n");
    }

    public static Summary Run(Case problem, IProblem design, SolveOptions options, int seeds)
    {
        var (model, goal) = (design.AsProblem().Model, problem.Goal);
        var results = Enumerable.Range(0, seeds).Select(seed => design.Solve(options with { Seed = seed })).ToList();
        var firsts = results.ConvertAll(result => result.History.Where(step => step.IsFeasible && model.SwapSign(step.Objective) <= goal)
            .Select(step => (double)step.Evaluations).FirstOrDefault(double.PositiveInfinity));
        var missed = results.Where((_, seed) => double.IsInfinity(firsts[seed]))
            .Select(result => result.IsFeasible ? $"{result.Objective:G9}" : "infeasible").Distinct().Take(3).ToList();

        // A result well below the published one means that the problem was typed wrongly, and its successes mean nothing.
        var beaten = results.Find(result => result.IsFeasible && model.SwapSign(result.Objective) < goal - (1e-4 * Abs(goal)));
        missed.AddRange(beaten is null ? [] : [$"BEATS THE PUBLISHED VALUE with {beaten.Objective:G9}"]);
        return new(
            firsts.Count(double.IsFinite),
            Median(firsts),
            firsts.Max(),
            Median(results.Select(result => (double)result.Evaluations)),
            Median(results.Select(result => result.Elapsed.TotalMilliseconds)),
            missed.Count > 0 ? $"  misses: {string.Join(", ", missed)}" : "");
    }

    public static double Median(IEnumerable<double> values) => values.Order().ToList() is var sorted ? sorted[sorted.Count / 2] : 0;

    internal sealed record Summary(int Solved, double ToSuccess, double LatestSuccess, double ToStop, double Milliseconds, string Miss);
}
