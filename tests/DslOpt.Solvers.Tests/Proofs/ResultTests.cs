using DslOpt.Algorithms;
using EngineeringDesign;

namespace DslOpt.Solvers.Tests.Proofs;

/// <summary>What a result says of its proof.</summary>
public sealed partial class ResultTests
{
    /// <summary>The enclosures are IBEX's. The gear train's optimum comes from trying all its designs.</summary>
    [Theory]
    [InlineData(typeof(PressureVessel), 5885.3270, 5885.3330)]
    [InlineData(typeof(ThreeBarTruss), 263.89561, 263.89588)]
    [InlineData(typeof(WeldedBeam), 1.7248507, 1.7248525)]
    [InlineData(typeof(Spring), 0.01266522, 0.01266524)]
    [InlineData(typeof(SpeedReducer), 2994.4708, 2994.4739)]
    [InlineData(typeof(StockPlateVessel), 6059.7143, 6059.7144)]
    [InlineData(typeof(GearTrain), 2.70085e-12, 2.70086e-12)]
    public void EachSampleIsProvedWithDefaultOptions(Type sample, double lower, double upper)
    {
        var result = ((IProblem)Activator.CreateInstance(sample)).Solve();

        Assert.Equal((true, StopReason.Converged), (result.IsProvedOptimal, result.StopReason));
        Assert.InRange(result.Objective, lower, upper);
        Assert.InRange(result.Bound.Value, result.Objective * (1 - 1e-6), result.Objective);
    }

    [Fact]
    public void AFullProofAfterAPoorSearchFindsTheOptimumItself()
    {
        var result = new WeldedBeam().Solve(new() { Algorithm = new De(), MaxEvaluations = 4000, Proof = ProofEffort.Full });

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.InRange(result.Objective, 1.7248507, 1.7248525);
        Assert.InRange(result.Evaluations, 1, 4000);
    }

    [Fact]
    public void ANarrowWellIsFoundAndTheBoundHasTheObjectivesSign()
    {
        var result = new NarrowPeak().Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal(7.3, result.Best.X, 1e-3);
        Assert.InRange(result.Bound.Value, result.Objective, result.Objective * (1 + 1e-6));
    }

    [Fact]
    public void InfeasibilityIsProvedWithOnlyTheConstraintsThatConflict()
    {
        var result = new Apart().Solve();

        Assert.Equal((true, false, null), (result.IsProvedInfeasible, result.IsFeasible, result.Bound));
        Assert.Contains("meets Inside, Beyond together", result.Notes[^1]);
    }

    [Fact]
    public void ABlackBoxIsOnlyTheBestFoundAndNamesItsMember()
    {
        var result = new Timed().Solve();

        Assert.Equal((false, null), (result.IsProvedOptimal, result.Bound));
        Assert.StartsWith("Best found, not proved: Cost is a black box", result.Notes[^1]);
    }

    [Fact]
    public void AWiderGapClosesWithALooserBound()
    {
        var result = new Spring().Solve(new() { Gap = 0.1 });

        Assert.True(result.IsProvedOptimal);
        Assert.InRange(result.Bound.Value, 0.9 * result.Objective, 0.999 * result.Objective);
    }

    [Problem]
    private sealed partial class NarrowPeak
    {
        [Variable(0, 10)] public double X { get; set; }

        [Objective(Goal.Maximize)] public double Gain => Math.Exp(-Math.Pow(X - 2, 2)) + (2 * Math.Exp(-1e8 * Math.Pow(X - 7.3, 2)));
    }

    [Problem]
    private sealed partial class Apart
    {
        [Variable(-2, 2)] public double X { get; set; }
        [Variable(-2, 2)] public double Y { get; set; }

        [Objective] public double Cost => X;
        [Constraint] public bool Unrelated => X - Y <= 3;
        [Constraint(AtMost = 1)] public double Inside => (X * X) + (Y * Y);
        [Constraint(AtLeast = 1.42)] public double Beyond => X + Y;
    }

    [Problem]
    private sealed partial class Timed
    {
        [Variable(0, 2)] public double X { get; set; }

        [Objective] public double Cost => Environment.TickCount64 >= 0 ? 1 + Math.Pow(X - 1, 2) : 0;
    }
}
