namespace DslOpt;

/// <summary>Marks a writable property or field as a value that the solver chooses.</summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field)]
public sealed class VariableAttribute : Attribute
{
    /// <summary>A choice (<see cref="bool"/> or an enum), a catalogue, or a variable whose bounds come from members.</summary>
    public VariableAttribute()
    {
    }

    /// <summary>A variable between two bounds, both included. Equal bounds fix it, and an infinite one leaves that side open.</summary>
    public VariableAttribute(double min, double max) => (Min, Max) = (min, max);

    /// <summary>The lower bound, or NaN if none was given. With it alone, the upper side is open.</summary>
    public double Min { get; set; } = double.NaN;

    /// <summary>The upper bound, or NaN if none was given. With it alone, the lower side is open.</summary>
    public double Max { get; set; } = double.NaN;

    /// <summary>Allows only <c>Min + k·Step</c>, never past <see cref="Max"/>.</summary>
    public double Step { get; set; }

    /// <summary>The scale on which the range is searched.</summary>
    public Scale Scale { get; set; }

    /// <summary>A catalogue: the variable takes one of these values, exactly as written.</summary>
    public double[]? Values { get; set; }

    /// <summary>The length of an array variable. Without it, the length that the instance's array has.</summary>
    public int Count { get; set; }

    /// <summary>The member that holds the lower bound when solving starts. An array gives one bound per element.</summary>
    public string? MinFrom { get; set; }

    /// <summary>The member that holds the upper bound when solving starts. An array gives one bound per element.</summary>
    public string? MaxFrom { get; set; }

    /// <summary>The member that holds a catalogue when solving starts: a list or an array, of which the variable takes one row.</summary>
    public string? From { get; set; }

    /// <summary>An array of whole numbers holds each of 0 to its length − 1 once.</summary>
    public bool Permutation { get; set; }

    /// <summary>A label for reports.</summary>
    public string? Unit { get; set; }
}

/// <summary>How a variable's range is searched.</summary>
public enum Scale
{
    /// <summary>Equal differences are equally likely.</summary>
    Linear,

    /// <summary>Equal ratios are equally likely. The lower bound must be above zero.</summary>
    Log,
}
