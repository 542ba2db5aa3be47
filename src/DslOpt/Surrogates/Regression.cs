namespace DslOpt.Surrogates;

/// <summary>
/// Smooth fits to values that may be noisy, and the choice between them and an interpolant. Each is scored as a Gaussian process, by
/// the likelihood of what a plane leaves of the values, which also gives its scale.
/// </summary>
internal sealed class Regression
{
    /// <summary>What a fit loses in log likelihood for a logarithm, and for variables that count by ratio.</summary>
    private const double Oddity = 1.5;

    /// <summary>The best of many fits to few points looks better than it is, by about so many points' worth.</summary>
    private const double Optimism = 14;

    /// <summary>A fit that needs no more smoothing than this sees no noise. With less, rounding would decide its score.</summary>
    private const double NoSmoothing = 1e-6;

    // Values count as noisy if an interpolant misses them by this many times what a smooth fit does.
    private const double MissIfLikelyNoisy = 0.4;
    private const double MissIfLikelyExact = 2;

    // Those misses are taken at the nearest points: so many for each variable, and so many more.
    private const int JudgesPerVariable = 2;
    private const int ExtraJudges = 4;

    /// <summary>A normal deviate's standard deviation over the geometric mean of its size.</summary>
    private const double DeviationPerTypical = 1.9;

    /// <summary>An interpolant's larger misses are about this many times what a normal scatter of its typical one gives.</summary>
    private const double HeavyTails = 1.5;

    // So many of the best fits make up a prediction's error, if they have this weight. A wild one would swamp it with any.
    private const int MostRivals = 12;
    private const double LeastWeight = 0.05;

    /// <summary>No kernel is the truth, so the likelihood is taken to be this much too sure of the best one.</summary>
    private const double Overconfidence = 2;

    private static readonly double[] Radials = [0.03, 1];
    private static readonly double[] Smoothings = [NoSmoothing, 1e-4, 1e-3, 1e-2, 0.1, 1, 10];

    private readonly List<Observation> points;
    private readonly List<Kernel> kernels;
    private readonly int near, variables;

    /// <param name="box">The box.</param>
    /// <param name="points">Nearest to the centre first.</param>
    /// <param name="centre">The centre.</param>
    /// <param name="near">How many of them the interpolants rest on.</param>
    public Regression(UnitBox box, List<Observation> points, double[] centre, int near)
    {
        (this.points, this.near, variables) = (points, near, box.Dimension);
        var places = points.ConvertAll(point => point.Unit);
        var all =
            from byRatio in (bool[])(box.HasRatios ? [false, true] : [false])
            from radial in Radials
            from smoothing in Smoothings
            select new Kernel(box, places, centre, new(byRatio, radial, smoothing, IsGlobal: true));
        kernels = [.. all.Where(kernel => kernel.IsSound)];
    }

    /// <summary>The points that a plane leaves over.</summary>
    private int Spare => Math.Max(1, points.Count - variables - 1);

    private double AllowanceForOptimism => Math.Sqrt(1 + (Optimism / Spare));

    /// <summary>The best smooth fit if the output is noisy, and otherwise the interpolant with its scale.</summary>
    /// <param name="interpolant">The best of its kind.</param>
    /// <param name="output">The output.</param>
    /// <param name="kind">Which of them gets the benefit of the doubt.</param>
    public Fit OrElse(Fit interpolant, int output, ValueKind kind)
    {
        var raw = points.Select(point => point.Values[output]).ToArray();
        var warps = Warp.CandidatesFor(raw).Where(warp => warp == Warp.None || warp.Pole == 0);
        var isNoisy = HasDifferingRepeats(output);
        var allowed = kernels.FindAll(kernel => !isNoisy || kernel.Settings.Smoothing > NoSmoothing);
        var best = warps.SelectMany(warp => allowed.Select(kernel => Scored(kernel, warp, raw))).OrderBy(score => score.Loss)
            .Take(MostRivals).ToList();
        var own = TypicalMiss(interpolant.Kernel, interpolant.Warp, raw);
        var factor = kind == ValueKind.LikelyNoisy ? MissIfLikelyNoisy : MissIfLikelyExact;
        bool ShowsNoise(Score smooth) => isNoisy
            || (smooth.Kernel.Settings.Smoothing > NoSmoothing && own.Size > factor * TypicalMiss(smooth.Kernel, smooth.Warp, raw).Size);

        if (best is not [{ Scale: > 0 } first, ..] || !ShowsNoise(first))
        {
            return interpolant with { Scale = DeviationPerTypical * own.Scale, Widening = HeavyTails * AllowanceForOptimism };
        }

        var rivals = best.Select(score => (Fit: FitOf(score, raw), Weight: Math.Exp((first.Loss - score.Loss) / Overconfidence)));
        return FitOf(first, raw) with { Rivals = [.. rivals.TakeWhile(rival => rival.Weight >= LeastWeight)] };
    }

    private static double[] Warped(Warp warp, double[] raw) => Array.ConvertAll(raw, value => warp.Of(value) - warp.Of(raw[0]));

    private static Fit FitOf(Score score, double[] raw) =>
        new(score.Kernel, score.Warp, score.Warp.Of(raw[0]), score.Kernel.WeightsFor(Warped(score.Warp, raw)), Error: 0)
        {
            Scale = score.Scale,
        };

    private bool HasDifferingRepeats(int output) => points.Zip(points.Skip(1))
        .Any(pair => UnitBox.Distance(pair.First.Unit, pair.Second.Unit) == 0 && pair.First.Values[output] != pair.Second.Values[output]);

    /// <summary>In the output's units and in the kernel's. The means are geometric, as misses span orders of magnitude.</summary>
    private (double Size, double Scale) TypicalMiss(Kernel kernel, Warp warp, double[] raw)
    {
        var judges = Math.Min(near, (JudgesPerVariable * variables) + ExtraJudges);
        var (logSize, logScale, warped) = (0.0, 0.0, Warped(warp, raw));
        for (var point = 0; point < judges; point++)
        {
            var miss = Math.Abs(kernel.ErrorWithout(point, warped));
            logSize += Math.Log(miss / warp.SlopeAt(raw[point]));
            logScale += Math.Log(miss / Math.Sqrt(kernel.VarianceWithout(point)));
        }

        return (Math.Exp(logSize / judges), Math.Exp(logScale / judges));
    }

    private Score Scored(Kernel kernel, Warp warp, double[] raw)
    {
        var warped = Warped(warp, raw);
        var scale = Math.Sqrt(Math.Abs(Dense.Dot(warped, kernel.WeightsFor(warped))) / Spare);
        var logSlope = raw.Average(value => Math.Log(warp.SlopeAt(value)));
        var oddities = (warp == Warp.None ? 0 : Oddity) + (kernel.Settings.ByRatio ? Oddity : 0);
        var loss = (Spare * (Math.Log(scale) - logSlope)) + (kernel.LogDeterminant / 2) + oddities;
        return new(kernel, warp, scale * AllowanceForOptimism, loss);
    }

    private sealed record Score(Kernel Kernel, Warp Warp, double Scale, double Loss);
}
