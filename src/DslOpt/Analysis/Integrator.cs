namespace DslOpt.Analysis;

/// <summary>
/// Takes each step with 1 to 6 linearly implicit Euler steps, which stiffness cannot upset, and extrapolates their ends to a step of 0.
/// The last two extrapolations differ by about the error.
/// </summary>
/// <param name="slope">It keeps neither its argument nor its result.</param>
/// <param name="time">That of the start.</param>
/// <param name="start">The state, and after it any number of its derivatives, which have the same stiffness.</param>
/// <param name="size">The length of the state, which <paramref name="slope"/> also takes alone.</param>
internal sealed class Integrator(Func<double, double[], double[]> slope, double time, double[] start, int size)
{
    private const int Order = 6;
    private const int MostSteps = 100_000;

    /// <summary>The error of one step, as a share of each value.</summary>
    private const double Tolerance = 1e-10;

    /// <summary>Derivatives only steer a search, and may err so many times more.</summary>
    private const double SlackForDerivatives = 1000;

    /// <summary>A value counts as at least this share of the largest, or one that is only rounding would stop all progress.</summary>
    private const double LeastShare = 1e-4;

    /// <summary>A state that dies away is followed to this share of its peak. Beyond that it would end in underflow.</summary>
    private const double DeepestDecay = 1e-20;

    /// <summary>The check for jumps also sees the curvature of a smooth slope, so it allows so many times the error.</summary>
    private const double SlackForJumps = 100;

    // A step aims this far below the tolerance, and changes by no more than these factors.
    private const double Safety = 0.8;
    private const double LeastChange = 0.1;
    private const double GreatestChange = 4;

    /// <summary>The first step, as a share of the way to the first time.</summary>
    private const double FirstShare = 1e-3;

    /// <summary>The last row of Aitken and Neville's table of the state's changes.</summary>
    private readonly double[][] changes = [.. Enumerable.Range(0, Order).Select(_ => new double[start.Length])];
    private readonly double[][] matrix = [.. Enumerable.Range(0, size).Select(_ => new double[size])];
    private readonly double[] state = [.. start], moved = new double[start.Length], solved = new double[start.Length];

    /// <summary>The largest that the state and each derivative have been. A derivative that dies away soon ends as rounding.</summary>
    private readonly double[] peaks = new double[size == 0 ? 1 : start.Length / size];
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

    private static double LeastSizeOf(double largest) => largest > 0 ? LeastShare * largest : 1;

    private void Step(double end)
    {
        var (first, own) = (slope(time, state), state[..size]);
        var least = LeastSizeOf(Math.Max(Dense.MaxAbs(own), DeepestDecay * peaks[0]));
        var sizes = Array.ConvertAll(own, value => Math.Max(Math.Abs(value), least));
        var jacobian = DenseLu.Jacobian(near => slope(time, near), own, first[..size], sizes);
        while (true)
        {
            var reached = Math.Min(end, time + length);
            if (++steps > MostSteps || reached == time)
            {
                throw new AnalysisException(FormattableString.Invariant(
                    $"The integration cannot get past the time {time:G6}: the state grows without end, is not finite, or chatters."));
            }

            var error = Attempt(reached, first, jacobian);
            var change = error >= 0 ? Math.Clamp(Safety * Math.Pow(error, -1.0 / Order), LeastChange, GreatestChange) : LeastChange;
            var isCutShort = reached == end && error <= 1;
            length = Math.Max(isCutShort ? length : 0, change * (reached - time));
            if (error <= 1)
            {
                time = reached;
                Dense.Add(state, 1, changes[^1]);
                return;
            }
        }
    }

    /// <returns>The error of the last of the changes, as a multiple of the tolerance. It may be NaN.</returns>
    private double Attempt(double reached, double[] first, double[][] jacobian)
    {
        var (factors, substep) = ((DenseLu?)null, 0.0);
        for (var count = 1; count <= Order; count++)
        {
            substep = (reached - time) / count;
            for (var i = 0; i < size; i++)
            {
                Dense.Scale(matrix[i], -substep, jacobian[i]);
                matrix[i][i] += 1;
            }

            factors = DenseLu.Of(matrix);
            if (factors is null)
            {
                return double.NaN;
            }

            var change = changes[count - 1];
            Array.Clear(change);
            for (var k = 0; k < count; k++)
            {
                Dense.Add(change, substep, Solved(factors, k == 0 ? first : slope(time + (k * substep), Moved(change))));
            }

            Extrapolate(count);
        }

        return ErrorOf(Solved(factors!, Roughness(reached, first)), substep);
    }

    /// <summary>Makes the table's next row from the change that so many substeps gave.</summary>
    private void Extrapolate(int substeps)
    {
        var best = changes[substeps - 1];
        for (var k = 0; k < substeps - 1; k++)
        {
            var (factor, coarser) = ((substeps - k - 1.0) / (k + 1), changes[k]);
            for (var i = 0; i < best.Length; i++)
            {
                (coarser[i], best[i]) = (best[i], best[i] + (factor * (best[i] - coarser[i])));
            }
        }
    }

    private double ErrorOf(double[] jump, double substep)
    {
        var (next, worst) = (Moved(changes[^1]), 0.0);
        for (var first = 0; first < next.Length; first += size)
        {
            ref var peak = ref peaks[first / size];
            var now = Dense.MaxAbs(state.AsSpan(first, size));
            peak = Math.Max(peak, now);
            var counted = first == 0 ? Math.Max(now, DeepestDecay * peak) : peak;
            var least = LeastSizeOf(Math.Max(counted, Dense.MaxAbs(next.AsSpan(first, size))));
            var allowed = first == 0 ? Tolerance : SlackForDerivatives * Tolerance;
            for (var i = first; i < first + size; i++)
            {
                var error = Math.Max(Math.Abs(changes[^1][i] - changes[^2][i]), substep * Math.Abs(jump[i]) / SlackForJumps);
                worst = Math.Max(worst, error / (allowed * Math.Max(least, Math.Max(Math.Abs(state[i]), Math.Abs(next[i])))));
            }
        }

        return worst;
    }

    /// <summary>
    /// The sixth difference of the slope along a step, which is tiny unless it jumps. The extrapolations all agree on a wrong value if it
    /// jumps within the first or the last substep.
    /// </summary>
    private double[] Roughness(double reached, double[] first)
    {
        var (sum, binomial) = ((double[])[.. first], 1.0);
        for (var k = 1; k <= Order; k++)
        {
            // A jump at the very end belongs to the next step.
            var share = (double)k / Order;
            var at = Math.Min(double.Lerp(time, reached, share), Math.BitDecrement(reached));
            binomial *= (k - Order - 1.0) / k;
            Dense.Add(sum, binomial, slope(at, Moved(changes[^1], share)));
        }

        return sum;
    }

    private double[] Solved(DenseLu factors, double[] right)
    {
        for (var first = 0; first < solved.Length; first += size)
        {
            factors.Solve(right.AsSpan(first, size), solved.AsSpan(first, size));
        }

        return solved;
    }

    private double[] Moved(double[] change, double share = 1)
    {
        state.CopyTo(moved, 0);
        Dense.Add(moved, share, change);
        return moved;
    }
}
