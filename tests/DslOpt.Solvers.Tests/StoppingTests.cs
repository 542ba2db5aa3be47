namespace DslOpt.Solvers.Tests;

public partial class StoppingTests
{
    private static IEnumerable<Result> Seeds(IProblem design, int count) =>
        Enumerable.Range(0, count).Select(seed => design.Solve(new() { Seed = seed, Proof = ProofEffort.Off }));

    [Fact]
    public void AFitLeavesThePlateauThatFillsMostOfItsBox() =>
        Assert.All(Seeds(new SaturationFit(), 20), result => Assert.Equal(0.041964316, result.Objective, 1e-8));

    [Fact]
    public void ADecayIsFittedThoughItsRateIsTinyBesideItsRange() =>
        Assert.All(Seeds(new DecayFit(), 10), result => Assert.InRange(result.Objective, 0, 1e-10));

    [Fact]
    public void AFitOfExactDataThroughAnIntegrationEndsByItself()
    {
        var result = new Cooling().Solve();

        Assert.Equal(StopReason.Converged, result.StopReason);
        Assert.Equal(0.3, result.Best.Rate, 1e-8);
    }

    /// <summary>The least free energy of an ideal mixture is −log Σ exp(−energy).</summary>
    [Fact]
    public void AnAmountLeavesTheZeroAtWhichItsLogarithmIsGuarded() => Assert.All(Enumerable.Range(0, 10), seed => Assert.Equal(
        -Math.Log(Mixture.Energies.Sum(energy => Math.Exp(-energy))),
        new Mixture().Solve(new() { Seed = seed, Algorithm = Algorithm.Parse("sqp") }).Objective,
        1e-7));

    [Fact]
    public void AVariableThatIsBestAtZeroDoesNotPreventAgreement() => Assert.All(Seeds(new GoldsteinPrice(), 5), result =>
        Assert.Equal((StopReason.Converged, 3), (result.StopReason, Math.Round(result.Objective, 9))));

    [Fact]
    public void AVariableWithoutAnyEffectDoesNotPreventAgreement() =>
        Assert.All(Seeds(new Spare(), 3), result => Assert.Equal(StopReason.Converged, result.StopReason));

    [Theory, InlineData(0, 1e12), InlineData(0, 1e15), InlineData(-1e12, 1e12), InlineData(-1e30, 1e30)]
    public void BoundsThatStandForNoLimitCostNoAccuracy(double min, double max) =>
        Assert.All(Seeds(new WideBox { Min = min, Max = max }, 5), result => Assert.Equal(-4093.75, result.Objective, 1e-6));

    [Fact]
    public void ASmallCanIsFoundInAVastBox()
    {
        var least = 3 * Math.Cbrt(2 * Math.PI * 1e-6);

        Assert.All(Seeds(new WideCan(), 10), result => Assert.Equal(least, result.Objective, 1e-9));
    }

    [Theory, InlineData("auto"), InlineData("sqp"), InlineData("de")]
    public void WithoutAnObjectiveTheFirstFeasibleDesignEndsTheRun(string name)
    {
        var result = new Disc().Solve(new() { Algorithm = Algorithm.Parse(name) });

        Assert.Equal((true, StopReason.Converged), (result.IsFeasible, result.StopReason));
        Assert.InRange(result.Evaluations, 1, 3000);
    }

    [Fact]
    public void ManyActiveLimitsDoNotCostTheAnswer()
    {
        var result = new Tie().Solve(new() { MaxEvaluations = 60 });

        Assert.Equal(2, result.Objective, 1e-9);
        Assert.All(result.Constraints, constraint => Assert.Equal((true, null), (constraint.IsActive, constraint.ShadowPrice)));
    }

    /// <summary>Each variable's best value is the whole number nearest to its own target.</summary>
    [Fact]
    public void ManyWholeVariablesOfABlackBoxMoveTogether()
    {
        var result = new Dials().Solve(new() { MaxEvaluations = 12_000 });

        Assert.Equal(Dials.Targets.Select(target => (int)Math.Round(target)), result.Best.Levels);
    }

    /// <summary>Its least value is 3, at X = 0 and Y = −1.</summary>
    [Problem]
    public partial class GoldsteinPrice
    {
        [Variable(-2, 2)] public double X { get; set; }
        [Variable(-2, 2)] public double Y { get; set; }
        [Objective] public double Cost => First(X + Y) * Second((2 * X) - (3 * Y));

        private static double First(double u) => 1 + (Math.Pow(u + 1, 2) * (19 - (14 * u) + (3 * u * u)));

