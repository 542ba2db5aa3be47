using DslOpt.Graphs;
using MathNet.Numerics.RootFinding;

namespace DslOpt.Solvers.Tests;

public partial class BlockTests
{
    public static TheoryData<string> Kinds => [.. Analyses.Kinds.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void ValuesMatchTheClassAndSlopesItsCentralDifferences(string kind)
    {
        for (var seed = 0; seed < 3; seed++)
        {
            var (model, random) = (new Analyses(kind, seed), new Random(seed));
            var recorded = model.AsProblem().Snapshot.Recorded;
            Assert.True(recorded.IsComplete, string.Join("\n", recorded.Unread));
            Assert.True(recorded.Graph.HasBlocks);

            double[] design = [.. Enumerable.Range(0, 3).Select(_ => 1.1 + (0.8 * random.NextDouble()))];
            double[] At(int slot, double by) =>
                (model.P = [.. design.Select((value, k) => k == slot ? value + by : value)]) is { } ? model.Results : [];
            var adjoints = new Adjoints(recorded.Graph);
            adjoints.MoveTo(design);
            int[] roots = [.. recorded.Rows.Where(row => row.IsPresentIn(adjoints.Values)).Select(row => row.Value)];
            var forward = new Tangents(recorded.Graph, roots).Along(adjoints, [[1, 0, 0], [0, 1, 0], [0, 0, 1]]);
            var (values, gradient) = (At(0, 0), new double[3]);
            double[][] central =
                [.. Enumerable.Range(0, 3).Select(slot => At(slot, 1e-4).Zip(At(slot, -1e-4), (a, b) => (a - b) / 2e-4).ToArray())];
            Assert.Equal(values.Length, roots.Length);
            var tolerance = 1e-4 * central.Max(column => column.Max(Math.Abs));
            foreach (var (row, root) in roots.Index())
            {
                adjoints.Seed(root, 1);
                adjoints.TakeGradient(gradient);
                Assert.Equal(values[row], adjoints.Values[root], 1e-12 * (1 + Math.Abs(values[row])));
                Assert.All([0, 1, 2], slot => Assert.Equal(central[slot][row], gradient[slot], tolerance));
                Assert.All([0, 1, 2], slot => Assert.Equal(central[slot][row], forward[slot][row], tolerance));
            }
        }
    }

    [Fact]
    public void ForwardModeWithColoursGivesTheRowsOfReverseMode()
    {
        const int Groups = 40, RowsOfGroup = 30;
        var builder = new GraphBuilder(2 * Groups);
        int Deep(int group) => Enumerable.Range(0, 200).Aggregate(
            2 * group, (node, _) => builder.Add(builder.Call(CompilerServices.MathFunction.Sin, node), (2 * group) + 1));
        int[] roots =
            [.. Enumerable.Range(0, Groups * RowsOfGroup).Select(row => builder.Multiply(Deep(row % Groups), builder.Constant(row + 2)))];
        var (graph, random) = (builder.Build(roots), new Random(1));
        var (adjoints, gradient, inputs) = (new Adjoints(graph), new double[graph.Inputs], Enumerable.Range(0, graph.Inputs).ToArray());
        adjoints.MoveTo([.. inputs.Select(_ => random.NextDouble())]);

        var jacobian = new Jacobian(graph, adjoints, roots, inputs);

        foreach (var (row, root) in roots.Index())
        {
            adjoints.Seed(root, 1);
            adjoints.TakeGradient(gradient);
            Assert.All(jacobian.RowOf(row).ToArray().Zip(gradient), pair => Assert.Equal(pair.Second, pair.First, 1e-9 * (row + 2)));
        }

        Assert.True(jacobian.IsForward);
        Assert.Equal(2, new Colouring(graph, roots, inputs).Directions.Length);
    }

    /// <summary>The value is from the optimality criteria method in SciPy.</summary>
    [Fact]
    public void TheSheetReachesItsKnownCompliance()
    {
        var result = new Structures.Sheet().Solve();

        Assert.Equal(64.9277, result.Objective, 1e-3);
        Assert.InRange(result.Evaluations, 1, 1000);
        Assert.Contains("Compliance solves a linear system, which a proof cannot bound", string.Join(' ', result.Notes));
    }

    [Fact]
    public void MovingAsymptotesMeetAnEqualityAndPriceIt()
    {
        var stretch = Math.Pow(Enumerable.Range(1, 400).Sum(force => Math.Sqrt(force)), 2) / 300;

        var result = new Springs(400).Solve();

        Assert.True(result.IsFeasible);
        Assert.Equal(stretch, result.Objective, 1e-6 * stretch);
        Assert.Equal(stretch / 300, Math.Abs(result.Constraints[0].ShadowPrice.Value), 1e-3 * stretch / 300);
    }

    [Fact]
    public void EigenvaluesThatMeetNeitherStallTheSearchNorGiveAWrongPrice()
    {
        var result = new Bimodal().Solve();

        Assert.Equal(6.5, result.Objective, 1e-5);
        Assert.Equal(2, Math.Abs(result.Constraints[0].ShadowPrice ?? 2), 1e-3);
    }

    [Fact]
    public void ALoopThatStepsIsSeenToJump()
    {
        var best = Enumerable.Range(0, 14_000).Max(k => new Projectile { Angle = 0.1 + (k * 1e-4) }.Range);

        Assert.True(new Projectile().AsProblem().Model.Has(CompilerServices.ModelTraits.Piecewise));
        Assert.False(new Analyses("loop on arrays", 0).AsProblem().Model.Has(CompilerServices.ModelTraits.Piecewise));
        Assert.False(new Analyses("loop", 0).AsProblem().Model.Has(CompilerServices.ModelTraits.Piecewise));
        Assert.InRange(new Projectile().Solve().Objective, best * (1 - 1e-4), best * (1 + 1e-4));
    }

    [Fact]
    public void TolerancesWorkThroughARoot() => Assert.Equal(11.0 / 4, new TolerantRoot().Solve().Objective, 1e-4);

    [Fact]
    public void AnExportNamesTheAnalysis() => Assert.Contains(
        "Lowest finds eigenvalues",
        Assert.Throws<NotSupportedException>(() => new Bimodal().Export(Path.Combine(Path.GetTempPath(), "bimodal.nl"))).Message);

    [Fact]
    public void WhereMathNetGivesUpTheDesignIsInfeasible() => Assert.Equal(2.25, new Unbracketed().Solve().Best.Level, 1e-5);

    [Fact]
    public void AFunctionThatRemembersItsCallsIsABlackBox() =>
        Assert.Contains("keeps a value between the calls", Assert.Single(new Remembering().AsProblem().Snapshot.Recorded.Unread).Reason);

    [Problem]
    public partial class Unbracketed
    {
        [Variable(-3, 4)] public double Level { get; set; }
        [Objective] public double Miss => Math.Pow(Brent.FindRoot(x => (x * x) - Level, 0, 10) - 1.5, 2);
    }

    [Problem]
    public partial class Remembering
    {
        [Variable(1, 4)] public double Level { get; set; }

        [Objective]
        public double Last
        {
            get
            {
                var last = 0.0;
                return Equations.Root(x => (last = x * x) - Level, 0, 10) + last;
            }
        }
    }
}
