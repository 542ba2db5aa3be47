namespace DslOpt.Analysis;

/// <summary>The secant within a bracket, by the Illinois rule, with a bisection whenever that has stopped halving it.</summary>
internal static class Bracketing
{
    private const int StepsPerHalving = 3;

    public static double Root(Func<double, double> f, double min, double max)
    {
        double At(double x) => f(x) is var value && !double.IsNaN(value) ? value : throw Failure($"The function is NaN at {x:G6}.");

        if (!double.IsFinite(max - min))
        {
            throw Failure($"The range from {min:G6} to {max:G6} is not finite.");
        }

        var (kept, latest) = ((X: min, F: At(min)), (X: max, F: At(max)));
        if (Math.Sign(kept.F) * Math.Sign(latest.F) > 0)
        {
            throw Failure($"The function has the same sign at {min:G6} and at {max:G6}, so they bracket no root.");
        }

        var (size, weight, widthBefore) = (Math.Max(Math.Abs(kept.F), Math.Abs(latest.F)), 1.0, Math.Abs(max - min));
        for (var step = 1; kept.F != 0 && latest.F != 0; step++)
        {
            var (width, middle) = (Math.Abs(latest.X - kept.X), kept.X + ((latest.X - kept.X) / 2));
            if (middle == kept.X || middle == latest.X)
            {
                break;
            }

            var secant = latest.X + ((kept.X - latest.X) * (latest.F / (latest.F - (weight * kept.F))));
            var isSlow = step % StepsPerHalving == 0 && width > widthBefore / 2;
            widthBefore = step % StepsPerHalving == 0 ? width : widthBefore;
            var x = !isSlow && secant > Math.Min(kept.X, latest.X) && secant < Math.Max(kept.X, latest.X) ? secant : middle;
            var value = At(x);
            (kept, weight) = Math.Sign(value) == Math.Sign(latest.F) ? (kept, weight / 2) : (latest, 1);
            latest = (x, value);
        }

        var best = Math.Abs(kept.F) < Math.Abs(latest.F) ? kept : latest;
        return Math.Abs(best.F) <= size ? best.X : throw Failure($"The function changes sign at a pole near {best.X:G6}, not at a root.");
    }

    private static AnalysisException Failure(FormattableString reason) => new(FormattableString.Invariant(reason));
}
