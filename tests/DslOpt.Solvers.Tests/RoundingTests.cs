namespace DslOpt.Solvers.Tests;

public partial class RoundingTests
{
    [Theory, InlineData(0), InlineData(1)]
    public void SharesThatSumToOneRoundCheaplyAndMoreDigitsNeverCostMore(int seed)
    {
        var exact = new Portfolio().Solve(new() { Seed = seed });

        var rounded = Enumerable.Range(1, 4).Select(exact.RoundTo).ToList();

        // By enumeration near the optimum, (197, 156, 212, 117, 151, 166, 1) / 1000 is feasible at 0.0086450.
        Assert.All(rounded, result => Assert.True(result.IsFeasible));
        Assert.InRange(rounded[2].Objective, exact.Objective, 0.0086451);
        Assert.Equal(rounded.Select(result => result.Objective).OrderDescending(), rounded.Select(result => result.Objective));
    }

    [Fact]
    public void ASmallVariableBesideALargeOneIsRoundedToo()
    {
        var rounded = new Tank().Solve().RoundTo(3);

        Assert.Equal((1390, 0.846, 1.23), (rounded.Best.Length, rounded.Best.Wall, rounded.Best.Gap));
        Assert.DoesNotContain("could not", rounded.ToString());
    }

    [Fact]
    public void BoundsThatHoldNoShortNumberAreNamed() =>
        Assert.Contains(new Tank().Solve().RoundTo(2).Notes, note => note.StartsWith("Gap could not be rounded", StringComparison.Ordinal));

    [Problem]
    public partial class Tank
    {
        [Variable(100, 5000)] public double Length { get; set; }
        [Variable(0.5, 4)] public double Wall { get; set; }
        [Variable(1.21, 1.29)] public double Gap { get; set; }
        [Objective] public double Miss => Math.Pow(Wall - 0.84638, 2) + Math.Pow(Gap - 1.2341, 2);
        [Constraint(EqualTo = 1390)] public double Reach => Length;
    }

    [Problem]
    public partial class Portfolio
    {
        private static readonly double[] Risks = [0.04, 0.09, 0.0225, 0.16, 0.0625, 0.01, 0.3];
        private static readonly double[] Gains = [0.07, 0.11, 0.05, 0.14, 0.08, 0.03, 0.02];

        [Variable(0, 1)] public double[] Share { get; set; } = new double[7];
        [Objective] public double Variance => Share.Select((share, i) => share * share * Risks[i]).Sum();
        [Constraint(EqualTo = 1)] public double Total => Share.Sum();
        [Constraint(AtLeast = 0.075)] public double Return => Share.Select((share, i) => share * Gains[i]).Sum();
    }
}
