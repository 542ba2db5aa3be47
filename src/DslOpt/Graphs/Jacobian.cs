namespace DslOpt.Graphs;

/// <summary>
/// The gradients of many nodes of a graph. It takes them one by one in reverse mode until that has cost more than forward mode would,
/// and from then on all at once, with one direction for each set of inputs that share no row. For one thread.
/// </summary>
/// <param name="graph">The graph.</param>
/// <param name="at">Its values.</param>
/// <param name="roots">The nodes.</param>
/// <param name="inputs">The inputs whose slopes are wanted.</param>
internal sealed class Jacobian(Graph graph, Adjoints at, int[] roots, int[] inputs)
{
    /// <summary>A node of a forward sweep takes about as long as so many of a reverse one.</summary>
    private const int WorkOfForwardNode = 2;

    private readonly double[] gradient = new double[graph.Inputs];
    private Colouring? colouring;
    private Tangents? tangents;
    private double[][]? changes;
    private long reverseWork;

    public bool IsForward => tangents is not null;

    /// <summary>Call it after the values have moved.</summary>
    public void Forget() => (changes, reverseWork) = (null, 0);

    /// <summary>The derivative of a root along each input, valid until the next call.</summary>
    public ReadOnlySpan<double> RowOf(int row)
    {
        if (!IsForward && reverseWork > ForwardWork(directions: 1))
        {
            colouring ??= new Colouring(graph, roots, inputs);
            tangents = reverseWork > ForwardWork(colouring.Directions.Length) ? new Tangents(graph, roots) : null;
        }

        if (tangents is null)
        {
            var before = at.WorkDone;
            at.Seed(roots[row], 1);
            at.TakeGradient(gradient);
            reverseWork += at.WorkDone - before;
            return gradient;
        }

        changes ??= tangents.Along(at, colouring!.Directions);
        for (var k = 0; k < inputs.Length; k++)
        {
            gradient[inputs[k]] = colouring!.Touches(row, k) ? changes[colouring.ColourOf[k]][row] : 0;
        }

        return gradient;
    }

    private long ForwardWork(int directions)
    {
        var work = (long)WorkOfForwardNode * graph.Nodes.Length * (1 + ((directions - 1) / Tangents.Width));
        foreach (var block in graph.Blocks)
        {
            work += directions * block.ForwardWork;
        }

        return work;
    }
}
