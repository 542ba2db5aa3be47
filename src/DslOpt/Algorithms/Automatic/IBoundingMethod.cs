using DslOpt.Algorithms;

namespace DslOpt.Automatic;

/// <summary>A stage that can bound the cost. The run reports the strongest finding of all that it used.</summary>
internal interface IBoundingMethod
{
    /// <summary>Its bound already shows the best design to be within the gap.</summary>
    bool IsProved { get; }

    /// <summary>Spends any last effort.</summary>
    /// <returns>Null if it has nothing to say.</returns>
    Finding? Conclude();
}
