namespace DslOpt.Surrogates;

/// <summary>
/// A model of every output around a centre. Each output gets the warp and the kernel that best predict the nearest points when
/// they are left out. An output that is a formula is not modelled, but computed.
/// </summary>
internal sealed class LocalModel : IOutputModel
{
    /// <summary>Inverting more points than this takes too long for what the far ones add.</summary>
    private const int MostPoints = 140;

    /// <summary>A fit may be this many times as fine as its values' spread before rounding decides.</summary>
    private const double FinestFit = 1e-11;

    // The points of a fit, per variable and beside a few for any size. Roughness takes more to average out.
    private const int PointsPerVariable = 6;
    private const int RoughPointsPerVariable = 8;
    private const int FixedPoints = 10;

    /// <summary>Fits are judged on the nearest points: one for each variable, and so many more.</summary>
    private const int ExtraJudges = 4;

    // The kernels to choose from: nearly a quadratic or freely curved, and for a rough output lightly or strongly smoothed.
    private const double WeakRadial = 1e-4;
    private const double StrongRadial = 0.3;
    private const double LightSmoothing = 1e-2;
    private const double StrongSmoothing = 3;

    // What an odd choice adds to a fit's log error before it is compared with the plainest.
    private const double PlainWarpOddity = 0.3;
    private const double ShiftedWarpOddity = 1;
    private const double RatioOddity = 0.2;

    private readonly Fit[] fits;
    private readonly Kernel[] used;
    private readonly ExactOutputs? exact;

    /// <param name="box">The box.</param>
    /// <param name="seen">What has been observed, without failures.</param>
    /// <param name="centre">Where the model must be good.</param>
    /// <param name="kind">What the values are.</param>
    /// <param name="exact">The outputs that are formulas, if any are.</param>
    public LocalModel(UnitBox box, IEnumerable<Observation> seen, double[] centre, ValueKind kind, ExactOutputs? exact)
    {
        this.exact = exact;
        var (n, isRough) = (box.Dimension, kind == ValueKind.Rough);
        var wanted = Math.Min(Math.Max(MostPoints, n + 2), ((isRough ? RoughPointsPerVariable : PointsPerVariable) * n) + FixedPoints);
        var nearest = seen.OrderBy(observation => SquaredDistance(observation.Unit, centre)).Take(Math.Max(MostPoints, wanted)).ToList();
        var isMeasured = kind is ValueKind.LikelyNoisy or ValueKind.LikelyExact;
        var repeats = isMeasured ? nearest.Zip(nearest.Skip(1)).Count(pair => pair.First.Unit.SequenceEqual(pair.Second.Unit)) : 0;
        Near = [.. nearest.Take(wanted + repeats)];
        var points = Near.ConvertAll(observation => observation.Unit);
        var kernels = SettingsFor(box, isRough).Select(settings => new Kernel(box, points, centre, settings))
            .Where(kernel => kernel.IsSound)
            .ToList();
        var judges = Math.Min(Near.Count, n + ExtraJudges);
        IsSound = kernels.Count > 0;
        fits = IsSound ? [.. Enumerable.Range(0, Near[0].Values.Length).Select(output => BestFit(output, kernels, judges, n))] : [];
        if (isMeasured)
        {
            var regression = new Regression(box, nearest, centre, Near.Count);
            fits = [.. fits.Select((fit, output) => regression.OrElse(fit, output, kind))];
        }

        used = [.. fits.Select(fit => fit.Kernel).Distinct()];
    }

    /// <summary>The observations that it rests on, nearest first.</summary>
    public List<Observation> Near { get; }

    public bool IsSound { get; }

    public int Count => fits.Length;

    public bool IsRelaxed { get; set; }

    public Warp WarpOf(int output) => IsExact(output) ? Warp.None : fits[output].Warp;

    public bool IsExact(int output) => !IsRelaxed && exact?.Has(output) == true;

    /// <summary>How far an output's values scatter around a smooth fit, or 0 if it is interpolated.</summary>
    public double ScatterOf(int output) => fits[output].Kernel.Settings.Smoothing > 0 ? fits[output].Error : 0;

    /// <summary>For measured values: whether an output is smoothed because it scatters.</summary>
    public bool IsNoisy(int output) => fits[output].Kernel.Settings.IsGlobal;

    /// <inheritdoc cref="Fit.Widening"/>
    public double WideningOf(int output) => fits[output].Widening;

    /// <summary>For measured values: the standard error of each output, in its own units.</summary>
    public double[] ErrorsAt(double[] point)
    {
        var variances = new Dictionary<Kernel, double>();
        double VarianceOf(Kernel kernel) =>
            variances.TryGetValue(kernel, out var known) ? known : variances[kernel] = kernel.VarianceAt(point);

        return Array.ConvertAll(fits, fit => fit.StandardError(VarianceOf));
    }

