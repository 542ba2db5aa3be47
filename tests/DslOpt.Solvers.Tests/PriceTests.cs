using System.Text.Json;

namespace DslOpt.Solvers.Tests;

/// <summary>A shadow price is what solving again with the limit moved gains.</summary>
public partial class PriceTests
{
    private const double Move = 1e-3;

    [Fact]
    public void EachPriceOfASmoothModelIsWhatMovingItsLimitGains()
    {
        Assert.All([moves => new Box { Moves = moves }, (Func<double[], IProblem>)(moves => new HiddenBox { Moves = moves })], create =>
        {
            var result = create([0, 0]).Solve();

            Assert.Equal((create([Move, 0]).Solve().Objective - result.Objective) / Move, result.Constraints[0].ShadowPrice.Value, 2e-3);
            Assert.Equal((create([0, Move]).Solve().Objective - result.Objective) / Move, result.Constraints[1].ShadowPrice.Value, 2e-3);
        });
    }

    [Fact]
    public void JoinedLimitsShowOneWithItsOwnPrice()
    {
        var result = new Workshop().Solve();

        var line = Assert.Single(result.Constraints);
        var moved = line.Limit == 240 ? new Workshop { Wood = 240 + Move } : new Workshop { Hours = 100 + Move };
        Assert.Equal((moved.Solve().Objective - result.Objective) / Move, line.ShadowPrice.Value, 1e-3);
    }

    [Theory, InlineData(0), InlineData(1), InlineData(2)]
    public void LimitsThatAreEqualBySymmetryHaveNoPriceOfTheirOwn(int seed)
    {
        var result = new Twins().Solve(new() { Seed = seed });

        Assert.Equal(result.Objective, new Twins { LeftLimit = 1 + Move }.Solve().Objective, 1e-6);
        Assert.All(result.Constraints, line => Assert.True(line is { IsActive: true, ShadowPrice: null }, result.ToString()));
        Assert.DoesNotContain("costs most", result.ToString());
    }

    [Fact]
    public void ALimitThatARowOfALargeModelRepeatsHasNoPriceOfItsOwn()
    {
        var result = new Capacities().Solve();

        // The last two pairs and their sum are active together, so moving one alone gains nothing or less than its multiplier says.
        Assert.Equal(result.Objective, new Capacities { Total = 2 + Move }.Solve().Objective, 1e-6);
        Assert.Null(result.Constraints[^1].ShadowPrice);
        Assert.Null(result.Constraints[^2].ShadowPrice);
        Assert.Equal(2, result.Constraints[0].ShadowPrice.Value, 1e-6);
    }

    /// <summary>Both speeds are at their bound and the slower one sets the rate, so raising either alone gains nothing.</summary>
    [Fact]
    public void BoundsThatTieInAKinkHaveNoPriceOfTheirOwn()
    {
        var result = new Conveyors().Solve();

        Assert.Equal(result.Objective, new Conveyors { Fastest = 4 + Move }.Solve().Objective, 1e-6);
        Assert.Equal([null, null, 2], result.Variables.Select(line => line.ShadowPrice));
    }

    [Fact]
    public void ALimitAtWhichATariffChangesHasNoPrice() => Assert.Null(new Tariff().Solve().Constraints[0].ShadowPrice);

    [Fact]
    public void PricesThatAreReadLaterAreThoseOfTheDataThatWasSolved()
    {
        Market.Price = 3;
        var result = new Market().Solve();
        Market.Price = 7;

        // Each further tonne of capacity earns the price.
        Assert.Equal(3, result.Constraints[0].ShadowPrice.Value, 1e-9);
        Assert.Equal(12, result.Objectives[0].Value, 1e-9);
    }

    [Fact]
    public void AReportGivesTheNearestSideOfEachLimit() =>
        Assert.Equal([8, 2, 5, 7, null], new Limited().Check().Constraints.Select(line => line.Limit));

    [Fact]
    public void ResultsAndReportsSerialise()
    {
        var result = new Workshop().Solve();

        var json = JsonSerializer.SerializeToElement(result);

        Assert.Equal(4100, json.GetProperty("Objective").GetDouble(), 1e-6);
        Assert.Equal("Infinity", json.GetProperty("Variables")[0].GetProperty("Max").GetString());
        Assert.Equal(result.Constraints[0].Limit, json.GetProperty("Constraints")[0].GetProperty("Limit").GetDouble());
        Assert.Contains("\"Objective\":\"NaN\"", JsonSerializer.Serialize(new Limited().Check()));
        Assert.Contains("\"Points\":[", JsonSerializer.Serialize(new Limited().SolvePareto(new() { MaxEvaluations = 200 })));
    }

