using DslOpt.Reformulating;
using DslOpt.Solvers.Tests.Proofs;
using static DslOpt.Engines.Tests.ReformulationTests;

namespace DslOpt.Engines.Tests;

/// <summary>Plans whose switches are not plain bools, and whose data are decimals or infinite.</summary>
public partial class RandomPlanTests
{
    /// <summary>SCIP's probing loses the optimum of the first two. In the others, rounding leaves a row of about 1e-17.</summary>
    private static readonly int[] RareSeeds = [2015774, 2022283, 2008041, 2039737];

    [Fact]
    public void TheOptimumIsThatOfEnumeration()
    {
        var solved = new List<int>();
        foreach (var seed in Enumerable.Range(RandomModel.FirstOfPlans, 10 * Count).Concat(RareSeeds))
        {
            var model = new RandomModel(seed);
            var best = Array.TrueForAll(model.Axes, axis => axis.IsDiscrete) ? model.CostOf(model.BestByBruteForce()) : double.NaN;
            if (double.IsFinite(best) && Translator.Of(model.Model, model.Recorded, model.Witness) is { IsLinear: true } algebra)
            {
                var bound = BoundOf(algebra.WithMargins(1));

                Assert.True(Math.Abs(best - bound) <= 1e-4 * (1 + Math.Abs(best)), $"Seed {seed}: {bound}, not {best}");
                solved.Add(seed);
            }
        }

        Assert.InRange(solved.Count, 2 * Count, 10 * Count);
        Assert.Empty(RareSeeds.Except(solved));
    }

    [Fact]
    public void NoBoundPassesADesignWithRealValues()
    {
        // SCIP's search for dominated columns loses the optimum of the last.
        foreach (var seed in Enumerable.Range(RandomModel.FirstOfPlans, 4 * Count).Append(2598189))
        {
            var model = new RandomModel(seed);
            if (Translator.Of(model.Model, model.Recorded, model.Witness) is { IsLinear: true } algebra)
            {
                var best = model.CostOf(model.BestByBruteForce());

                Assert.True(BoundOf(algebra) <= best + (1e-5 * (1 + Math.Abs(best))), $"Seed {seed}");
            }
        }
    }

    /// <summary>One stage earns 12. Two earn 12 + (2 + 12) − 9, with the full flow.</summary>
    [Fact]
    public void AWholeNumberLessOneIsASwitchThatLeavesTheNumberAsItIs() =>
        Assert.Equal(-17, BoundOf(Translate(new Stages().AsProblem(), [1, 0])), 1e-6);

    /// <summary>The cheap route has no limit, and carries all 30.</summary>
    [Fact]
    public void ACapacityWithoutEndIsNoLimit()
    {
        var algebra = Translate(new Routes().AsProblem(), [0, 0]);

        Assert.True(algebra.IsWellScaled);
        Assert.Equal(30, BoundOf(algebra), 1e-6);
    }

    [Fact]
    public void ATermThatIsNeverANumberIsRefusedByName()
    {
        var routes = new Routes { Loss = double.NaN };

        var refusal = Assert.Throws<NotSupportedException>(() => Translate(routes.AsProblem(), [0, 0]));

        Assert.StartsWith("Delivered has a term that is infinite or NaN", refusal.Message);
    }

    [Problem]
    public partial class Stages
    {
        [Variable(1, 2)] public int Count { get; set; } = 1;
        [Variable(0, 12)] public double Flow { get; set; }
        [Objective] public double Loss => (9 * (Count - 1)) - Flow - ((Count - 1) * (Count + Flow));
    }

    [Problem]
    public partial class Routes
    {
        private readonly double[] capacities = [double.PositiveInfinity, 20];

        public double Loss { get; init; }
        [Variable(0, 50)] public int[] Loads { get; set; } = [0, 0];
        [Objective] public double Cost => Loads[0] + (2 * Loads[1]);
        [Constraint(AtLeast = 30)] public double Delivered => Loads.Sum() - Loss;
        [Constraint(AtMost = 0)] public IEnumerable<double> Excess => Loads.Zip(capacities, (load, capacity) => load - capacity);
    }
}
