using CsCheck;

namespace DslOpt.Solvers.Tests;

public enum Alloy { Steel, Brass, Bronze, Gold }

[Problem]
public partial class AlloyRod
{
    private static readonly double[] Strengths = [10, 5, 4, 1], Prices = [1, 0.51, 0.416, 9];

    public Func<double, double> Meter { get; init; } = value => value;

    public virtual double Load { get; init; } = 100;

    [Variable] public Alloy Alloy { get; set; }

    [Variable(1, 200)] public double Area { get; set; }

    [Objective] public double Cost => Meter(Prices[(int)Alloy] * Area);

    [Constraint] public bool Holds => Area * Strengths[(int)Alloy] >= Load;
}

[Problem]
public partial class UnsureAlloyRod : AlloyRod
{
    [Tolerance(10)] public override double Load { get; init; } = 100;
}

[Problem]
public partial class Loot(int[] values, int[] weights)
{
    [Variable] public bool[] Takes { get; set; } = new bool[values.Length];

    [Objective(Goal.Maximize)] public int Value => values.Where((_, i) => Takes[i]).Sum();

    [Constraint] public bool Fits => weights.Where((_, i) => Takes[i]).Sum() <= weights.Sum() / 2;
}

[Problem]
public partial class TwoWells
{
    [Variable(-2, 2)] public double X { get; set; }

    [Objective] public double Height => 1 + Math.Pow((X * X) - 1, 2) + (0.01 * X);
}

public class AlternativeTests
{
    [Theory, InlineData(false, false), InlineData(true, false), InlineData(false, true), InlineData(true, true)]
    public void OtherChoicesComeFirstEachAtItsBestSize(bool isBlackBox, bool hasTolerance)
    {
        Func<double, double> meter = isBlackBox ? Unreadable.Pass : value => value;
        var design = hasTolerance ? new UnsureAlloyRod { Meter = meter } : new AlloyRod { Meter = meter };
        var best = design.Solve();

        var others = best.Alternatives(3, within: 0.05);

        Assert.Equal([Alloy.Brass, Alloy.Bronze], others.Take(2).Select(other => other.Best.Alloy));
        Assert.Equal([1.02, 1.04], others.Take(2).Select(other => Math.Round(other.Objective / best.Objective, 3)));
        Assert.NotEqual(Alloy.Gold, others[2].Best.Alloy);
        Assert.All(others, other => Assert.Equal((true, other.Best.Cost), (other.Best.Check().IsFeasible, other.Objective)));
        Assert.All(others, other => Assert.InRange(other.Objective, best.Objective, 1.05 * best.Objective));
        Assert.All(others, other => Assert.Equal("Holds", Assert.Single(other.Constraints).Name));
    }

    [Fact]
    public void TheFirstIsAsFarFromTheBestAsEnumerationFinds() => Gen.Select(Gen.Int[1, 40].Array[10], Gen.Int[1, 40].Array[10]).Sample(
        (values, weights) =>
        {
            var best = new Loot(values, weights).Solve();
            int Distance(Loot other) => other.Takes.Zip(best.Best.Takes).Count(pair => pair.First != pair.Second);
            var all = Enumerable.Range(0, 1 << 10)
                .Select(bits => new Loot(values, weights) { Takes = [.. values.Select((_, i) => ((bits >> i) & 1) == 1)] });

            Assert.Equal(
                all.Where(other => other.Fits && other.Value >= best.Objective - (0.1 * best.Objective)).Max(Distance),
                best.Alternatives(1, within: 0.1).Sum(other => Distance(other.Best)));
        },
        seed: "0000000000a1",
        iter: 8,
        threads: 1);

    [Fact]
    public void RealVariablesGoToTheFarSideOfAnotherOptimum()
    {
        var best = new TwoWells().Solve();
        var other = best.Alternatives(1, within: 0.05)[0];

        Assert.InRange(other.Best.X, 1, 1.2);
        Assert.Equal(1.05 * best.Objective, other.Objective, 1e-6);
    }

    [Fact]
    public void ThereAreNoneWhereNothingElseIsNearOrFeasible()
    {
        Assert.Empty(new TwoWells().Solve().Alternatives(2, within: 0));
        Assert.Empty(new AlloyRod { Load = 1e6 }.Solve().Alternatives(2));
    }

    [Theory, InlineData(0, 0.1, "count"), InlineData(1, -0.1, "within"), InlineData(1, double.NaN, "within")]
    public void BadArgumentsAreRefused(int count, double within, string name) =>
        Assert.Contains(name, Assert.ThrowsAny<ArgumentException>(() => new TwoWells().Solve().Alternatives(count, within)).Message);
}
