namespace DslOpt.Algorithms;

/// <summary>What an algorithm learns of a candidate. Compare two with <see cref="Search.IsBetter(Outcome, Outcome)"/>.</summary>
/// <param name="Cost">The value to minimise. Never NaN.</param>
/// <param name="Violation">The sum of the amounts by which constraints fail; 0 is feasible. Never NaN.</param>
public readonly record struct Outcome(double Cost, double Violation)
{
    /// <summary>
    /// Ranks behind all others: a value that is not finite, a failure, a death penalty, or a candidate past the end of the run.
    /// </summary>
    public static Outcome Worst => new(double.PositiveInfinity, double.PositiveInfinity);

    /// <summary>Whether every constraint holds.</summary>
    public bool IsFeasible => Violation == 0;

    internal bool IsFinite => Cost < double.PositiveInfinity;

    /// <summary>Feasibility first, whatever the run's handling.</summary>
    internal bool Beats(Outcome other) => Violation < other.Violation || (Violation == other.Violation && Cost < other.Cost);
}
