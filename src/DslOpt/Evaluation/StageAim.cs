using DslOpt.Graphs;

namespace DslOpt.Evaluation;

/// <summary>A formula of the design and of a kept goal, which is minimised in the place of one of the objectives.</summary>
internal sealed class StageAim
{
    private readonly Func<GraphBuilder, int, int> build;
    private readonly Graph alone;
    private readonly int root;

    /// <param name="objective">The number of the one that it displaces.</param>
    /// <param name="slots">Those of a design.</param>
    /// <param name="build">Makes its node in a graph of the slots, given that of the first kept goal.</param>
    public StageAim(int objective, int slots, Func<GraphBuilder, int, int> build)
    {
        (Objective, this.build) = (objective, build);
        var builder = new GraphBuilder(slots + 1);
        int[] roots = [build(builder, slots)];
        (alone, root) = (builder.Build(roots), roots[0]);
    }

    public int Objective { get; }

    public int NodeIn(GraphBuilder graph, int goal) => build(graph, goal);

    public double ValueAt(double[] design, double goal)
    {
        var values = new double[alone.Nodes.Length];
        alone.Evaluate([.. design, goal], values);
        return values[root];
    }
}
