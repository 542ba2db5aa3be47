using System.Diagnostics;
using DslOpt;
using MathNet.Numerics.Distributions;
using static System.Math;

namespace Quality;

/// <summary>Fits to data that a known curve and seeded normal errors have made.</summary>
internal static class SyntheticFits
{
    private const int Seeds = 1000, Points = 30;

    public static void ReportCoverage()
    {
        double[] truth = [20, 60, 0.4];
        var covered = new int[truth.Length];
        for (var seed = 0; seed < Seeds; seed++)
        {
            var rows = Rows(Decay, truth, Points, seed);
            var fit = new CurveFit(Decay, rows) { B = [10, 100, 1] }.Solve(new() { Proof = ProofEffort.Off }).Fit!;
            for (var k = 0; k < truth.Length; k++)
            {
                covered[k] += fit.Parameters[k].Lower <= truth[k] && truth[k] <= fit.Parameters[k].Upper ? 1 : 0;
            }
        }

        Console.WriteLine($"Of {Seeds} fits of {Points} points, the 95 % intervals cover the truth in {string.Join(", ", covered)}.");
    }

    public static void ReportGrowth()
    {
        double[] truth = [5, 0.5, 40, 0.6, 30, 3, 0.8, 20, 7, 1.2];
        Console.WriteLine(" points  CPU seconds  peak MB  evaluations  largest miss in standard errors");
        foreach (var points in (int[])[25_000, 50_000, 100_000])
        {
            var design = new CurveFit(Spectrum, Rows(Spectrum, truth, points, seed: 0)) { B = [.. truth.Select(b => 1.1 * b)] };
            var before = Process.GetCurrentProcess().TotalProcessorTime;
            var result = design.Solve();
            using var process = Process.GetCurrentProcess();
            var (used, peak) = (process.TotalProcessorTime - before, process.PeakWorkingSet64 >> 20);
            var miss = result.Variables.Zip(truth, (variable, value) => Abs(Abs(variable.Value) - value) / variable.StandardError).Max();
            Console.WriteLine($"{points,7} {used.TotalSeconds,12:F1} {peak,8} {result.Evaluations,12}  {miss:F1}");
        }
    }

    private static double Decay(double[] b, double[] x) => b[0] + (b[1] * Exp(-b[2] * x[1]));

    private static double Spectrum(double[] b, double[] x) => b[0] + (b[1] * x[1]) + (b[2] * Exp(-b[3] * x[1]))
        + (b[4] * Exp(-Pow((x[1] - b[5]) / b[6], 2))) + (b[7] * Exp(-Pow((x[1] - b[8]) / b[9], 2)));

    private static double[][] Rows(Curve curve, double[] truth, int points, int seed)
    {
        var errors = new Normal(new Random(seed));
        var places = Enumerable.Range(0, points).Select(i => 10.0 * i / points);
        return [.. places.Select(x => new[] { curve(truth, [0, x]) + errors.Sample(), x })];
    }
}
