namespace DslOpt;

/// <summary>
/// On a settable number, or a collection of them: its value comes from an experiment, through ask and tell. It may be an objective or a
/// constraint too, and other members may compute with it.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field)]
public sealed class MeasuredAttribute : Attribute
{
    /// <summary>The unit that it is told in. When null, that of the objective or constraint on the same member.</summary>
    public string? Unit { get; set; }
}
