using DslOpt.Analysis;

namespace DslOpt;

/// <summary>Roots, systems of equations and differential equations. Each gives the answer or throws, and never a doubtful number.</summary>
public static class Equations
{
    /// <summary>Their matrices are dense, and at this size one factorisation takes about a second.</summary>
    private const int MostUnknowns = 2000;

    /// <summary>Where a function changes sign, as closely as doubles allow.</summary>
    /// <exception cref="AnalysisException">It has one sign at both ends, is NaN on the way, or changes sign at a pole.</exception>
    public static double Root(Func<double, double> f, double min, double max)
    {
        ArgumentNullException.ThrowIfNull(f);
        return Bracketing.Root(f, min, max);
    }

    /// <summary>Where the residuals, as many as the unknowns, are all 0. The start also gives each unknown's usual size.</summary>
    /// <exception cref="AnalysisException">Newton's method does not converge from there.</exception>
    public static double[] Solve(Func<double[], double[]> residuals, double[] start)
    {
        ArgumentNullException.ThrowIfNull(residuals);
        RequireState(start);
        return Newton.Solve(x => OfLength(start.Length, residuals([.. x]), nameof(residuals)), start);
    }

    /// <summary>The state at each time. The system may be stiff.</summary>
    /// <param name="slope">The state's rate of change, given the time and the state.</param>
    /// <param name="start">The state at the first time.</param>
    /// <param name="times">In rising order. List the start and the end of any short pulse too, or a step may pass over it.</param>
    /// <exception cref="AnalysisException">The times fall, or the state cannot be followed to the last.</exception>
    public static double[][] Integrate(Func<double, double[], double[]> slope, double[] start, double[] times)
    {
        ArgumentNullException.ThrowIfNull(slope);
        ArgumentNullException.ThrowIfNull(times);
        RequireState(start);
        if (times.Length == 0)
        {
            throw new ArgumentException("There are no times; the first is that of the start.", nameof(times));
        }

        // Times may follow the variables, so this is a fault of the design.
        if (!Array.TrueForAll(times, double.IsFinite) || times.Zip(times.Skip(1)).Any(pair => pair.Second < pair.First))
        {
            throw new AnalysisException("The times are not finite and in rising order.");
        }

        var integrator = new Integrator(
            (time, state) => OfLength(start.Length, slope(time, [.. state]), nameof(slope)), times[0], start, start.Length);
        return Array.ConvertAll(times, integrator.StateAt);
    }

    private static void RequireState(double[] start)
    {
        ArgumentNullException.ThrowIfNull(start);
        if (start.Length > MostUnknowns)
        {
            throw new ArgumentException($"There are {start.Length} unknowns; the most is {MostUnknowns}.", nameof(start));
        }
    }

    /// <summary>A copy, since the function may hand out the same array each time.</summary>
    private static double[] OfLength(int length, double[]? values, string function) => values?.Length == length
        ? [.. values]
        : throw new ArgumentException($"It gave {values?.Length ?? 0} values for {length} unknowns.", function);
}
