using System.Runtime.InteropServices;
using DslOpt;
using static System.Math;

namespace Quality;

/// <summary>
/// NLopt's COBYLA on a black box: in the unit box, from random starts until the budget ends, with discrete variables rounded.
/// </summary>
internal sealed class Cobyla(BlackBox box, int budget)
{
    private const string Library = "libnlopt.so.0";
    private const int Algorithm = 25;
    private const double FirstStep = 0.25;

    /// <summary>It approaches its limits from outside, so it is allowed what our own designs are not.</summary>
    private const double AllowedViolation = 1e-6;

    private readonly int reals = box.Reals.Length - 1;
    private readonly int size = box.Reals.Length + box.Levels.Length - 2;
    private double[] last = [];
    private int evaluations;
    private (double Seen, double True) best = (double.PositiveInfinity, double.PositiveInfinity);

    [UnmanagedFunctionPointer(CallingConvention.Cdecl)]
    private delegate double Function(int size, nint point, nint gradient, nint data);

    public static bool IsInstalled => NativeLibrary.TryLoad(Library, out _);

    /// <returns>The true cost of the feasible design that looked best, or infinity.</returns>
    public double Run(int seed)
    {
        var random = new Random(seed);
        while (evaluations < budget)
        {
            Descend([.. Enumerable.Range(0, size).Select(_ => random.NextDouble())]);
        }

        return best.True;
    }

    private static double Finite(double value) => double.IsFinite(value) ? value : 1e30;

    private static void Require(int status) => ArgumentOutOfRangeException.ThrowIfNegative(status);

    [DllImport(Library, EntryPoint = "nlopt_create")]
    private static extern nint Create(int algorithm, int size);

    [DllImport(Library, EntryPoint = "nlopt_destroy")]
    private static extern void Destroy(nint solver);

    [DllImport(Library, EntryPoint = "nlopt_set_min_objective")]
    private static extern int SetObjective(nint solver, Function function, nint data);

    [DllImport(Library, EntryPoint = "nlopt_add_inequality_constraint")]
    private static extern int AddAtMostZero(nint solver, Function function, nint data, double tolerance);

    [DllImport(Library, EntryPoint = "nlopt_set_lower_bounds1")]
    private static extern int SetLower(nint solver, double bound);

    [DllImport(Library, EntryPoint = "nlopt_set_upper_bounds1")]
    private static extern int SetUpper(nint solver, double bound);

    [DllImport(Library, EntryPoint = "nlopt_set_initial_step1")]
    private static extern int SetFirstStep(nint solver, double step);

    [DllImport(Library, EntryPoint = "nlopt_set_xtol_abs1")]
    private static extern int SetLastStep(nint solver, double step);

    [DllImport(Library, EntryPoint = "nlopt_set_maxeval")]
    private static extern int SetBudget(nint solver, int evaluations);

    [DllImport(Library, EntryPoint = "nlopt_set_maxtime")]
    private static extern int SetSeconds(nint solver, double seconds);

    [DllImport(Library, EntryPoint = "nlopt_optimize")]
    private static extern int Optimise(nint solver, [In, Out] double[] point, out double cost);

    private void Descend(double[] start)
    {
        Evaluate(start);
        var (margins, residuals) = (box.Margins.Length, box.Residuals.Length);
        var solver = Create(Algorithm, size);
        Function cost = (_, point, _, _) => Finite(At(point).Cost);
        Function excess = (_, point, _, row) => Finite(row < margins
            ? -At(point).Margins[row]
            : Case.Tolerance * (((row - margins) % 2 == 0 ? 1 : -1) * At(point).Residuals[(row - margins) / 2] - 1));
        Require(SetObjective(solver, cost, 0));
        for (var row = 0; row < margins + (2 * residuals); row++)
        {
            Require(AddAtMostZero(solver, excess, row, 0));
        }

        Array.ForEach([SetLower(solver, 0), SetUpper(solver, 1), SetFirstStep(solver, FirstStep), SetLastStep(solver, 1e-6)], Require);
        Array.ForEach([SetBudget(solver, budget - evaluations + 1), SetSeconds(solver, 5)], Require);

        // A run that ends in rounding has still evaluated its designs.
        _ = Optimise(solver, start, out _);
        Destroy(solver);
        GC.KeepAlive((cost, excess));
    }

    private BlackBox At(nint point)
    {
        var unit = new double[size];
        Marshal.Copy(point, unit, 0, size);
        Evaluate(unit);
        return box;
    }

    private void Evaluate(double[] unit)
    {
        if (unit.SequenceEqual(last))
        {
            return;
        }

        last = [.. unit];
        var (lowest, highest, levels) = box.Bounds;
        for (var j = 0; j < size; j++)
        {
            var share = double.IsNaN(unit[j]) ? 0 : Clamp(unit[j], 0, 1);
            if (j < reals)
            {
                box.Reals[j] = lowest[j] + (share * (highest[j] - lowest[j]));
            }
            else
            {
                box.Levels[j - reals] = (int)Round(share * levels[j - reals]);
            }
        }

        box.Run();
        if (evaluations++ < budget && box.TrueViolation <= AllowedViolation && box.Cost < best.Seen)
        {
            best = (box.Cost, box.TrueCost);
        }
    }
}
