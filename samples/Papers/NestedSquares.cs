using DslOpt;

namespace Papers;

/// <summary>What the monkey paper's results for its F3 fit: the sum over i of x_1² + … + x_i², not the function that it prints.</summary>
[Problem]
internal sealed partial class NestedSquares
{
    [Variable(-100, 100)]
    public required double[] X { get; set; }

    [Objective]
    public double Value => X.Select((x, i) => (X.Length - i) * x * x).Sum();
}