        private static double Second(double v) => 30 + (v * v * (18 - (16 * v) + (3 * v * v)));
    }

    [Problem]
    public partial class Cooling
    {
        private readonly double[] times = [0, 1, 2, 4];

        [Variable(0, 2)] public double Rate { get; set; }
        [Variable(0, 2)] public double Start { get; set; }

        [Residuals]
        public IEnumerable<double> Misses =>
            Equations.Integrate((_, y) => [-Rate * y[0]], [Start], times).Select((y, i) => y[0] - Math.Exp(-0.3 * times[i]));
    }

    [Problem]
    public partial class Mixture
    {
        public static readonly double[] Energies = [0, 1, 3, 5, 6];

        [Variable(0, 1, Count = 5)] public double[] Shares { get; set; }
        [Objective] public double Free => Shares.Select((share, i) => share > 0 ? share * (Energies[i] + Math.Log(share)) : 0).Sum();
        [Constraint(EqualTo = 1)] public double Whole => Shares.Sum();
    }

    [Problem]
    public partial class SaturationFit
    {
        private readonly List<(double Pressure, double Uptake)> data =
        [
            (60, 7.71), (110, 14.03), (170, 21.33), (230, 28.46), (300, 36.65),
            (370, 44.52), (450, 53.39), (540, 63.04), (640, 73.02), (750, 83.7),
        ];

        [Variable(0, 10_000)] public double Capacity { get; set; }
        [Variable(0, 10)] public double Rate { get; set; }
        [Objective] public double Error => data.Sum(d => Math.Pow((Capacity * (1 - Math.Exp(-Rate * d.Pressure))) - d.Uptake, 2));
    }

    [Problem]
    public partial class DecayFit
    {
        [Variable(0, 100)] public double First { get; set; }
        [Variable(0, 50)] public double Rate { get; set; }
        [Variable(-20, 20)] public double Floor { get; set; }

        [Objective]
        public double Error => Enumerable.Range(1, 12)
            .Sum(i => Math.Pow((First * Math.Exp(-Rate * 100 * i)) + Floor - ((37 * Math.Exp(-0.3 * i)) + 2), 2));
    }

    [Problem]
    public partial class Spare
    {
        [Variable(0, 3)] public double X { get; set; }
        [Variable(0, 3)] public double Unused { get; set; }
        [Objective] public double Cost => (X - 1) * (X - 1);
    }

    /// <summary>With Y = X + 10 the cost is 15X² − 225X − 3250, which is least at X = 7.5.</summary>
    [Problem]
    public partial class WideBox
    {
        public double Min { get; init; }
        public double Max { get; init; }
        [Variable(MinFrom = nameof(Min), MaxFrom = nameof(Max))] public double X { get; set; }
        [Variable(MinFrom = nameof(Min), MaxFrom = nameof(Max))] public double Y { get; set; }
        [Objective] public double Cost => (5 * X * X) + (10 * Y * Y) - (425 * Y);
        [Constraint(AtMost = 10)] public double Extra => Y - X;
    }

    [Problem]
    public partial class WideCan
    {
        [Variable(0, 1e20)] public double Radius { get; set; }
        [Variable(0, 1e20)] public double Height { get; set; }
        [Objective] public double Sheet => 2 * Math.PI * Radius * (Radius + Height);
        [Constraint(AtLeast = 0.001)] public double Volume => Math.PI * Radius * Radius * Height;
    }

    [Problem]
    public partial class Disc
    {
        [Variable(-5, 5)] public double X { get; set; }
        [Variable(-5, 5)] public double Y { get; set; }
        [Constraint(AtMost = 0.1)] public double Distance => Math.Sqrt(((X - 1) * (X - 1)) + (Y * Y));
    }

    [Problem]
    public partial class Tie
    {
        [Variable(0.1, 5)] public double Area { get; set; }
        [Objective] public double Mass => Area;
        [Constraint(AtMost = 1)] public double[] Stress => Enumerable.Repeat(2 / Area, 50_000).ToArray();
    }

    [Problem]
    public partial class Dials
    {
        public static readonly double[] Targets = [.. Enumerable.Range(0, 80).Select(i => 20 + (19 * Math.Sin(i * i)))];

        [Variable(0, 40)] public int[] Levels { get; set; } = new int[80];
        [Objective] public double Miss => Unreadable.Pass(Levels.Zip(Targets, (level, target) => Math.Pow(level - target, 2)).Sum());
    }
}
