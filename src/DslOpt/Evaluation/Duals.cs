namespace DslOpt.Evaluation;

/// <summary>What each limit costs at an optimum. 0 marks one that is not active, and NaN one whose load others could share.</summary>
/// <param name="Point">The optimum.</param>
/// <param name="OfMargins">The multiplier of each margin.</param>
/// <param name="OfSlots">The slope of the Lagrangian along each slot of the design, which its bound holds.</param>
internal sealed record Duals(double[] Point, double[] OfMargins, double[] OfSlots);
