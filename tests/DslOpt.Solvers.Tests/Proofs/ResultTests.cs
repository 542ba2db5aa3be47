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

    /// <summary>At equilibrium the shares go as exp(−g), so the least free energy of one mole is −log Σ exp(−g).</summary>
    [Fact]
    public void TheFreeEnergyOfAMixtureIsProvedThoughAnAmountMayBe0()
    {
        var result = new Mixture().Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal(-Math.Log(Mixture.Potentials.Sum(g => Math.Exp(-g))), result.Objective, 1e-6);
    }

    /// <summary>The pressure needs an area of 10, and the friction grows with both radii, so the bore is the least.</summary>
    [Fact]
    public void ARingThatMayHaveNoWidthIsProved()
    {
        var result = new Collar().Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal((Math.Pow(1 + (10 / Math.PI), 1.5) - 1) / (10 / Math.PI), result.Objective, 1e-6);
    }

    [Problem]
    public partial class Mixture
    {
        public static readonly double[] Potentials = [-1, 0.5, -2, 1, 0, -0.3, 2, -1.2];

        [Variable(0, 5)] public double[] Moles { get; set; } = new double[8];
        [Objective] public double Energy => Moles.Select((n, i) => n * (Potentials[i] + Math.Log(n / Moles.Sum()))).Sum();
        [Constraint(EqualTo = 1)] public double Total => Moles.Sum();
    }

    [Problem]
    public partial class Collar
    {
        [Variable(1, 16)] public double Outer { get; set; }
        [Variable(1, 16)] public double Bore { get; set; }
        [Objective] public double Friction => (Math.Pow(Outer, 3) - Math.Pow(Bore, 3)) / ((Outer * Outer) - (Bore * Bore));
        [Constraint] public bool IsRing => Outer >= Bore;
        [Constraint(AtMost = 10)] public double Pressure => 100 / (Math.PI * ((Outer * Outer) - (Bore * Bore)));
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
