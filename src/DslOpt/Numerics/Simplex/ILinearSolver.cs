namespace DslOpt.Simplex;

/// <summary>The bounds and the rows of a linear program, which its owner changes between solves.</summary>
internal sealed record LinearProgram(double[] Lower, double[] Upper, List<LinearRow> Rows);

/// <summary>What a solve came to. It holds until the next one.</summary>
/// <param name="Bound">A safe lower bound on the cost, which is infinite if no point meets the rows.</param>
/// <param name="Point">Where it ended.</param>
/// <param name="IsFeasible">That meets every row.</param>
/// <param name="Certificate">What the bound rests on. Nothing else of a solver is believed.</param>
internal readonly record struct LinearSolution(double Bound, double[] Point, bool IsFeasible, Certificate Certificate);

/// <summary>Solves a <see cref="LinearProgram"/> again and again as it changes a little, as a relaxation does.</summary>
internal interface ILinearSolver
{
    /// <summary>The work done, in steps of about a nanosecond.</summary>
    long Steps { get; }

    /// <summary>Takes note of one row that was added or, without one, of any changes.</summary>
    void Refresh(LinearRow? added = null);

    /// <param name="row">What to minimise, or null for any point that meets the rows.</param>
    /// <param name="precision">How much of the bound may be given up to break ties.</param>
    void Aim(LinearRow? row, double precision);

    /// <param name="enough">It may stop at a bound above this.</param>
    /// <param name="mostSteps">It stops after about this much work.</param>
    LinearSolution Solve(double enough, long mostSteps);

    Basis Save();

    /// <summary>Starts from a basis, or from none. <see cref="Aim"/> must follow.</summary>
    void Restore(Basis? basis);
}
