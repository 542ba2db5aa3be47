using DslOpt.Graphs;

namespace DslOpt.Blocks;

/// <summary>A function of the user's that a block calls.</summary>
/// <param name="Graph">Its inputs are the arguments, and then the values that it takes from outside.</param>
/// <param name="Arguments">How many it has.</param>
/// <param name="Results">Their nodes.</param>
/// <param name="Fault">The truth that it throws.</param>
internal sealed record Body(Graph Graph, int Arguments, int[] Results, int Fault)
{
    public int Captured => Graph.Inputs - Arguments;

    public bool MayJump => Graph.MayJump(Results);
}

/// <summary>A body with the values that it takes from outside. For one thread.</summary>
internal sealed class BoundBody(Body body, ReadOnlySpan<double> captured)
{
    private readonly double[] inputs = [.. new double[body.Arguments], .. captured[..body.Captured]];
    private readonly Adjoints adjoints = new(body.Graph);
    private Tangents? tangents;
    private int calls;

    public bool HasThrown => adjoints.Values[body.Fault] != 0;

    public double this[int result] => adjoints.Values[body.Results[result]];

    public void MoveTo(ReadOnlySpan<double> arguments)
    {
        Interruption.Poll(calls++);
        arguments.CopyTo(inputs);
        adjoints.MoveTo(inputs);
    }

    /// <exception cref="AnalysisException">The user's function throws here.</exception>
    public double[] Call(ReadOnlySpan<double> arguments)
    {
        MoveTo(arguments);
        var results = HasThrown ? throw new AnalysisException("The function threw.") : new double[body.Results.Length];
        for (var k = 0; k < results.Length; k++)
        {
            results[k] = this[k];
        }

        return results;
    }

    /// <summary>The changes of the results at the last arguments, for several changes of all inputs.</summary>
    public double[][] Along(double[][] directions) => (tangents ??= new(body.Graph, body.Results)).Along(adjoints, directions);

    /// <summary>The gradient of a weighted sum of the first results there, along all inputs.</summary>
    public double[] GradientOf(ReadOnlySpan<double> weights)
    {
        for (var k = 0; k < weights.Length; k++)
        {
            adjoints.Seed(body.Results[k], weights[k]);
        }

        var gradient = new double[inputs.Length];
        adjoints.TakeGradient(gradient);
        return gradient;
    }
}
