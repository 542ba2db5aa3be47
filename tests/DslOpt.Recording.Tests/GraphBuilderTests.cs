using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Recording.Tests;

public class GraphBuilderTests
{
    [Fact]
    public void EqualOperationsAreOneNodeHoweverManyUsersAnOperandHas()
    {
        var builder = new GraphBuilder(40);
        var first = Enumerable.Range(0, 39).Select(slot => builder.Add(slot, 39)).ToList();

        Assert.Equal(first, Enumerable.Range(0, 39).Select(slot => builder.Add(slot, 39)));
        Assert.Equal(39, first.Distinct().Count());
    }

    [Fact]
    public void AGraphKeepsOnlyWhatItsRootsNeed()
    {
        var builder = new GraphBuilder(2);
        builder.Call(MathFunction.Exp, 0);
        int[] roots = [builder.Lookup(1, [builder.Constant(7), builder.Square(0)])];

        var graph = builder.Build(roots);
        var values = new double[graph.Nodes.Length];
        graph.Evaluate([3, 1], values);

        Assert.Equal(9, values[roots[0]]);
        Assert.Equal(5, graph.Nodes.Length);
    }
}
