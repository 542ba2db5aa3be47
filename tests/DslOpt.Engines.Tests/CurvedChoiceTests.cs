using DslOpt.Algorithms;
using DslOpt.Annealing;
using DslOpt.Discrete;
using DslOpt.Proving;
using DslOpt.Reformulating;

namespace DslOpt.Engines.Tests;

public partial class CurvedChoiceTests
{
    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    public void ADiveWithoutALimitEndsAtTheOptimumOfAConvexModel(int seed)
    {
        var boilers = new Boilers(seed);
        var problem = boilers.AsProblem();
        var model = new Reformulation(problem.Model, problem.Snapshot.Recorded!, problem.Snapshot.Recorded!.Rows, hasCost: true);
        var costs = new List<double>();
        var dive = new LocalDive(model, model.Choices, new RandomSource((ulong)seed), (_, cost) => costs.Add(cost));

        dive.Run(new double[model.Slots], double.PositiveInfinity, mostParts: 10_000, DiveManner.Patient);

        Assert.Equal(costs.OrderDescending(), costs);
        Assert.Equal(1, costs[^1] / boilers.LeastCost(), 2 * DesignPool.Sameness);
    }

    [Fact]
    public void APoolHoldsEachCostOnceAndGivesMostWorkToTheBest()
    {
        var pool = new DesignPool();
        Array.ForEach([3.0, 1, 2, 1 + 1e-9], cost => pool.Add([cost], cost));
        var turns = new List<double>();
        for (var turn = 0; turn < 300; turn++)
        {
            turns.Add(pool.Due.Cost);
            pool.Due.Steps += 1_000_000;
        }

        Assert.Equal([1, 2, 3], turns.CountBy(cost => cost).OrderByDescending(count => count.Value).Select(count => count.Key));
    }

    [Fact]
    public void AnAmountThatSwitchesEncodeFollowsThem()
    {
        var problem = new Encoded().AsProblem();
        var landscape = new GraphLandscape(new Cells(problem.Model, problem.Snapshot.Recorded!), new RandomSource(0));
        landscape.Load([0, 0, 0, 0]);

        landscape.Set(2, 1);
        landscape.Update();
        landscape.Commit();
        Assert.Equal((8, 64, 0), (landscape.Values[0], landscape.Cost, landscape.Penalties.Violated.Count));

        landscape.Set(3, 1);
        landscape.Update();
        landscape.Commit();
        Assert.Equal((23, 1), (landscape.Values[0], landscape.Penalties.Violated.Count));
    }

    [Fact]
    public void ARecurrenceOfProductsBecomesShortRowsThatGiveItsValue()
    {
        var (population, problem) = (new Population(), new Population().AsProblem());

        var algebra = Translator.Of(problem.Model, problem.Snapshot.Recorded!, [population.First]);

        var curves = algebra.CurvesAt(algebra.Start);
        Assert.InRange(algebra.Rows.Count, 3, 12);
        Assert.All(algebra.Rows, row => Assert.Equal(0, row.Body.ValueAt(algebra.Start, curves), 1e-12));
        Assert.Equal(population.Last, algebra.CostAt(algebra.Start), 1e-12);
    }

    [Problem]
    public partial class Boilers(int seed)
    {
        private const int Count = 8, Demand = 10;

        private readonly double[] fixedCosts = Draw(seed, 20), losses = Draw(seed + 100, 2);

        [Variable] public bool[] IsOn { get; set; } = new bool[Count];
        [Variable(0, Demand)] public double[] Load { get; set; } = new double[Count];

        [Objective] public double Cost => All.Sum(i => (IsOn[i] ? fixedCosts[i] : 0) + (losses[i] * Load[i] * Load[i]));

        [Constraint(EqualTo = Demand)] public double Supply => Load.Sum();
        [Constraint(AtMost = 0)] public IEnumerable<double> Idle => All.Select(i => Load[i] - (IsOn[i] ? Demand : 0));

        private static IEnumerable<int> All => Enumerable.Range(0, Count);

        /// <summary>Those that are on share the load in inverse proportion to their losses.</summary>
        public double LeastCost() => Enumerable.Range(1, (1 << Count) - 1).Select(bits => All.Where(i => ((bits >> i) & 1) == 1))
            .Min(on => on.Sum(i => fixedCosts[i]) + (Demand * Demand / on.Sum(i => 1 / losses[i])));

        private static double[] Draw(int seed, double size)
        {
            var random = new Random(seed);
            return [.. All.Select(_ => size * (0.5 + random.NextDouble()))];
        }
    }

    [Problem]
    public partial class Encoded
    {
        [Variable(0, 20)] public double Size { get; set; }
        [Variable] public bool[] Has { get; set; } = new bool[3];

        [Objective] public double Area => Size * Size;

        [Constraint(EqualTo = 0)] public double Code => Size - (Has[0] ? 3 : 0) - (Has[1] ? 8 : 0) - (Has[2] ? 15 : 0);
    }

    [Problem]
    public partial class Population
    {
        [Variable(0, 1)] public double First { get; set; } = 0.2;

        [Objective] public double Last => Enumerable.Range(0, 12).Aggregate(First, (size, _) => 2.5 * size * (1 - size));
    }
}
