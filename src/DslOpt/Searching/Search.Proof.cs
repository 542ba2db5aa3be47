namespace DslOpt.Algorithms;

public sealed partial class Search
{
    internal ProofEffort ProofEffort { get; init; }

    /// <summary>The relative gap that counts as proved.</summary>
    internal double Gap { get; init; } = Finding.DefaultGap;

    internal bool UsesEngines { get; init; }

    internal bool HasStarts => starts is not null;

    /// <summary>What an attempt at a proof found, or null if none was made.</summary>
    internal Finding? Finding { get; set; }
}

/// <summary>What a proof established, whichever design the run ends with.</summary>
internal sealed record Finding
{
    public const double DefaultGap = 1e-6;

    /// <summary>No feasible design costs less. It is +∞ if none is feasible, and −∞ if nothing is known.</summary>
    public double Bound { get; init; } = double.NegativeInfinity;

    /// <summary>What the gap is measured on, at the best design that the proof knew.</summary>
    public GapScale Scale { get; init; }

    /// <summary>The share of their default tolerance that equalities were allowed, or null if it played no part.</summary>
    public double? ToleranceShare { get; init; }

    /// <summary>Why it went no further, as in "the time limit has passed".</summary>
    public string Obstacle { get; init; } = "";

    /// <summary>Constraints that no design within the bounds meets together.</summary>
    public IReadOnlyList<(int Constraint, int Element)> Conflict { get; init; } = [];

    /// <summary>The engine on whose word it rests, or null for our own.</summary>
    public string? Solver { get; init; }

    /// <summary>It leaves out designs whose int arithmetic overflows.</summary>
    public bool AssumesNoOverflow { get; init; }

    public bool IsInfeasible => double.IsPositiveInfinity(Bound);

    public bool Proves(double cost, double gap) => cost - Bound <= Scale.Times(gap);
}

/// <param name="Size">The relative gap is a share of this.</param>
/// <param name="Floor">No gap is narrower: the cost counts as 0 within this, or rounding hides as much.</param>
internal readonly record struct GapScale(double Size, double Floor)
{
    public double Times(double gap) => Math.Max(gap * Size, Floor);
}
