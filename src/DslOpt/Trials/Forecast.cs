using DslOpt.Surrogates;

namespace DslOpt.Trials;

/// <summary>
/// The class's own members, with a fit in place of the measured values. So only what is measured is modelled, and every formula is exact.
/// </summary>
internal sealed class Forecast : IOutputModel
{
    /// <summary>For central differences, as a share of a range. It is long enough for members that are floats.</summary>
    private const double Step = 1e-4;

    private readonly TrialSpace space;
    private readonly ClassOutputs outputs;
    private readonly LocalModel? fit;
    private readonly Warp[] warps;
    private readonly double[] design, warped, warpedSlopes;

    /// <param name="space">The slots.</param>
    /// <param name="outputs">The class.</param>
    /// <param name="fit">Of the measured values. Without it, only the formulas mean anything.</param>
    public Forecast(TrialSpace space, ClassOutputs outputs, LocalModel? fit)
    {
        (this.space, this.outputs, this.fit) = (space, outputs, fit);
        design = new double[space.Axes.Length];
        warped = new double[space.MeasuredSlots.Length];
        warpedSlopes = new double[warped.Length * space.Box.Dimension];
        var known = fit?.Near.ConvertAll(near => (Measured: near.Values, Outputs: At(space.Box.Snapped(near.Unit), near.Values))) ?? [];

        // An output that is a measured value itself is easiest to search on in the warp of its fit.
        Warp WarpFor(int output) => Enumerable.Range(0, fit?.Count ?? 0)
            .Where(k => known.TrueForAll(trial => trial.Outputs[output] == trial.Measured[k])).Select(k => fit!.WarpOf(k))
            .FirstOrDefault(Warp.None);
        warps = [.. Enumerable.Range(0, Count).Select(WarpFor)];
    }

    public int Count => outputs.Count;

    public bool IsRelaxed { get; set; }

    /// <summary>Where the class throws or overflows, a slope or an error counts for nothing.</summary>
    public static double Finite(double value) => double.IsFinite(value) ? value : 0;

    public Warp WarpOf(int output) => warps[output];

    /// <summary>The measured values that are expected, with errors wide enough to tell the user. Steps go by the typical ones.</summary>
    public (double[] Values, double[] Errors) MeasuredAt(double[] point)
    {
        fit!.Predict(point, warped, null);
        return (Measured(along: 0, step: 0), [.. fit.ErrorsAt(point).Select((error, k) => error * fit.WideningOf(k))]);
    }

    /// <summary>The outputs in their own units, for a point on allowed values.</summary>
    public double[] At(double[] point)
    {
        fit?.Predict(point, warped, null);
        return At(point, Measured(along: 0, step: 0));
    }

    /// <summary>Their typical errors.</summary>
    public double[] ErrorsAt(double[] point)
    {
        fit!.Predict(point, warped, null);
        return ErrorsAt(point, Measured(along: 0, step: 0), fit.ErrorsAt(point));
    }

    /// <summary>The errors that follow from those of the measured values, if these are independent.</summary>
    public double[] ErrorsAt(double[] point, double[] measured, double[] errors)
    {
        var (middle, squares) = (At(point, measured), new double[Count]);
        for (var k = 0; k < measured.Length; k++)
        {
            // Both sides count, since a distance from a target has no slope at the target.
            foreach (var sign in (int[])[-1, 1])
            {
                var moved = At(point, [.. measured[..k], measured[k] + (sign * errors[k]), .. measured[(k + 1)..]]);
                for (var output = 0; output < Count; output++)
                {
                    squares[output] += Finite(Math.Pow(moved[output] - middle[output], 2) / 2);
                }
            }
        }

        return Array.ConvertAll(squares, Math.Sqrt);
    }

    public void Predict(double[] point, double[] values, double[]? slopes)
    {
        var (box, n) = (space.Box, point.Length);
        fit?.Predict(point, warped, slopes is null ? null : warpedSlopes);
        var (snapped, measured) = (box.Snapped(point), Measured(along: 0, step: 0));
        var here = At(snapped, measured);
        here.CopyTo(values, 0);
        for (var j = 0; j < n; j++)
        {
            var slope = slopes is null || (box.Axes[j].IsDiscrete && !IsRelaxed) ? null : SlopeAlong(j, snapped);
            if (IsRelaxed && box.Axes[j].IsDiscrete && (slope is not null || point[j] != snapped[j]))
            {
                // The class takes only allowed values, so between two of them it is a straight line.
                var secant = Secant(j, snapped, point[j], here, measured);
                Dense.Add(values, point[j] - snapped[j], secant);
                Dense.Add(slope, 1, secant);
            }

            for (var output = 0; slopes is not null && output < Count; output++)
            {
                slopes[(output * n) + j] = slope?[output] ?? 0;
            }
        }

        for (var output = 0; output < Count; output++)
        {
            var row = slopes is null ? [] : slopes.AsSpan(output * n, n);
            Dense.Scale(row, Finite(warps[output].SlopeAt(values[output])), row);
            values[output] = warps[output].Of(values[output]);
        }
    }

    private static double[] With(double[] point, int j, double share) => [.. point[..j], share, .. point[(j + 1)..]];

    private static double[] Quotient(double[] to, double[] from, double step) => [.. to.Zip(from, (a, b) => Finite((a - b) / step))];

    private double[] At(double[] point, double[] measured)
    {
        space.Decode(point, design);
        return outputs.Of(design, measured);
    }

    /// <summary>The measured values a step along a coordinate from the last point of the fit.</summary>
    private double[] Measured(int along, double step) => fit is null
        ? outputs.Typical
        : [.. warped.Select((value, k) => fit.WarpOf(k).Back(value + (step * warpedSlopes[(k * space.Box.Dimension) + along])))];

    /// <summary>For a discrete variable, only what it does through the measured values.</summary>
    private double[] SlopeAlong(int j, double[] point)
    {
        double[] After(double step) => At(space.Box.Axes[j].IsDiscrete ? point : With(point, j, point[j] + step), Measured(j, step));

        var (back, forth) = (-Math.Min(Step, point[j]), Math.Min(Step, 1 - point[j]));
        return Quotient(After(forth), After(back), forth - back);
    }

    private double[] Secant(int j, double[] snapped, double towards, double[] here, double[] measured)
    {
        var side = towards < snapped[j] ? -1 : 1;
        var next = space.Box.Stepped(j, snapped[j], side);
        next = next == snapped[j] ? space.Box.Stepped(j, snapped[j], -side) : next;
        return Quotient(At(With(snapped, j, next), measured), here, next - snapped[j]);
    }
}
