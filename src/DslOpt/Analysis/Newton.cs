namespace DslOpt.Analysis;

/// <summary>Newton's method. A step is damped until the next one is shorter, a test in which the residuals' units play no part.</summary>
internal static class Newton
{
    /// <summary>Enough for a double root, towards which each step only halves the distance.</summary>
    private const int MostSteps = 200;

    private const double LeastDamping = 1e-10;

    // Shares of the unknowns' sizes: a step below the first ends the search, and so does one below the second that rounding spoils.
    private const double Converged = 1e-13;
    private const double Rounding = 1e-9;

    /// <summary>An unknown that goes to 0 is measured against this share of its start.</summary>
    private const double LeastShareOfStart = 1e-3;

    public static double[] Solve(Func<double[], double[]> f, double[] start)
    {
        var (x, values) = ((double[])[.. start], f(start));
        for (var steps = 0; steps < MostSteps; steps++)
        {
            if (Array.TrueForAll(values, value => value == 0))
            {
                return x;
            }

            double[] sizes =
                [.. x.Zip(start, (own, first) => Math.Max(Math.Abs(own), LeastShareOfStart * (first == 0 ? 1 : Math.Abs(first))))];
            var factors = DenseLu.Of(DenseLu.Jacobian(f, x, values, sizes))
                ?? throw new AnalysisException("The equations are singular or not finite on the way from their start.");
            double LengthOf(double[] step) => Dense.Norm([.. step.Zip(sizes, (own, size) => own / size)]);

            var full = factors.Solve(values);
            for (var damping = 1.0; ; damping /= 2)
            {
                double[] trial = [.. x.Zip(full, (own, change) => own - (damping * change))];
                var there = f(trial);
                if (LengthOf(factors.Solve(there)) <= (1 - (damping / 2)) * LengthOf(full))
                {
                    (x, values) = (trial, there);
                    break;
                }

                if (LengthOf(full) <= Rounding)
                {
                    return x;
                }

                if (damping < LeastDamping)
                {
                    throw new AnalysisException("The equations have no solution that Newton's method can reach from their start.");
                }
            }

            if (LengthOf(full) <= Converged)
            {
                return x;
            }
        }

        throw new AnalysisException($"The equations did not converge in {MostSteps} steps.");
    }
}
