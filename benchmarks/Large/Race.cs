using DslOpt;
using DslOpt.Algorithms;
using Trajectories;

namespace Large;

/// <summary>Warm CPU time beside Ipopt's, and its growth with size.</summary>
internal static class Race
{
    private const int Rounds = 5;

    private static readonly SolveOptions Default = new(), Once = new() { Algorithm = new InteriorPoint() };

    public static void BesideIpopt(Peer peer)
    {
        // The optima are Ipopt's at a tolerance of 1e-11, or from formulas.
        (IProblem Design, double Best)[] cases =
        [
            (new Chain(400), 5.06862169), (new Chain(5000), 5.06848174), (new Rocket(400), 1.01283661), (new Rocket(2500), 1.01283691),
            (new Cam(400), Cam.BestArea(400)), (new Cam(1000), Cam.BestArea(1000)),
            (new Cantilever(1000), Cantilever.LeastMass(1000)), (new Cantilever(10_000), Cantilever.LeastMass(10_000)),
        ];
        WarmUp([new Chain(200), new Rocket(100), new Cam(400), new Cantilever(400), new Plate(15)]);
        Console.WriteLine("Problem     Variables |  Ipopt ms    error |   auto ms    error  ratio | interior-point ms  ratio");
        var ratios = cases.Select(problem => Compare(peer, problem.Design, problem.Best)).ToList();
        var (auto, once) = (
            Math.Exp(ratios.Average(ratio => Math.Log(ratio.Auto))),
            Math.Exp(ratios.Average(ratio => Math.Log(ratio.Once))));
        Console.WriteLine($"{"Geometric mean",-63}{auto,7:F2} | {once,24:F2}");
        Compare(peer, new Plate(100), best: null);
    }

    public static void Growth()
    {
        (string Name, Func<int, IProblem> Create)[] families =
            [("Chain", n => new Chain(n / 2)), ("Rocket", n => new Rocket(n / 4)), ("Cantilever", n => new Cantilever(n))];
        WarmUp([.. families.Select(family => family.Create(400))]);
        Console.WriteLine("From 10,000 to 100,000 variables |  ms before     after  ratio | MB allocated before     after  ratio");
        foreach (var (name, create) in families)
        {
            var (small, large) = (Measure(create(10_000), Default, repeats: 3), Measure(create(100_000), Default, repeats: 2));
            Console.WriteLine(
                $"{name,-32} | {1e3 * small.Seconds,10:F0}{1e3 * large.Seconds,10:F0}{large.Seconds / small.Seconds,7:F1} | "
                + $"{small.Megabytes,19:F0}{large.Megabytes,10:F0}{large.Megabytes / small.Megabytes,7:F1}");
        }
    }

    private static void WarmUp(IProblem[] designs)
    {
        for (var round = 0; round < 8; round++)
        {
            Array.ForEach(designs, design => design.Solve());

            // Methods that have become hot are compiled again in the background.
            Thread.Sleep(150);
        }
    }

    private static (double Auto, double Once) Compare(Peer peer, IProblem design, double? best)
    {
        peer.Load(design);

        // In turns, so that all three meet the same load on the machine.
        var rounds = Enumerable.Range(0, Rounds)
            .Select(_ => (Ipopt: peer.Solve(), Auto: Measure(design, Default, repeats: 1), Once: Measure(design, Once, repeats: 1)))
            .ToList();
        var ipopt = rounds.Select(round => round.Ipopt).MinBy(run => run.Seconds);
        var auto = rounds.Select(round => round.Auto).MinBy(run => run.Seconds)!;
        var once = rounds.Select(round => round.Once).MinBy(run => run.Seconds)!;
        string Error(bool isSolved, double objective) => isSolved ? $"{(objective / (best ?? auto.Result.Objective)) - 1:0e0}" : "FAILED";
        var ratios = (Auto: auto.Seconds / ipopt.Seconds, Once: once.Seconds / ipopt.Seconds);
        Console.WriteLine(
            $"{auto.Result.Problem.Name,-11}{auto.Result.Variables.Count,10} | "
            + $"{1e3 * ipopt.Seconds,9:F0}{Error(ipopt.HasConverged, ipopt.Objective),9} | "
            + $"{1e3 * auto.Seconds,9:F0}{Error(auto.Result.IsFeasible, auto.Result.Objective),9}{ratios.Auto,7:F2} | "
            + $"{1e3 * once.Seconds,17:F0}{ratios.Once,7:F2}");
        return ratios;
    }

    /// <summary>The least CPU time of a whole call of Solve, recording included.</summary>
    private static Run Measure(IProblem design, SolveOptions options, int repeats) => Enumerable.Range(0, repeats).Select(_ =>
    {
        GC.Collect();
        var (time, bytes) = (Environment.CpuUsage.TotalTime, GC.GetTotalAllocatedBytes());
        var result = design.Solve(options);
        return new Run(result, (Environment.CpuUsage.TotalTime - time).TotalSeconds, (GC.GetTotalAllocatedBytes() - bytes) / 1e6);
    }).MinBy(run => run.Seconds)!;

    private sealed record Run(Result Result, double Seconds, double Megabytes);
}
