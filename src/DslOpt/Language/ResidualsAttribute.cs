namespace DslOpt;

/// <summary>
/// Marks a readable property, or a method without parameters, that returns a sequence of numbers: the model less the measurement at
/// each point. The objective is the sum of their squares, and the result has the statistics of the fit.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Method)]
public sealed class ResidualsAttribute : Attribute
{
    /// <summary>What each residual adds to the objective.</summary>
    public Loss Loss { get; set; }

    /// <summary>For a robust loss, the size beyond which a residual counts as an outlier. It is in the residuals' unit.</summary>
    public double Scale { get; set; } = 1;

    /// <summary>The factor on its sum, if there are other residuals or objectives.</summary>
    public double Weight { get; set; } = 1;

    /// <inheritdoc cref="ObjectiveAttribute.Priority"/>
    public int Priority { get; set; }

    /// <summary>That of each residual, for reports.</summary>
    public string? Unit { get; set; }
}

/// <summary>What a residual r adds to the objective, given the scale s. Each is r² for a small one.</summary>
public enum Loss
{
    /// <summary>r².</summary>
    Squares,

    /// <summary>r² up to s, and 2·s·|r| − s² beyond. An outlier pulls no harder than a residual of s.</summary>
    Huber,

    /// <summary>s²·ln(1 + r²/s²). A far outlier hardly pulls at all, but the fit may have more local optima.</summary>
    Cauchy,
}
