namespace DslOpt;

/// <summary>
/// Marks a readable property, or a method without parameters, as a rule that a design must keep. A <see cref="bool"/> must
/// be true. A number must be at most 0 unless limits are given, and NaN always fails. An array is one rule per element.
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

    /// <summary>When stated, how far any of the limits may be passed: a band that the solver may use.</summary>
    public double Tolerance { get; set; } = 1e-6;

    /// <summary>A label for reports.</summary>
    public string? Unit { get; set; }
}
