namespace DslOpt.Solvers.Tests;

/// <summary>Many real variables, each with a piece or a well in which a descent is caught.</summary>
public sealed partial class ManyOptimaTests
{
    private const int Count = 320;

    /// <summary>Each order is best at 5, where the surcharge ends, and costs 1 there.</summary>
    [Fact]
    public void EachVariablePassesTheJumpToItsBetterPiece()
    {
        var result = new Orders().Solve(new() { Target = Count * (1 + 1e-6) });

        Assert.Equal(StopReason.TargetReached, result.StopReason);
    }

    /// <summary>Each pump is allowed only from 8.5 to 9.5, and below 8 its shaking falls the other way.</summary>
    [Fact]
    public void EachVariableLeavesAPieceThatHasNoFeasibleValue()
    {
        var result = new Pumps().Solve(new() { Target = Count * 8.5 * (1 + 1e-6), MaxEvaluations = 5000 });

        Assert.Equal(StopReason.TargetReached, result.StopReason);
    }

    /// <summary>Rastrigin's function, shifted. Each of its wells but the deepest costs 0.99 or more.</summary>
    [Fact]
    public void SmoothWellsAreLeftOneVariableAtATimeOnceRestartsDisagree() =>
        Assert.Equal(StopReason.TargetReached, new Wells().Solve(new() { Target = 0.1 * Count }).StopReason);

    /// <summary>Each load is priced alone, and the best price gives a bound that is at most one plant's cost below the optimum.</summary>
    [Fact]
    public void PlantsWithEconomiesOfScaleShareADemandAsTheirDualBoundAllows()
    {
        double[] loads = [.. Enumerable.Range(0, 201).Select(k => 0.05 * k)];
        double BoundAt(double price) => (price * Plants.Demand)
            + Enumerable.Range(0, Plants.Count).Sum(plant => loads.Min(load => Plants.CostOf(plant, load) - (price * load)));
        var bound = Enumerable.Range(0, 500).Max(k => BoundAt(0.5 + (0.004 * k)));

        var result = new Plants().Solve(new() { Target = 1.002 * bound, MaxEvaluations = 50_000 });

        Assert.InRange(result.Objective, bound, 1.002 * bound);
    }

    [Problem]
    public partial class Plants
    {
        public const int Count = 60, Demand = 180;

        [Variable(0, 10)] public double[] Load { get; set; } = new double[Count];
        [Objective] public double Cost => Load.Select((load, plant) => CostOf(plant, load)).Sum();
        [Constraint(EqualTo = Demand)] public double Supply => Load.Sum();

        public static double CostOf(int plant, double load) =>
            ((5 + (plant * 7 % 11 / 2.0)) * (1 - Math.Exp(-load))) + (plant * 5 % 13 / 13.0 * load) + (0.05 * load * load);
    }

    [Problem]
    public partial class Wells
    {
        [Variable(-5, 5)] public double[] Place { get; set; } = new double[Count];

        [Objective]
        public double Depth => Place.Select((x, i) => x - (2 * Math.Sin(i * i))).Sum(x => (x * x) + 10 - (10 * Math.Cos(2 * Math.PI * x)));
    }

    [Problem]
    public partial class Orders
    {
        [Variable(0, 6)] public double[] Tonnes { get; set; } = new double[Count];
        [Objective] public double Cost => Tonnes.Sum(tonnes => Math.Pow(tonnes - 4, 2) + (tonnes >= 5 ? 0 : 4));
    }

    [Problem]
    public partial class Pumps
    {
        [Variable(0, 10)] public double[] Speed { get; set; } = new double[Count];
        [Objective] public double Power => Speed.Sum();

        [Constraint(AtMost = 0.25)]
        public IEnumerable<double> Shaking => Speed.Select(speed => Math.Min(1 + (0.01 * speed), Math.Pow(speed - 9, 2)));
    }
}
