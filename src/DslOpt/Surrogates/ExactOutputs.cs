using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Surrogates;

/// <summary>The outputs of a partly recorded class that are formulas, with their slopes in the unit box.</summary>
internal sealed class ExactOutputs(Model model, RecordedModel recorded, UnitBox box, Output[] outputs)
{
    private readonly Adjoints adjoints = new(recorded.Graph);
    private readonly double[] point = new double[box.Dimension];
    private readonly double[] design = new double[model.Axes.Length];
    private readonly double[] gradient = new double[model.Axes.Length];
    private readonly bool hasCost = Array.TrueForAll(recorded.Objectives, node => node >= 0);

    public bool Has(int output) => output == 0 ? hasCost : outputs[output - 1].Node >= 0;

    public void MoveTo(double[] unit)
    {
        box.ToPoint(unit, point);
        model.Decode(point, design);
        adjoints.MoveTo(design);
    }

    /// <returns>The output's value.</returns>
    public double Take(int output, Span<double> slopes)
    {
        var (nodes, weights) = output == 0 ? (recorded.Objectives, model.Weights) : ([outputs[output - 1].Node], [1]);
        var value = 0.0;
        for (var k = 0; k < nodes.Length; k++)
        {
            value += weights[k] * adjoints.Values[nodes[k]];
        }

        if (slopes.IsEmpty)
        {
            return value;
        }

        for (var k = 0; k < nodes.Length; k++)
        {
            adjoints.Seed(nodes[k], weights[k]);
        }

        adjoints.TakeGradient(gradient);
        for (var j = 0; j < slopes.Length; j++)
        {
            var (axis, slot) = (box.Axes[j], model.FreeSlots[j]);
            slopes[j] = axis.IsDiscrete ? 0 : gradient[slot] * axis.StretchAt(design[slot]) * (axis.Upper - axis.Lower);
        }

        return value;
    }
}
