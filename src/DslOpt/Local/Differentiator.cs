using DslOpt.Evaluation;

namespace DslOpt.Local;

/// <summary>Slopes at a point: exact for formulas, and by differences inside the bounds for the rest.</summary>
/// <param name="problem">The problem.</param>
/// <param name="fineness">A factor on the difference step, which near a kink must be short enough not to cross it.</param>
internal sealed class Differentiator(LocalProblem problem, double fineness = 1)
{
    private const double Epsilon = 2.2e-16;

    /// <summary>A share of the range that changes the fourth digit of a simulator's output.</summary>
    private const double LongStep = 3e-3;

    /// <summary>Two such steps fit on the roomier side of any point.</summary>
    private const double LongestStep = 0.25;

    /// <summary>A step spans at least this many representable values, or its own rounding would spoil the slope.</summary>
    private const double FewestUlps = 64;

    /// <summary>Difference steps are evaluated together, up to this many variables at a time.</summary>
    private const int BatchVariables = 256;

    private readonly List<Sample> pool = [];
    private readonly List<Sample> probes = [];
    private int widenings;

    /// <summary>The point whose probes were evaluated along with it.</summary>
    private Sample? probed;

    public bool IsExact => problem.Search.Model.IsAllFormulas;

    private bool IsCentral => widenings > 0;

    public void Reset() => widenings = 0;

    /// <summary>
    /// For when the slopes lead nowhere. First come two-sided differences, which are more accurate than one-sided ones and
    /// see a jump that exact slopes cannot. Then come long steps, for a simulator that prints few digits or converges loosely.
    /// </summary>
    /// <returns>False if there is nothing left to try.</returns>
    public bool Widen()
    {
        var model = problem.Search.Model;
        var mayHaveStairs = model.Has(CompilerServices.ModelTraits.Analysed) && model.Has(CompilerServices.ModelTraits.Piecewise);
        var canWiden = widenings < (IsExact && !mayHaveStairs ? 1 : 2);
        widenings += canWiden ? 1 : 0;
        return canWiden;
    }

    /// <summary>To be yielded at once, since exact slopes are taken here.</summary>
    public Work At(Sample point, Slopes slopes)
    {
        slopes.Point = point.Point;
        var isTraced = IsExact && !IsCentral && Trace(point, slopes) && !HasNaN(slopes.Gradient) && !HasNaN(slopes.Jacobian);
        return isTraced ? Work.None : new Routine(Estimate(point, slopes));
    }

    /// <summary>
    /// A trial that will likely be accepted. For a simulation its difference steps join its batch, so that threads need one round for
    /// each step and not two.
    /// </summary>
    /// <param name="trial">Not yet evaluated.</param>
    /// <param name="likelyCost">Stands for its cost in choosing the steps.</param>
    public Work WithProbes(Sample trial, double likelyCost)
    {
        var isSimulated = !IsExact && problem.Search.Model.Has(CompilerServices.ModelTraits.Simulated);
        if (!isSimulated || IsCentral || problem.Reals.Length > BatchVariables)
        {
            return trial;
        }

        PlaceProbes(trial, likelyCost, 0, problem.Reals.Length);
        probed = trial;
        return new Samples([trial, .. probes]);
    }

    private static bool HasNaN(double[] values)
    {
        foreach (var value in values)
        {
            if (double.IsNaN(value))
            {
                return true;
            }
        }

        return false;
    }

