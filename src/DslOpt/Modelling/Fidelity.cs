namespace DslOpt.Modelling;

/// <summary>How closely a graph's values follow those of the class's own members, from the closest on.</summary>
internal enum Fidelity
{
    /// <summary>It takes the very same steps.</summary>
    Exact,

    /// <summary>The class rounds once where the graph takes several steps, as in Hypot. Intervals of those steps hold its value.</summary>
    Enclosed,

    /// <summary>The class takes other steps, with the precision of a double or more.</summary>
    Double,

    /// <summary>The class takes other steps, with the precision of a float.</summary>
    Single,
}