    public abstract class Sides
    {
        public double[] Moves { get; init; }
        [Variable(0.1, 10)] public double X { get; set; }
        [Variable(0.1, 10)] public double Y { get; set; }
        [Variable(0.1, 10)] public double Z { get; set; }
        [Constraint] public double Skin => (X * Y) + (2 * Y * Z) + (2 * X * Z) - 12 - Moves[0];
        [Constraint] public double Floor => X + (2 * Y) - 4 - Moves[1];
    }

    [Problem]
    public partial class Box : Sides
    {
        [Objective(Goal.Maximize)] public double Volume => X * Y * Z;
    }

    [Problem]
    public partial class HiddenBox : Sides
    {
        [Objective(Goal.Maximize)] public double Volume => Unreadable.Pass(X * Y * Z);
    }

    [Problem]
    public partial class Conveyors
    {
        public double Fastest { get; init; } = 4;
        [Variable(Min = 1, MaxFrom = nameof(Fastest))] public double First { get; set; }
        [Variable(1, 4)] public double Second { get; set; }
        [Variable(0, 8)] public double Overtime { get; set; }
        [Objective(Goal.Maximize)] public double Output => (10 * Math.Min(First, Second)) + (2 * Overtime);
    }

    /// <summary>The last tonne below the limit earns 5, and the first one above it would earn 1.</summary>
    [Problem]
    public partial class Tariff
    {
        [Variable(0, 10)] public double Tonnes { get; set; }
        [Objective(Goal.Maximize)] public double Sales => Tonnes <= 4 ? 5 * Tonnes : 20 + (Tonnes - 4);
        [Constraint(AtMost = 4)] public double Load => Tonnes;
    }

    [Problem]
    public partial class Market
    {
        public static double Price { get; set; }
        [Variable(0, 10)] public double Tonnes { get; set; }
        [Objective(Goal.Maximize)] public double Sales => Price * Tonnes;
        [Constraint(AtMost = 4)] public double Load => Tonnes;
    }

    [Problem]
    public partial class Workshop
    {
        public double Wood { get; init; } = 240;
        public double Hours { get; init; } = 100;
        [Variable(Min = 0)] public double Tables { get; set; }
        [Variable(Min = 0)] public double Chairs { get; set; }
        [Objective(Goal.Maximize)] public double Profit => (70 * Tables) + (50 * Chairs);
        [Constraint] public bool Resources => (4 * Tables) + (3 * Chairs) <= Wood && (2 * Tables) + Chairs <= Hours;
    }

    /// <summary>The two stresses differ by what a simulation loses to rounding.</summary>
    [Problem]
    public partial class Twins
    {
        public double LeftLimit { get; init; } = 1;
        [Variable(1, 10)] public double X { get; set; }
        [Variable(1, 10)] public double Y { get; set; }
        [Objective] public double Mass => (2 * X) + Y;
        [Constraint(AtMostFrom = nameof(LeftLimit))] public double Left => Unreadable.Pass((2 / X) + (1 / Y));
        [Constraint(AtMost = 1)] public double Right => Unreadable.Pass((2 / X) + 1000 + (1 / Y) - 1000);
    }

    [Problem]
    public partial class Capacities
    {
        public double Total { get; init; } = 2;
        [Variable(0, 5)] public double[] X { get; set; } = new double[400];
        [Objective(Goal.Maximize)] public double Gain => X.Select((x, i) => (1 + (i % 2)) * x).Sum();
        [Constraint(AtMost = 1)] public IEnumerable<double> Pairs => Enumerable.Range(0, 200).Select(i => X[2 * i] + X[(2 * i) + 1]);
        [Constraint(AtMostFrom = nameof(Total))] public double Last => X[396] + X[397] + X[398] + X[399];
    }

    [Problem]
    public partial class Limited
    {
        [Variable(0, 10)] public double X { get; set; } = 6;
        [Objective] public double Low => X;
        [Objective(Goal.Maximize)] public double High => X;
        [Constraint(AtLeast = 2, AtMost = 8)] public double NearTop => X;
        [Constraint(AtLeast = 2, AtMost = 8)] public double NearBottom => X / 2;
        [Constraint(EqualTo = 5, Tolerance = 2)] public double Band => X;
        [Constraint] public bool Below => X <= 7;
        [Constraint] public bool Flag => double.IsFinite(Unreadable.Pass(X));
    }
}
