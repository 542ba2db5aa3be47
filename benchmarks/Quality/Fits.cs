using System.Diagnostics;
using System.Globalization;
using System.Text.Json;
using DslOpt;
using static System.Math;

namespace Quality;

/// <summary>NIST's certified fits, with open bounds.</summary>
internal static class Fits
{
    private const double MostErrorOfErrors = 1e-3;

    /// <summary>Each time is the least of so many, for both programs.</summary>
    private const int Repeats = 15;

    /// <returns>Whether every certified sum was reached.</returns>
    public static bool ReportEvaluations(List<CertifiedFit> fits, int seed)
    {
        bool[] reached =
        [
            FromFarStarts("[Residuals]", fits, seed, fit => new CurveFit(fit.Model, fit.Rows) { B = fit.FarStart }),
            FromFarStarts("Written out", fits, seed, fit => new WrittenCurveFit(fit.Model, fit.Rows) { B = fit.FarStart }),
            FromFarStarts("Black box", fits, seed, fit => new CurveFit(Hidden(fit.Model), fit.Rows) { B = fit.FarStart }),
        ];
        return reached.All(all => all);
    }

    /// <summary>The reader does not follow the bits of a number.</summary>
    private static Curve Hidden(Curve curve) => (b, x) => BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(curve(b, x)) ^ 1);

    private static bool FromFarStarts(string title, List<CertifiedFit> fits, int seed, Func<CertifiedFit, IProblem> create)
    {
        Console.WriteLine($"{title,-12} reached  first at  evaluations  seconds  worst standard error");
        var (evaluations, reached, matched) = (new List<long>(), 0, 0);
        foreach (var fit in fits)
        {
            var result = create(fit).AsProblem().Solve(new() { Seed = seed });
            var first = result.History.FirstOrDefault(step => step.Objective <= fit.Target).Evaluations;

            // Two like terms may change places.
            var errors = result.Variables.Select(variable => variable.StandardError ?? double.NaN).Order();
            var worst = errors.Zip(fit.StandardErrors.Order(), (ours, certified) => Abs((ours / certified) - 1)).Aggregate(Max);
            evaluations.Add(result.Evaluations);
            reached += first > 0 ? 1 : 0;
            matched += worst <= MostErrorOfErrors && fit.Name != "Lanczos1" ? 1 : 0;
            var (verdict, seconds) = (first > 0 ? "yes" : "NO", result.Elapsed.TotalSeconds);
            Console.WriteLine($"{fit.Name,-12} {verdict,7} {first,9} {result.Evaluations,12} {seconds,8:F2}  {worst:G2}");
        }

        var median = evaluations.Order().ElementAt(fits.Count / 2);
        Console.WriteLine($"Reached {reached} of {fits.Count}, with a median of {median} evaluations. "
            + $"Standard errors within 0.1 % on {matched} of {fits.Count - 1}.\n");
        return reached == fits.Count;
    }

    /// <summary>Beside those of a Python interpreter that has SciPy.</summary>
    /// <returns>Whether every certified sum was reached.</returns>
    public static bool ReportTimes(List<CertifiedFit> fits, string python)
    {
        Result Solve(CertifiedFit fit) => new CurveFit(fit.Model, fit.Rows) { B = fit.NearStart }.Solve(new() { Target = fit.Target });

        // The runtime compiles hot code a second time, which SciPy's import has no need of.
        for (var warm = Stopwatch.StartNew(); warm.Elapsed < TimeSpan.FromSeconds(8);)
        {
            fits.ForEach(fit => Solve(fit));
        }

        var theirs = TimesOfSciPy(fits, python);
        var ratios = new List<double>();
        Console.WriteLine("Near start   ours (ms)  SciPy (ms)  ratio");
        foreach (var (fit, (seconds, isReached)) in fits.Zip(theirs))
        {
            var ours = Enumerable.Range(0, Repeats).Min(_ => Seconds(() => Solve(fit)));
            ratios.Add(ours / seconds);
            var remark = isReached ? "" : "  SciPy stops short";
            Console.WriteLine($"{fit.Name,-12} {1e3 * ours,9:F2} {1e3 * seconds,11:F2} {ratios[^1],6:F2}{remark}");
        }

        Console.WriteLine($"Geometric mean of the ratios: {Exp(ratios.Average(Log)):F2}");
        return fits.TrueForAll(fit => Solve(fit).StopReason == StopReason.TargetReached);
    }

    private static double Seconds(Action work)
    {
        var start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    private static List<(double Seconds, bool IsReached)> TimesOfSciPy(List<CertifiedFit> fits, string python)
    {
        var script = Path.Combine(AppContext.BaseDirectory, "scipy_fits.py");
        var start = new ProcessStartInfo(python, [script]) { RedirectStandardInput = true, RedirectStandardOutput = true };
        var orders = fits.Select(fit => new { fit.Name, fit.NearStart, fit.Rows, fit.Target, Repeats });
        using var peer = Process.Start(start)!;
        peer.StandardInput.Write(JsonSerializer.Serialize(orders));
        peer.StandardInput.Close();
        var lines = peer.StandardOutput.ReadToEnd().TrimEnd().Split('\n').Select(line => line.Split(' ')).ToList();
        return lines.Count == fits.Count
            ? lines.ConvertAll(words => (double.Parse(words[0], CultureInfo.InvariantCulture), bool.Parse(words[1])))
            : throw new InvalidOperationException($"{python} did not time every fit. Does it have SciPy?");
    }
}
