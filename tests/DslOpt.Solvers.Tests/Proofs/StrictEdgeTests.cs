using DslOpt.Automatic;
using DslOpt.Local;

namespace DslOpt.Solvers.Tests.Proofs;

/// <summary>A model whose relaxation is best all along the failing edge of a strict test.</summary>
public sealed partial class StrictEdgeTests
{
    [Fact]
    public void BranchingLeavesHalfOfTheEvaluationsToTheOtherSearches()
    {
        using var run = new SolveRun(new ReliefValve().AsProblem(), new(), CancellationToken.None);
        var problem = new LocalProblem(run.Search);
        problem.Starts.Survey();

        new BranchingStage(problem, restart: () => { }).Settles(new(Stage.BranchAndBound, Plan.Half));

        Assert.InRange((double)run.Search.Evaluations / run.Search.Budget, 0.5, 0.52);
    }

    /// <summary>The valve opens just above a pressure of 2.</summary>
    [Fact]
    public void TheyGetPastTheEdge() => Assert.Equal(4, new ReliefValve().Solve().Objective, 1e-6);

    [Problem]
    public partial class ReliefValve
    {
        [Variable(1, 2)] public int Stages { get; set; } = 1;
        [Variable(0, 4)] public double Pressure { get; set; }
        [Variable(0, 4)] public double Flow { get; set; }
        [Objective] public double Cost => (Stages * Pressure * Pressure) + Math.Pow(Flow - 1, 2);
        [Constraint] public bool Opens => Math.Min(Pressure, 2) < Pressure;
    }
}
