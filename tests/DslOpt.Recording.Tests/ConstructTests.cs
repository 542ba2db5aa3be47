using DslOpt.Recording.Tests.Constructs;

namespace DslOpt.Recording.Tests;

public partial class ConstructTests
{
    [Theory]
    [InlineData(typeof(Control))]
    [InlineData(typeof(Collections))]
    [InlineData(typeof(Rearranging))]
    [InlineData(typeof(Objects))]
    [InlineData(typeof(DataOnly))]
    public void TheGraphGivesWhatTheCodeDoes(Type model)
    {
        var problem = ((IProblem)Activator.CreateInstance(model)).AsProblem();

        Assert.True(problem.Snapshot.Recorded.IsComplete, Agreement.Reasons(problem));
        Agreement.Check(problem, designs: 300);
    }

    [Fact]
    public void BothReadersAgreeOnEveryModelThatBothRead()
    {
        var models = new[] { typeof(EngineeringDesign.PressureVessel).Assembly, typeof(Control).Assembly }
            .SelectMany(assembly => assembly.GetExportedTypes())
            .Where(type => typeof(IProblem).IsAssignableFrom(type) && type.GetConstructor([]) is not null);

        Assert.InRange(models.Count(type => Agreement.CheckBothReaders((IProblem)Activator.CreateInstance(type))), 7, int.MaxValue);
    }

    [Fact]
    public void ABlackBoxNamesItsCallItsLineAndTheCure() => Assert.Matches(
        @"^it calls File\.ReadAllText at ConstructTests\.cs:\d+, which .*; .* before solving",
        Assert.Single(new ReadsFile().AsProblem().Snapshot.Recorded.Unread).Reason);

    [Fact]
    public void AReadingThatIsOutOfTimeIsGivenUpAndNotKept()
    {
        var problem = new LongSum().AsProblem();

        var hurried = problem.Solve(new() { TimeLimit = TimeSpan.FromTicks(1) });

        Assert.False(hurried.Problem.Model.IsAllFormulas);
        Assert.True(problem.Model.IsAllFormulas);
    }

    [Fact]
    public void SkipLastRunsItsFilterAsLateAsTheFrameworkDoes()
    {
        var recorded = new LateFilter().AsProblem().Snapshot.Recorded;
        var values = new double[recorded.Graph.Nodes.Length];
        recorded.Graph.Evaluate([1], values);

        Assert.Empty(recorded.Unread);
        Assert.Equal(new LateFilter { N = 1 }.Cost(), values[recorded.Objectives[0]]);
    }

    [Fact]
    public void AHeavyIterationIsOneBlock()
    {
        var problem = new Relaxed(5).AsProblem();

        Assert.True(problem.Snapshot.Recorded is { IsComplete: true, Graph.Blocks: [{ IsLoop: true }] });
        Agreement.Check(problem);
    }

    [Problem]
    private sealed partial class Relaxed(int limits)
    {
        private double level;

        [Variable(0, 1)] public double X { get; set; }

        [Objective] public double Cost => level;

        [Constraint] public IEnumerable<double> Levels => Enumerable.Range(1, limits).Select(limit => level - limit);

        [Simulation]
        public void Settle()
        {
            level = X;
            for (var pass = 0; pass < 12 && Math.Abs(level - Math.Cos(level)) > 1e-12; pass++)
            {
                for (var step = 0; step < 2500; step++)
                {
                    level = Math.Cos(level);
                }
            }
        }
    }

    [Problem]
    private sealed partial class LateFilter
    {
        private readonly double[] knots = [-2, -0.5, 0, 1, 2.5];

        [Variable(-2, 3)] public int N { get; set; }

        [Objective]
        public double Cost()
        {
            var k = N;
            return knots.Where(_ => k < 2).SkipLast(1).Select(knot => knot + k++).Take(2).Sum();
        }
    }

    [Problem]
    private sealed partial class ReadsFile
    {
        [Variable(0, 1)] public double X { get; set; }

        [Objective] public double Cost => X * File.ReadAllText("price.txt").Length;
    }

    [Problem]
    private sealed partial class LongSum
    {
        private readonly List<int> terms = [.. Enumerable.Range(0, 5000)];

        [Variable(0, 1)] public double X { get; set; }

        [Objective] public double Cost => terms.Sum(term => term * X);
    }
}
