namespace DslOpt;

/// <summary>
/// Marks a readable property, or a method without parameters, as a rule that a design must keep. A <see cref="bool"/> must
/// be true. A number must be at most 0 unless limits are given, and NaN always fails. A sequence is one rule per element.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Method)]
public sealed class ConstraintAttribute : Attribute
{
    /// <summary>The least value allowed.</summary>
    public double AtLeast { get; set; } = double.NaN;

    /// <summary>The greatest value allowed.</summary>
    public double AtMost { get; set; } = double.NaN;

    /// <summary>The value required. Without a <see cref="Tolerance"/>, it is met as closely as arithmetic allows.</summary>
    public double EqualTo { get; set; } = double.NaN;

    /// <summary>The member that holds <see cref="AtLeast"/> when solving starts. A collection gives one limit per element.</summary>
    public string? AtLeastFrom { get; set; }

    /// <summary>The member that holds <see cref="AtMost"/> when solving starts. A collection gives one limit per element.</summary>
    public string? AtMostFrom { get; set; }

    /// <summary>The member that holds <see cref="EqualTo"/> when solving starts. A collection gives one value per element.</summary>
    public string? EqualToFrom { get; set; }

    /// <summary>When stated, how far any of the limits may be passed: a band that the solver may use.</summary>
    public double Tolerance { get; set; } = 1e-6;

    /// <summary>A label for reports.</summary>
    public string? Unit { get; set; }
}
