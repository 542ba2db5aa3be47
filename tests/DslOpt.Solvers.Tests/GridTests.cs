using System.Globalization;
using CsCheck;

namespace DslOpt.Solvers.Tests;

/// <summary>The values of a variable with a step.</summary>
public partial class GridTests
{
    [Fact]
    public void EachValueIsTheOneThatDecimalArithmeticGives() =>
        Gen.Select(Gen.Int[-99_999, 99_999], Gen.Int[1, 999], Gen.Int[0, 100_000], Gen.Byte[0, 9]).Sample(
            (first, step, level, places) =>
            {
                var unit = new decimal(1, 0, 0, isNegative: false, places);
                double Typed(decimal units) => double.Parse(FormattableString.Invariant($"{units * unit}"), CultureInfo.InvariantCulture);

                Assert.Equal(Typed(first + ((decimal)level * step)), EvenGrid.Of(Typed(first), Typed(step)).At(level));
            },
            seed: "0000000000001",
            iter: 2000);

    [Theory, InlineData("auto"), InlineData("de")]
    public void ALimitOnTheGridIsReached(string algorithm)
    {
        Assert.Equal(0.3, new Shim().Solve(new() { Algorithm = Algorithm.Parse(algorithm) }).Best.Thickness);
        Assert.Equal(0.3, new HiddenShim().Solve(new() { Algorithm = Algorithm.Parse(algorithm) }).Best.Thickness);
    }

    [Fact]
    public void ALongWithAnOpenLowerSideTakesOddValues()
    {
        var result = new OpenLongs().Solve();

        Assert.Equal((7, 9), (result.Best.Any, result.Best.Capped));
    }

    /// <summary>The cost overflows at all but a few of these whole numbers. Each term is least at 3.</summary>
    [Fact]
    public void BoundsOfATypeAreSearchedByOrdersOfMagnitude() => Assert.Equal([3, 3, 3], new Unlimited().Solve().Best.Stages);

    /// <summary>A journal holds the ranges as text, and refuses a model whose text differs.</summary>
    [Fact]
    public void JournalsStillKnowTheRangesThatTheyStored()
    {
        Assert.Equal((0, 3 * 0.1), new ShortShim().AsProblem().Model.Axes[0].Stored);
        Assert.Equal((-Math.Pow(2, 53), Math.Pow(2, 53)), new OpenLongs().AsProblem().Model.Axes[0].Stored);
    }

    [Fact]
    public void MoreStepsThanADoubleCanCountAreRefused() =>
        Assert.Contains("Count are 2E+17 steps apart", Assert.Throws<ArgumentException>(() => new TooFine().Solve()).Message);

    [Problem]
    public partial class Shim
    {
        [Variable(0, 2, Step = 0.1)] public double Thickness { get; set; }
        [Objective(Goal.Maximize)] public double Stiffness => Thickness;
        [Constraint] public bool Fits => Thickness <= 0.3;
    }

    [Problem]
    public partial class ShortShim
    {
        [Variable(0, 0.35, Step = 0.1)] public double Thickness { get; set; }
        [Objective] public double Mass => Thickness;
    }

    [Problem]
    public partial class HiddenShim
    {
        [Variable(0, 2, Step = 0.1)] public double Thickness { get; set; }
        [Objective(Goal.Maximize)] public double Stiffness => Unreadable.Pass(Thickness);
        [Constraint] public bool Fits => Thickness <= 0.3;
    }

    [Problem]
    public partial class OpenLongs
    {
        [Variable(Min = double.NegativeInfinity)] public long Any { get; set; }
        [Variable(Max = 100)] public long Capped { get; set; }
        [Objective] public double Miss => Math.Pow(Any - 7.1, 2) + Math.Pow(Capped - 8.8, 2);
    }

    [Problem]
    public partial class Unlimited
    {
        [Variable(1, int.MaxValue)] public int[] Stages { get; set; } = new int[3];
        [Objective] public double Cost => Stages.Sum(stages => Math.Exp(stages - 3.0) - stages);
    }

    [Problem]
    public partial class TooFine
    {
        [Variable(-1e9, 1e9, Step = 1e-8)] public double Count { get; set; }
        [Objective] public double Cost => Count;
    }
}
