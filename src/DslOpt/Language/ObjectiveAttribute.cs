namespace DslOpt;

/// <summary>Marks a readable property, or a method without parameters, as a value to minimise or maximise.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Method)]
public sealed class ObjectiveAttribute(Goal goal = Goal.Minimize) : Attribute
{
    /// <summary>Whether less or more is better.</summary>
    public Goal Goal { get; } = goal;

    /// <summary>Its weight among several objectives. <c>Solve</c> minimises the weighted sum, a maximised term counted negative.</summary>
    public double Weight { get; set; } = double.NaN;

    /// <summary>
    /// Its place among goals that are met in order, the lowest number first. A later goal never costs an earlier one more than the gap.
    /// Objectives of equal priority are weighted. Give it to every objective or to none.
    /// </summary>
    public int Priority { get; set; }

    /// <summary>A label for reports.</summary>
    public string? Unit { get; set; }
}

/// <summary>The direction in which an objective improves.</summary>
public enum Goal
{
    /// <summary>Less is better.</summary>
    Minimize,

    /// <summary>More is better.</summary>
    Maximize,
}