    public void Predict(double[] point, double[] values, double[]? slopes)
    {
        Array.ForEach(used, kernel => kernel.MoveTo(point, slopes is not null));
        var hasFormulas = !IsRelaxed && exact is not null;
        if (hasFormulas)
        {
            exact!.MoveTo(point);
        }

        for (var output = 0; output < fits.Length; output++)
        {
            var row = slopes is null ? [] : slopes.AsSpan(output * point.Length, point.Length);
            if (IsExact(output) && exact!.Take(output, row) is var value && double.IsFinite(value + Dense.MaxAbs(row)))
            {
                values[output] = value;
                continue;
            }

            var fit = fits[output];
            values[output] = fit.Offset + fit.Kernel.ValueOf(fit.Weights);
            for (var j = 0; j < row.Length; j++)
            {
                row[j] = fit.Kernel.SlopeOf(fit.Weights, j);
            }

            if (IsExact(output))
            {
                // The formula is undefined here, so the fit stands in, in the formula's own units.
                values[output] = fit.Warp.Back(values[output]);
                Dense.Scale(row, 1 / fit.Warp.SlopeAt(values[output]), row);
            }
        }
    }

    /// <summary>The outputs in their own units.</summary>
    public double[] Predict(double[] point)
    {
        var values = new double[Count];
        Predict(point, values, null);
        return [.. values.Select((value, output) => WarpOf(output).Back(value))];
    }

    /// <summary>The length of each output's gradient, in its own units.</summary>
    public double[] SteepnessAt(double[] point)
    {
        var (values, slopes) = (new double[Count], new double[Count * point.Length]);
        Predict(point, values, slopes);
        for (var output = 0; output < Count; output++)
        {
            var warp = WarpOf(output);
            var length = Dense.Norm(slopes.AsSpan(output * point.Length, point.Length));
            values[output] = length / Math.Abs(warp.SlopeAt(warp.Back(values[output])));
        }

        return values;
    }

    private static double SquaredDistance(double[] a, double[] b)
    {
        var sum = 0.0;
        for (var j = 0; j < a.Length; j++)
        {
            sum += (a[j] - b[j]) * (a[j] - b[j]);
        }

        return sum;
    }

    private static IEnumerable<KernelSettings> SettingsFor(UnitBox box, bool isRough) =>
        from byRatio in (bool[])(box.HasRatios ? [false, true] : [false])
        from smoothing in (double[])(isRough ? [0, LightSmoothing, StrongSmoothing] : [0])
        from radial in smoothing == StrongSmoothing ? [WeakRadial] : new[] { StrongRadial, WeakRadial }
        select new KernelSettings(byRatio, radial, smoothing);

    private static double OddityOf(Warp warp) => warp == Warp.None ? 0 : warp.Pole == 0 ? PlainWarpOddity : ShiftedWarpOddity;

    private Fit BestFit(int output, List<Kernel> kernels, int judges, int n)
    {
        var raw = Near.Select(observation => observation.Values[output]).ToArray();
        var floor = (FinestFit * (raw.Take(judges).Max() - raw.Take(judges).Min())) + double.Epsilon;

        // Few points favour some odd choice by chance, so a choice must beat the plainest by more then.
        var handicap = 1 / Math.Sqrt(Math.Max(1, Near.Count - n));
        var (best, bestScore) = (default(Fit), double.PositiveInfinity);
        foreach (var warp in Warp.CandidatesFor(raw))
        {
            var offset = warp.Of(raw[0]);
            var warped = Array.ConvertAll(raw, value => warp.Of(value) - offset);
            foreach (var kernel in kernels)
            {
                var logError = 0.0;
                for (var point = 0; point < judges; point++)
                {
                    logError += Math.Log(floor + (Math.Abs(kernel.ErrorWithout(point, warped)) / warp.SlopeAt(raw[point]))) / judges;
                }

                var oddities = OddityOf(warp) + (kernel.Settings.ByRatio ? RatioOddity : 0);
                if (best is null || logError + (handicap * oddities) < bestScore)
                {
                    bestScore = logError + (handicap * oddities);
                    best = new Fit(kernel, warp, offset, warped, Math.Exp(logError));
                }
            }
        }

        return best! with { Weights = best.Kernel.WeightsFor(best.Weights) };
    }
}

internal enum ValueKind
{
    Exact,

    /// <summary>They scatter a little, so smoothing is tried too.</summary>
    Rough,

    /// <summary>Measured: they are smoothed unless they prove exact, and predictions have errors.</summary>
    LikelyNoisy,

    /// <summary>The same, but they are interpolated unless they prove noisy.</summary>
    LikelyExact,
}
