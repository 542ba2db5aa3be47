namespace DslOpt.Interior;

/// <summary>Where a search converged, and what balances the slopes there.</summary>
/// <param name="Design">A value for every slot.</param>
/// <param name="Multipliers">Of each recorded row in cost + Σ multiplier·row.</param>
/// <param name="KinkShares">For the node of a maximum or a minimum that became rows, the share that its first operand carries.</param>
/// <param name="Norms">For the node of a norm that got a variable, that variable's value.</param>
internal sealed record StationaryPoint(
    double[] Design, double[] Multipliers, Dictionary<int, double> KinkShares, Dictionary<int, double> Norms);
