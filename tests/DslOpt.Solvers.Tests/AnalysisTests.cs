namespace DslOpt.Solvers.Tests;

public partial class AnalysisTests
{
    [Fact]
    public void RandomRootsMatchTheirClosedForms()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 200; trial++)
        {
            var (root, power) = (Math.Pow(10, (12 * random.NextDouble()) - 6), 1 + random.Next(9));

            Assert.Equal(root, Equations.Root(x => Math.Pow(x / root, power) - 1, 0, 1e7), 1e-15 * root);
        }
    }

    [Fact]
    public void ARootThatIsNotThereIsNoNumber()
    {
        Assert.Contains("same sign", Assert.Throws<AnalysisException>(() => Equations.Root(x => (x * x) + 1, -1, 1)).Message);
        Assert.Contains("pole", Assert.Throws<AnalysisException>(() => Equations.Root(Math.Tan, 1, 2)).Message);
        Assert.Contains("NaN", Assert.Throws<AnalysisException>(() => Equations.Root(Math.Log, -1, 2)).Message);
        Assert.Throws<AnalysisException>(() => Equations.Solve(x => [(x[0] * x[0]) + 1], [3]));
        Assert.Throws<AnalysisException>(() => Equations.Solve(x => [Math.Exp(x[0])], [3]));
    }

    [Fact]
    public void ACircleMeetsALineInAnyUnits()
    {
        var random = new Random(2);
        for (var trial = 0; trial < 100; trial++)
        {
            var (unit, weight) = (Math.Pow(10, random.Next(-9, 10)), Math.Pow(10, random.Next(-9, 10)));
            var x =
                Equations.Solve(v => [weight * (Math.Pow(v[0] / unit, 2) + (v[1] * v[1]) - 25), (4 * v[0] / unit) - (3 * v[1])], [unit, 9]);

            Assert.Equal(3, x[0] / unit, 1e-12);
            Assert.Equal(4, x[1], 1e-12);
        }
    }

    [Fact]
    public void AFarStartIsDamped() => Assert.Equal(0, Equations.Solve(x => [Math.Atan(x[0])], [30])[0], 1e-12);

    [Fact]
    public void ASpringFollowsItsCosine()
    {
        double[] times = [0, 0, 1, 10, 60];

        var states = Equations.Integrate((_, y) => [y[1], -y[0]], [1, 0], times);

        Assert.All(times.Zip(states), pair => Assert.Equal(Math.Cos(pair.First), pair.Second[0], 1e-8));
    }

    [Fact]
    public void AStateMayDecayPastTheSmallestDouble()
    {
        var states = Equations.Integrate((_, y) => [-60 * y[0], (60 * y[0]) - (80 * y[1])], [1, 0], [0, 0.5, 100]);

        Assert.Equal(1, states[1][0] / Math.Exp(-30), 1e-7);
        Assert.All(states[2], value => Assert.Equal(0, value, 1e-30));
    }

    /// <summary>The state at 40 is the usual reference for Robertson's problem.</summary>
    [Fact]
    public void RobertsonsStiffReactionsAreFollowed()
    {
        static double[] Rates(double time, double[] y)
        {
            var (slow, back, fast) = (0.04 * y[0], 1e4 * y[1] * y[2], 3e7 * y[1] * y[1]);
            return [back - slow, slow - back - fast, fast];
        }

        var end = Equations.Integrate(Rates, [1, 0, 0], [0, 40, 1e5])[1];

        Assert.Equal(0.7158270687, end[0], 1e-9);
        Assert.Equal(9.185534765e-6, end[1], 1e-13);
    }

    [Fact]
    public void AJumpOfTheSlopeIsFoundWhereverItLies() => Assert.All(Enumerable.Range(1, 49).Select(k => k / 50.0), edge =>
        Assert.Equal(2 - edge, Equations.Integrate((time, _) => [time < edge ? 0 : 1], [1], [0, 1])[1][0], 1e-7));

    [Fact]
    public void AJumpThatTheStateSetsOffIsFoundToo() => Assert.All(Enumerable.Range(1, 49).Select(k => k / 50.0), edge =>
        Assert.Equal(3 - edge, Equations.Integrate((_, y) => [y[0] < 1 + edge ? 1 : 2], [1], [0, 1])[1][0], 1e-7));

    [Fact]
    public void AStateThatBlowsUpIsNoNumber() =>
        Assert.Throws<AnalysisException>(() => Equations.Integrate((_, y) => [y[0] * y[0]], [1], [0, 2]));

    /// <summary>Springs in a row stretch by the sum of their compliances.</summary>
    [Fact]
    public void RandomChainsStretchAsTheirSpringsDo()
    {
        var random = new Random(3);
        for (var trial = 0; trial < 30; trial++)
        {
            double[] springs = [.. Enumerable.Range(0, 1 + random.Next(200)).Select(_ => Math.Pow(10, 6 + (3 * random.NextDouble())))];
            var load = new double[springs.Length];
            load[^1] = 1;

            Assert.Equal(1, Chain(springs).Solve(load)[^1] / springs.Sum(spring => 1 / spring), 1e-8);
        }
    }

    [Fact]
    public void AChainWithoutASupportIsSingularEvenUnderBalancedLoads() =>
        Assert.Throws<AnalysisException>(() => Chain([0, 0.3, 0.7, 1.1]).Solve([-1, 0, 0, 1]));

    [Fact]
    public void OneTriangleAloneIsAnError()
    {
        var system = Chain([1, 1]);
        system.Add(1, 0, 0.5);

        Assert.Contains("[1, 0]", Assert.Throws<InvalidOperationException>(() => system.Solve([1, 1])).Message);
    }

    [Fact]
    public void ADesignWithoutAnAnswerIsInfeasibleAndTheResultSaysWhy()
    {
        var result = new Crossing().Solve();

        Assert.Equal(2.25, result.Best.Level, 1e-5);
        Assert.Contains("bracket no root", result.ToString().ReplaceLineEndings(" ").Replace("   ", " ", StringComparison.Ordinal));
    }

    private static SymmetricSystem Chain(double[] springs)
    {
        var system = new SymmetricSystem(springs.Length);
        system.Add(0, 0, springs[0]);
        for (var i = 1; i < springs.Length; i++)
        {
            system.Add(i, i, springs[i]);
            system.Add(i - 1, i - 1, springs[i]);
            system.Add(i, i - 1, -springs[i]);
            system.Add(i - 1, i, -springs[i]);
        }

        return system;
    }

    [Problem]
    public partial class Crossing
    {
        [Variable(-3, 4)] public double Level { get; set; }
        [Objective] public double Miss => Math.Pow(Equations.Root(x => (x * x) - Level, 0, 10) - 1.5, 2);
    }
}
