namespace DslOpt.Suites;

/// <summary>What the <c>[Problem]</c> classes of both suites share: a vector in a box, and one value.</summary>
internal abstract class Landscape
{
    public double[] Lower { get; set; } = [];

    public double[] Upper { get; set; } = [];

    [Variable(MinFrom = nameof(Lower), MaxFrom = nameof(Upper))]
    public double[] X { get; set; } = [];

    public abstract double Value { get; }
}
