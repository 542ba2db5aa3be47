namespace DslOpt;

/// <summary>
/// The unit of a parameter, a constant, a helper or a catalogue's column, as <c>Unit</c> is of a variable. The editor warns where
/// units do not agree. A text that it does not know as a unit is only a label.
/// </summary>
/// <param name="symbol">As an engineer types it, such as "MPa" or "W/(m K)". "1" is a pure number.</param>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Method | AttributeTargets.Parameter)]
public sealed class UnitAttribute(string symbol) : Attribute
{
    /// <summary>The unit as it was typed.</summary>
    public string Symbol { get; } = symbol;
}
