namespace DslOpt.Modelling;

/// <summary>What one evaluation notes for its report: by each member's name, the comparison that decided a bool of a black box.</summary>
internal sealed class Remarks : Dictionary<string, Comparison>
{
    /// <summary>By each member's name, the names of its rows, as in "[Brace 4]".</summary>
    public Dictionary<string, string[]> RowNames { get; } = [];

    /// <summary>By the name of each member that returned a grid, the number of its columns.</summary>
    public Dictionary<string, int> Widths { get; } = [];
}
