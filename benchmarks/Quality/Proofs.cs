using DslOpt;
using EngineeringDesign;
using static System.Math;

namespace Quality;

/// <summary>How long proofs take, what a failed one costs, and whether any bound passes a known value.</summary>
internal static class Proofs
{
    private const int Seeds = 9;

    /// <summary>The compiler optimises hot code in the background, and needs about this long.</summary>
    private static readonly TimeSpan WarmUp = TimeSpan.FromSeconds(4);

    /// <summary>
    /// Each sample with the seconds that IBEX 2.9.1 took to a gap of 1e-6, on another machine. It left the gear train open.
    /// </summary>
    private static (IProblem Design, double Ibex)[] Samples =>
    [
        (new PressureVessel(), 0.03), (new ThreeBarTruss(), 0.13), (new WeldedBeam(), 0.08), (new Spring(), 0.50),
        (new SpeedReducer(), 0.50), (new StockPlateVessel(), 1.2), (new GearTrain(), double.NaN),
    ];

    public static void ReportSamples()
    {
        for (var start = Environment.CpuUsage.TotalTime; Environment.CpuUsage.TotalTime - start < WarmUp;)
        {
            Array.ForEach(Samples, sample => sample.Design.Solve());
        }

        Console.WriteLine("| Sample | Proved | Median ms | Slowest ms | IBEX ms |\n|---|---|---|---|---|");
        foreach (var (design, ibex) in Samples)
        {
            var runs = Enumerable.Range(0, Seeds).Select(seed => Fastest(design, new SolveOptions { Seed = seed }, rounds: 3)).ToList();
            var times = runs.ConvertAll(run => run.Milliseconds);
            var proved = runs.Count(run => run.Result.IsProvedOptimal);
            Console.WriteLine(
                $"| {design.GetType().Name} | {proved} of {Seeds} | {Successes.Median(times):F1} | {times.Max():F1} | {1000 * ibex:F0} |");
        }
    }

    /// <returns>Whether every bound was sound.</returns>
    public static bool ReportBounds(IEnumerable<Case> cases)
    {
        var (proved, count, unsound) = (0, 0, 0);
        Console.WriteLine("| Problem | Proved | Objective | Bound | Bound from a poor design | Known | Off, ms | Brief, "
            + "ms |\n|---|---|---|---|---|---|---|---|");
        foreach (var problem in cases)
        {
            var brief = Fastest(problem.Design, new SolveOptions(), rounds: 2);
            var off = Fastest(problem.Design, new SolveOptions { Proof = ProofEffort.Off }, rounds: 2);

            // So few evaluations leave a poor design, and none for the proof to mend it with.
            var poor = problem.Design.Solve(
                new() { Algorithm = new DslOpt.Algorithms.De(), MaxEvaluations = 19, Proof = ProofEffort.Brief });
            var isSound = IsSound(problem, brief.Result) && IsSound(problem, poor);
            Console.WriteLine(
                $"| {problem.Name} | {(brief.Result.IsProvedOptimal ? "yes" : "no")} | {brief.Result.Objective:G9} | "
                    + $"{brief.Result.Bound:G9} "
                + $"| {poor.Bound:G9} | {problem.Best:G9} | {off.Milliseconds:F0} | {brief.Milliseconds:F0} "
                + $"|{(isSound ? "" : " UNSOUND")}");
            count++;
            proved += brief.Result.IsProvedOptimal ? 1 : 0;
            unsound += isSound ? 0 : 1;
        }

        Console.WriteLine($"\n{proved} of {count} proved; {unsound} unsound.");
        return unsound == 0;
    }

    /// <summary>The published values are rounded, which <see cref="Case.Goal"/> allows for.</summary>
    private static bool IsSound(Case problem, Result result) =>
        !result.IsProvedInfeasible && !(result.Bound is { } bound && problem.Design.AsProblem().Model.SwapSign(bound) > problem.Goal);

    /// <summary>The least CPU time of a few equal runs.</summary>
    private static (Result Result, double Milliseconds) Fastest(IProblem design, SolveOptions options, int rounds) => Enumerable
        .Range(0, rounds)
        .Select(_ =>
        {
            var start = Environment.CpuUsage.TotalTime;
            var result = design.Solve(options);
            return (
                Result: result,
                Milliseconds: Min((Environment.CpuUsage.TotalTime - start).TotalMilliseconds, result.Elapsed.TotalMilliseconds));
        })
        .MinBy(run => run.Milliseconds);
}
