using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>One number of a design: a slot, a constant, or the double that an operation computes from earlier columns.</summary>
internal sealed class Column
{
    /// <summary>Null for a slot or a constant.</summary>
    public Term? Definition { get; set; }

    /// <summary>The allowed values of a discrete slot.</summary>
    public Grid? Grid { get; init; }

    /// <summary>For a slot that picks a row or a category, the column of each of its values.</summary>
    public int[]? Levels { get; set; }

    /// <summary>Its only zero is +0, as a slot's is taken to be, so a quotient by it has a known sign.</summary>
    public bool HasNoMinusZero { get; set; }

    public bool IsSlot { get; init; }

    public bool IsWhole { get; set; }

    /// <summary>Known only for a column that is a node's own operation.</summary>
    public bool DependsOnReals { get; set; }

    /// <summary>A requirement limits it directly.</summary>
    public bool IsRequired { get; set; }

    public bool IsDiscrete => IsWhole || Grid is not null;

    /// <summary>An open range may mean a value that is truly infinite, as 1/0 is, of which no linear row can speak.</summary>
    public bool MayBeInfinite { get; set; }

    /// <summary>A node of the graph that has exactly its value, or -1.</summary>
    public int Node { get; set; } = -1;

    /// <summary>A member that needs it, for messages.</summary>
    public string Member { get; init; } = "";

    /// <summary>The terms that it is an operand or the result of.</summary>
    public List<Term> Terms { get; } = [];

    public Switch? Switch { get; set; }

    public bool IsOperand => Terms.Count > (Definition is null ? 0 : 1);
}

/// <summary>When the column <paramref name="Binary"/> is <paramref name="Off"/>, another is pinned to <paramref name="WhenOff"/>.</summary>
internal sealed record Switch(int Binary, int Off, Interval WhenOff);
