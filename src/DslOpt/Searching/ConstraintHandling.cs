namespace DslOpt;

/// <summary>How designs that break a constraint rank.</summary>
public enum ConstraintHandling
{
    /// <summary>All infeasible designs tie behind every feasible one.</summary>
    DeathPenalty,

    /// <summary>Feasible designs come first, then the others by their total violation.</summary>
    FeasibilityFirst,

    /// <summary>
    /// As <see cref="FeasibilityFirst"/>, but a violation below a level counts as none. The level falls to 0 in the
    /// first fifth of the budget.
    /// </summary>
    Epsilon,
}
