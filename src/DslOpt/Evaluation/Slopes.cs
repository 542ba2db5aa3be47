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

    /// <summary>A copy with the variables in other units.</summary>
    public Slopes Rescaled(double[] oldUnits, double[] newUnits)
    {
        var copy = new Slopes(variables, rows) { Point = Point };
        for (var k = 0; k < variables; k++)
        {
            var factor = newUnits[k] / oldUnits[k];
            copy.Gradient[k] = factor * Gradient[k];
            for (var i = 0; i < rows; i++)
            {
                copy.Row(i)[k] = factor * Row(i)[k];
            }
        }

        return copy;
    }
}
