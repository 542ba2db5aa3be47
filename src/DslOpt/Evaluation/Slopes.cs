namespace DslOpt.Evaluation;

/// <summary>Derivatives at one point, along the real variables, each per whole range of its coordinate.</summary>
internal sealed class Slopes(int variables, int rows)
{
    /// <summary>Of the cost or, if there are <see cref="Weights"/>, of the cost plus the weighted margins.</summary>
    public double[] Gradient { get; } = new double[variables];

    /// <summary>Of the margins, row by row. Empty if there are <see cref="Weights"/>.</summary>
    public double[] Jacobian { get; } = new double[variables * rows];

    /// <summary>One per margin. They spare a large problem its Jacobian.</summary>
    public double[]? Weights { get; init; }

    public double[] Point { get; set; } = [];

    public Span<double> Row(int row) => Jacobian.AsSpan(row * variables, variables);
}
