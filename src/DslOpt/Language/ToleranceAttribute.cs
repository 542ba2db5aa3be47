namespace DslOpt;

/// <summary>
/// On a variable or a parameter: the constraints must hold for every value within plus or minus this. Each element of an array varies
/// by itself. Bounds and objectives apply to the nominal value.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field)]
public sealed class ToleranceAttribute : Attribute
{
    /// <summary>A tolerance that <see cref="Percent"/> gives.</summary>
    public ToleranceAttribute()
    {
    }

    /// <summary>A tolerance in the member's own unit.</summary>
    public ToleranceAttribute(double amount) => Amount = amount;

    /// <summary>The tolerance in the member's own unit, or NaN.</summary>
    public double Amount { get; } = double.NaN;

    /// <summary>The tolerance in percent of the nominal value, or NaN.</summary>
    public double Percent { get; set; } = double.NaN;
}
