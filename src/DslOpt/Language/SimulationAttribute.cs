namespace DslOpt;

/// <summary>
/// Marks a method that runs once per candidate, before the objectives and constraints read what it stored. It returns
/// <see langword="void"/> or a <see cref="Task"/> and may take a <see cref="CancellationToken"/>.
/// </summary>
[AttributeUsage(AttributeTargets.Method)]
public sealed class SimulationAttribute : Attribute;