    private static void ReplaceNaN(double[] values, double[] replacements)
    {
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = double.IsNaN(values[i]) ? replacements[i] : values[i];
        }
    }

    private IEnumerable<Work> Estimate(Sample point, Slopes slopes)
    {
        for (var first = 0; first < problem.Reals.Length; first += BatchVariables)
        {
            yield return new Routine(Differences(point, slopes, first, Math.Min(BatchVariables, problem.Reals.Length - first)));
        }

        if (!IsExact && problem.Search.Model.HasFormulas && slopes.Weights is null)
        {
            double[] gradient = [.. slopes.Gradient], jacobian = [.. slopes.Jacobian];
            Trace(point, slopes);
            ReplaceNaN(slopes.Gradient, gradient);
            ReplaceNaN(slopes.Jacobian, jacobian);
        }
    }

    private bool Trace(Sample point, Slopes slopes) =>
        problem.Search.Ledger.SpendGradient() && problem.Derivatives.Trace(point.Point, slopes);

    private IEnumerable<Work> Differences(Sample point, Slopes slopes, int first, int count)
    {
        var perVariable = IsCentral ? 2 : 1;
        if (point != probed || IsCentral)
        {
            PlaceProbes(point, point.Cost, first, count);
            yield return new Samples(probes);
        }

        probed = null;
        for (var k = first; k < first + count; k++)
        {
            var near = probes[perVariable * (k - first)];
            var far = IsCentral ? probes[(2 * (k - first)) + 1] : null;
            if (!near.IsFinite && far is null)
            {
                // The model may fail just beyond this point and still work on its other side.
                yield return far = Probe(point, k, -StepOf(point, point.Cost, k));
            }

            StoreColumn(point, near.IsFinite ? near : null, far is { IsFinite: true } ? far : null, k, slopes);
        }
    }

    private void PlaceProbes(Sample point, double cost, int first, int count)
    {
        probes.Clear();
        for (var k = first; k < first + count; k++)
        {
            var step = StepOf(point, cost, k);
            probes.Add(Probe(point, k, step));
            if (IsCentral)
            {
                var roomBehind = step > 0 ? problem.Box.Below(point.Point, k) : problem.Box.Above(point.Point, k);
                probes.Add(Probe(point, k, roomBehind >= Math.Abs(step) ? -step : 2 * step));
            }
        }
    }

    /// <summary>A signed share of the range. It grows with the rounding noise in the cost, as under a large offset.</summary>
    private double StepOf(Sample point, double cost, int real)
    {
        var (below, above) = (problem.Box.Below(point.Point, real), problem.Box.Above(point.Point, real));
        var noise = Epsilon * Math.Clamp(problem.Spreads.OfCost > 0 ? Math.Abs(cost) / problem.Spreads.OfCost : 1, 1, 1e12);
        noise = Math.Max(noise, problem.Roughness / problem.Spreads.CostScale);

        // Near a bound the variable may act on a much finer scale than its range.
        var reach = Math.Clamp(4 * Math.Min(below, above), 0.02, 1);
        var balanced = widenings switch
        {
            0 => Math.Sqrt(noise),
            1 => 0.5 * Math.Cbrt(noise),
            _ => LongStep,
        };
        var representable = FewestUlps * Epsilon * Math.Abs(point.Point[problem.Reals[real]]) / problem.Derivatives.Widths[real];
        var step = Math.Min(LongestStep, Math.Max(fineness * reach * balanced, representable));
        return above >= 2 * step ? step : -step;
    }

    private Sample Probe(Sample point, int real, double step)
    {
        if (probes.Count == pool.Count)
        {
            pool.Add(new Sample(new double[point.Point.Length]));
        }

        var probe = pool[probes.Count];
        point.Point.CopyTo(probe.Point, 0);
        probe.Point[problem.Reals[real]] += step * problem.Derivatives.Widths[real];
        return probe;
    }

    /// <summary>The slope at the point of the line or parabola through it and its probes.</summary>
    private void StoreColumn(Sample point, Sample? near, Sample? far, int real, Slopes slopes)
    {
        var j = problem.Reals[real];
        var width = problem.Derivatives.Widths[real];
        (near, far) = (near ?? point, far ?? point);
        var (a, b) = ((near.Point[j] - point.Point[j]) / width, (far.Point[j] - point.Point[j]) / width);
        var (nearWeight, farWeight) = new Stencil(a, b).Weights;
        double Slope(double here, double atNear, double atFar) =>
            (nearWeight * (atNear - here)) + (farWeight * (atFar - here)) is var slope && double.IsFinite(slope) ? slope : 0;

        slopes.Gradient[real] = Slope(point.Cost, near.Cost, far.Cost);
        for (var i = 0; i < point.Margins.Length; i++)
        {
            var slope = Slope(point.Margins[i], near.Margins[i], far.Margins[i]);
            if (slopes.Weights is { } weights)
            {
                slopes.Gradient[real] += weights[i] * slope;
            }
            else
            {
                slopes.Row(i)[real] = slope;
            }
        }
    }
}
