using DslOpt.Algorithms;

namespace DslOpt.Solvers.Tests;

public partial class PriorityTests
{
    /// <summary>By dynamic programming over the hours.</summary>
    private static readonly double[] BestOrders = [10, 16, 10018];

    [Theory, InlineData(typeof(OrdersInTurn)), InlineData(typeof(WeightedOrders))]
    public void TheLastGoalIsRightToo(Type type)
    {
        var result = ((IProblem)Activator.CreateInstance(type)).Solve();

        Assert.Equal(BestOrders, result.Objectives.Select(objective => objective.Value));
        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal("Hours", Assert.Single(result.Constraints).Name);
    }

    [Fact]
    public void WeightsWithinOneObjectiveDoNotHideTheLightest() =>
        Assert.Equal(1e13 + 16e6 + 10018, new OrdersInOneSum().Solve().Objective);

    [Theory, InlineData("auto", 1e-6), InlineData("sqp", 1e-6), InlineData("jso", 0.05)]
    public void ALaterGoalChoosesAmongTheBestOfAnEarlierOne(string algorithm, double accuracy)
    {
        var options = new SolveOptions { Algorithm = Algorithm.Parse(algorithm), MaxEvaluations = 20_000, Threads = 2 };

        Assert.All([new Split().Solve(options), (Result)new HiddenSplit().Solve(options)], result =>
        {
            // X + Y is 10 at most, and on that line the point nearest to (8, 8) is (5, 5).
            Assert.True(result.IsFeasible);
            Assert.Equal(10, result.Objective, 1e-5);
            Assert.Equal(18, result.Objectives.Single(objective => objective.Name == "Distance").Value, 18 * accuracy);
            Assert.InRange(result.Evaluations, 1, 20_000);
        });
    }

    [Fact]
    public void EqualPrioritiesAreWeighted()
    {
        var result = new WeightedSplit().Solve();

        // The least of X² + 3 Y² with X + Y = 10.
        Assert.Equal(7.5, result.Best.X, 1e-4);
        Assert.Equal(10, result.Objective, 1e-5);
    }

    [Fact]
    public void GoalsApplyToNominalValuesUnderTolerances()
    {
        var result = new ToleratedSplit().Solve();

        Assert.Equal(9.5, result.Objective, 1e-4);
        Assert.Equal(4.75, result.Best.X, 1e-3);
    }

    [Fact]
    public void ALaterGoalMayBeUnbounded() => Assert.True(new EndlessSecond().Solve().IsUnbounded);

    [Fact]
    public void APriorityOnOnlySomeObjectivesIsRefused() =>
        Assert.Contains("Second has none", Assert.Throws<ArgumentException>(() => new HalfOrdered().Solve()).Message);

    [Fact]
    public void CheckGivesTheFirstGoalAndAFrontIgnoresTheOrder()
    {
        Assert.Equal(3, new Split { X = 1, Y = 2 }.Check().Objective);
        Assert.NotEmpty(new Split().SolvePareto(new() { MaxEvaluations = 500 }).Points);
    }

    public abstract class Orders
    {
        [Variable] public bool[] Taken { get; set; } = new bool[30];
        [Constraint(AtMost = 400)] public double Hours => Total(i => 10 + Math.Floor(40 * Uniform(i + 850)));

        protected double UrgentOrders => Total(i => i % 3 == 0 ? 1 : 0);
        protected double AllOrders => Total(i => 1);
        protected double AllMargins => Total(i => 100 + Math.Floor(900 * Uniform(i + 800)));

        private static double Uniform(int i) => ((7919L * i * i) + (104729L * i) + 13) % 10007 / 10007.0;

        private double Total(Func<int, double> of) => Enumerable.Range(0, Taken.Length).Where(i => Taken[i]).Sum(of);
    }

    [Theory, InlineData(0), InlineData(1), InlineData(2)]
    public void ATinyGoalThatIsMetAlmostEverywhereIsKept(int seed) =>
        Assert.Equal(9.9, new RareLeak().Solve(new() { Seed = seed }).Best.Pressure, 1e-5);

    [Problem]
    public partial class RareLeak
    {
        [Variable(0, 10)] public double Pressure { get; set; }
        [Objective(Priority = 1)] public double Leak => 1e-9 * Math.Max(0, Pressure - 9.9);
        [Objective(Goal.Maximize, Priority = 2)] public double Flow => Pressure;
    }

    [Problem]
    public partial class OrdersInTurn : Orders
    {
        [Objective(Goal.Maximize, Priority = 1)] public double Urgent => UrgentOrders;
        [Objective(Goal.Maximize, Priority = 2)] public double Served => AllOrders;
        [Objective(Goal.Maximize, Priority = 3)] public double Margin => AllMargins;
    }

    [Problem]
    public partial class WeightedOrders : Orders
    {
        [Objective(Goal.Maximize, Weight = 1e12)] public double Urgent => UrgentOrders;
        [Objective(Goal.Maximize, Weight = 1e6)] public double Served => AllOrders;
        [Objective(Goal.Maximize, Weight = 1)] public double Margin => AllMargins;
    }

    [Problem]
    public partial class OrdersInOneSum : Orders
    {
        [Objective(Goal.Maximize)] public double Worth => (1e12 * UrgentOrders) + (1e6 * AllOrders) + AllMargins;
    }

    public abstract class Pair
    {
        [Variable(0, 10)] public double X { get; set; }
        [Variable(0, 10)] public double Y { get; set; }
        [Constraint] public bool Fits => X + Y <= 10 && Math.Abs(X - Y) <= 9;
    }

    [Problem]
    public partial class Split : Pair
    {
        [Objective(Priority = 2)] public double Distance => ((X - 8) * (X - 8)) + ((Y - 8) * (Y - 8));
        [Objective(Goal.Maximize, Priority = 1)] public double Sum => X + Y;
    }

    [Problem]
    public partial class HiddenSplit : Pair
    {
        [Objective(Goal.Maximize, Priority = 1)] public double Sum => Unreadable.Pass(X + Y);
        [Objective(Priority = 2)] public double Distance => ((X - 8) * (X - 8)) + ((Y - 8) * (Y - 8));
    }

    [Problem]
    public partial class WeightedSplit : Pair
    {
        [Objective(Goal.Maximize, Priority = 0)] public double Sum => X + Y;
        [Objective(Priority = 5, Weight = 1)] public double Left => X * X;
        [Objective(Priority = 5, Weight = 3)] public double Right => Y * Y;
    }

    [Problem]
    public partial class ToleratedSplit
    {
        [Variable(0, 10), Tolerance(0.5)] public double X { get; set; }
        [Variable(0, 10)] public double Y { get; set; }
        [Objective(Goal.Maximize, Priority = 1)] public double Sum => X + Y;
        [Objective(Priority = 2)] public double Distance => ((X - 8) * (X - 8)) + ((Y - 8) * (Y - 8));
        [Constraint(AtMost = 10)] public double Length => X + Y;
    }

    [Problem]
    public partial class EndlessSecond
    {
        [Variable(0, 10)] public double X { get; set; }
        [Variable(Min = 0)] public double Y { get; set; }
        [Objective(Priority = 1)] public double First => X;
        [Objective(Goal.Maximize, Priority = 2)] public double Second => X + Y;
    }

    [Problem]
    public partial class HalfOrdered : Pair
    {
        [Objective(Priority = 1)] public double First => X;
        [Objective] public double Second => Y;
    }
}
