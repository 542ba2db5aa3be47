namespace DslOpt.Analysis;

/// <summary>
/// Takes each step with 1 to 6 linearly implicit Euler steps, which stiffness cannot upset, and extrapolates their ends to a step of 0.
/// The last two extrapolations differ by about the error.
/// </summary>
internal sealed class Integrator(Func<double, double[], double[]> slope, double time, double[] start)
{
    private const int Order = 6;
    private const int MostSteps = 100_000;

    /// <summary>The error of one step, as a share of each value.</summary>
    private const double Tolerance = 1e-10;

    /// <summary>A value counts as at least this share of the largest, or one that is only rounding would stop all progress.</summary>
    private const double LeastShare = 1e-4;

    /// <summary>The check for jumps also sees the curvature of a smooth slope, so it allows so many times the error.</summary>
    private const double SlackForJumps = 100;

    // A step aims this far below the tolerance, and changes by no more than these factors.
    private const double Safety = 0.8;
    private const double LeastChange = 0.1;
    private const double GreatestChange = 4;

    /// <summary>The first step, as a share of the way to the first time.</summary>
    private const double FirstShare = 1e-3;

    private double[] state = [.. start];
    private double length;
    private int steps;

    /// <summary>Goes on to a time that is no earlier than the last.</summary>
    public double[] StateAt(double end)
    {
        while (time < end)
        {
            length = length > 0 ? length : FirstShare * (end - time);
            Step(end);
        }

        return [.. state];
    }

    /// <summary>Adds a row to Aitken and Neville's table, whose last row is kept.</summary>
    private static void Extrapolate(List<double[]> row, double[] next)
    {
        var substeps = row.Count + 1.0;
        for (var k = 0; k < row.Count; k++)
        {
            var factor = 1 / ((substeps / (substeps - k - 1)) - 1);
            (row[k], next) = (next, [.. next.Zip(row[k], (finer, coarser) => finer + (factor * (finer - coarser)))]);
        }

        row.Add(next);
    }

    private static double[] SizesOf(double[] values)
    {
        var least = Dense.MaxAbs(values) is > 0 and var largest ? LeastShare * largest : 1;
        return Array.ConvertAll(values, value => Math.Max(Math.Abs(value), least));
    }

    private void Step(double end)
    {
        var first = slope(time, state);
        var jacobian = DenseLu.Jacobian(moved => slope(time, moved), state, first, SizesOf(state));
        while (true)
        {
            var reached = Math.Min(end, time + length);
            if (++steps > MostSteps || reached == time)
            {
                throw new AnalysisException(FormattableString.Invariant(
                    $"The integration cannot get past the time {time:G6}: the state grows without end, is not finite, or chatters."));
            }

            var (next, error) = Attempt(reached, first, jacobian);
            var change = error >= 0 ? Math.Clamp(Safety * Math.Pow(error, -1.0 / Order), LeastChange, GreatestChange) : LeastChange;
            var isCutShort = reached == end && error <= 1;
            length = Math.Max(isCutShort ? length : 0, change * (reached - time));
            if (error <= 1)
            {
                (time, state) = (reached, next);
                return;
            }
        }
    }

    /// <returns>The state at the end, and its error as a multiple of the tolerance, which may be NaN.</returns>
    private (double[] State, double Error) Attempt(double reached, double[] first, double[][] jacobian)
    {
        List<double[]> changes = [];
        var (factors, substep) = ((DenseLu?)null, 0.0);
        for (var count = 1; count <= Order; count++)
        {
            substep = (reached - time) / count;
            factors =
                DenseLu.Of([.. jacobian.Select((row, i) => row.Select((entry, j) => (i == j ? 1 : 0) - (substep * entry)).ToArray())]);
            if (factors is null)
            {
                return (state, double.NaN);
            }

            var change = new double[state.Length];
            for (var k = 0; k < count; k++)
            {
                Dense.Add(change, substep, factors.Solve(k == 0 ? first : slope(time + (k * substep), Moved(change))));
            }

            Extrapolate(changes, change);
        }

        var next = Moved(changes[^1]);
        var jump = factors!.Solve(Roughness(reached, first, changes[^1]));
        var errors = SizesOf([.. state.Zip(next, double.MaxMagnitude)]).Select(
            (size, i) => Math.Max(Math.Abs(changes[^1][i] - changes[^2][i]), substep * Math.Abs(jump[i]) / SlackForJumps) / size);
        return (next, errors.Aggregate(0.0, Math.Max) / Tolerance);
    }

    /// <summary>
    /// The sixth difference of the slope along a step, which is tiny unless it jumps. The extrapolations all agree on a wrong value if it
    /// jumps within the first or the last substep.
    /// </summary>
    private double[] Roughness(double reached, double[] first, double[] change)
    {
        var (sum, binomial) = ((double[])[.. first], 1.0);
        for (var k = 1; k <= Order; k++)
        {
            // A jump at the very end belongs to the next step.
            var share = (double)k / Order;
            binomial *= (k - Order - 1.0) / k;
            Dense.Add(sum, binomial, slope(Math.Min(double.Lerp(time, reached, share), Math.BitDecrement(reached)), Moved(change, share)));
        }

        return sum;
    }

    private double[] Moved(double[] change, double share = 1) => [.. state.Zip(change, (own, by) => own + (share * by))];
}
