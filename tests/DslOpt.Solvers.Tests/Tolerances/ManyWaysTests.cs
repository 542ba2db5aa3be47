namespace DslOpt.Solvers.Tests;

/// <summary>A limit with many ways to fail.</summary>
public partial class ManyWaysTests
{
    [Theory, InlineData(typeof(Compared), 0.02), InlineData(typeof(Measured), 0.02), InlineData(typeof(Hidden), 0.06)]
    public void TheDeepestOfLikePitsGetsTheReliabilityThatWasAsked(Type type, double accuracy)
    {
        var result = ((IProblem)Activator.CreateInstance(type)).Solve();

        // exp(σ z − σ² / 2) / 0.8, with σ² = ln 1.36 and z the normal quantile of 0.99865^(1/20).
        Assert.True(result.IsFeasible);
        Assert.Equal(1, result.Objective / 8.8993, accuracy);
        Assert.Matches(@"through (1[5-9]|20) elements of Pit alike \((9\d|100) %\)", string.Join(' ', result.Notes));
    }

    [Fact]
    public void ALimitThatOnlyFailsWhenAllPartsDoIsNotOverdesigned()
    {
        var result = new Redundant().Solve();

        // Both of two normal loads pass the strength with the probability 0.00135 where each does with its root.
        Assert.Equal(10 + 1.7898, result.Objective, 0.03);
    }

    [Theory, InlineData(4, false), InlineData(12, true)]
    public void AFewSamplesOfManyLinesRefuteOnlyWhatChanceCannotExplain(int failures, bool isRefuted)
    {
        // Among 300 lines that just meet their rate, one fails four of 256 samples in about every eighth run.
        var tally = new Uncertainty.Tally(300, 0.00135) { Count = 256 };
        tally.Failures[0] = failures;

        Assert.Equal(isRefuted, tally.Refutes(new(0, 0, -1, null, null)));
    }

    public abstract class Wall
    {
        [Variable(2, 30)] public double Thickness { get; set; } = 10;
        [Scatter(0.6, Distribution = Distribution.LogNormal)] public double[] Pit { get; set; } = [.. Enumerable.Repeat(1.0, 20)];
        [Objective] public double Steel => Thickness;
    }

    [Problem]
    public partial class Compared : Wall
    {
        [Constraint] public bool NoLeak => Pit.Max() <= 0.8 * Thickness;
    }

    [Problem]
    public partial class Measured : Wall
    {
        [Constraint(AtMost = 0.8)] public double Depth => Pit.Max() / Thickness;
    }

    [Problem]
    public partial class Hidden : Wall
    {
        [Constraint(AtMost = 0.8)] public double Depth => Unreadable.Pass(Pit.Max() / Thickness);
    }

    [Problem]
    public partial class Redundant
    {
        [Variable(5, 30)] public double Strength { get; set; } = 20;
        [Scatter(1)] public double[] Load { get; set; } = [10, 10];
        [Objective] public double Cost => Strength;
        [Constraint] public bool OneHolds => Load[0] <= Strength || Load[1] <= Strength;
    }
}
