namespace DslOpt;

/// <summary>
/// Marks an object, or a list or array of objects, whose own variables, constraints and parts join the problem. Its class needs no
/// attribute. An object that is reached twice is one part.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field)]
public sealed class PartAttribute : Attribute;
