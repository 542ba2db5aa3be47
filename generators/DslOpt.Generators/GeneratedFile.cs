namespace DslOpt.Generators;

/// <summary>
/// All that leaves the reading of a class. It holds no symbol and compares by value, so an unrelated edit regenerates nothing.
/// </summary>
internal sealed record GeneratedFile(string Name, string Text);
