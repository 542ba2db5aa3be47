namespace DslOpt;

/// <summary>What becomes of a coordinate that a step took past a bound.</summary>
public enum BoundsHandling
{
    /// <summary>It is set to the bound.</summary>
    Clip,

    /// <summary>It goes halfway from where it was to the bound.</summary>
    Midpoint,

    /// <summary>It is mirrored in the bound.</summary>
    Reflect,

    /// <summary>It is drawn afresh between the bounds.</summary>
    Redraw,

    /// <summary>It is drawn afresh in the quarter of the range next to the bound.</summary>
    RedrawNearBound,
}
