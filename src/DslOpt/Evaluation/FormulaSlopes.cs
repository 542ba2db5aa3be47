using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>Gradients of weighted sums of the readings that are formulas: the objectives, then the parts of the constraints.</summary>
internal interface IFormulaSlopes
{
    /// <returns>False if only the general path can decide this design.</returns>
    bool MoveTo(double[] design);

    void Add(int reading, double weight);

    /// <summary>The derivative of the sum along each slot, valid until the next call. A new sum starts.</summary>
    ReadOnlySpan<double> TakeGradient();

    /// <summary>The same for one reading of a constraint, when all of them are wanted.</summary>
    ReadOnlySpan<double> GradientOf(int reading)
    {
        Add(reading, 1);
        return TakeGradient();
    }
}

internal sealed class CompiledSlopes(IProblem formulas, Model model) : IFormulaSlopes
{
    private readonly Traced[] inputs = new Traced[model.Axes.Length];
    private readonly Traced[] outputs = new Traced[model.FormulaReadings];
    private readonly Tape tape = new(model.Axes.Length);
    private Traced? sum;

    public bool MoveTo(double[] design)
    {
        tape.Begin(design, inputs);
        return formulas.Trace(inputs, outputs);
    }

    public void Add(int reading, double weight)
    {
        var term = weight == 1 ? outputs[reading] : weight * outputs[reading];
        sum = sum is { } earlier ? earlier + term : term;
    }

    public ReadOnlySpan<double> TakeGradient()
    {
        var gradient = tape.Gradient(sum ?? 0);
        sum = null;
        return gradient;
    }
}

internal sealed class RecordedSlopes(RecordedModel recorded, int[] realSlots) : IFormulaSlopes
{
    private readonly Adjoints adjoints = new(recorded.Graph);
    private readonly double[] gradient = new double[recorded.Graph.Inputs];
    private Jacobian? jacobian;

    public bool MoveTo(double[] design)
    {
        adjoints.MoveTo(design);
        jacobian?.Forget();
        return true;
    }

    public ReadOnlySpan<double> GradientOf(int reading)
    {
        jacobian ??= new(recorded.Graph, adjoints, Array.ConvertAll(recorded.Rows, row => row.Value), realSlots);
        return jacobian.RowOf(reading - recorded.Objectives.Length);
    }

    public void Add(int reading, double weight)
    {
        var row = reading - recorded.Objectives.Length;
        adjoints.Seed(row < 0 ? recorded.Objectives[reading] : recorded.Rows[row].Value, weight);
    }

    public ReadOnlySpan<double> TakeGradient()
    {
        adjoints.TakeGradient(gradient);
        return gradient;
    }
}
