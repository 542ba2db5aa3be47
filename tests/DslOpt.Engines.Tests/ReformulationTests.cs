using DslOpt.Discrete;
using DslOpt.Exporting;
using DslOpt.Reformulating;

namespace DslOpt.Engines.Tests;

/// <summary>DSLOPT_MODELS asks for more random models.</summary>
public partial class ReformulationTests
{
    internal static readonly int Count = int.TryParse(Environment.GetEnvironmentVariable("DSLOPT_MODELS"), out var count) ? count : 65;

    /// <summary>SCIP's rounding cuts take away the optimum of these.</summary>
    private static readonly int[] RareSeeds = [1712, 2259, 3432, 12372, 15241];

    [Fact]
    public void TheOptimumIsThatOfEnumeration()
    {
        var solved = 0;
        foreach (var (seed, model, problem) in Models())
        {
            var least = RandomLogic.Designs.Min(model.CostAt) ?? double.PositiveInfinity;

            var bound = BoundOf(Translate(problem, RandomLogic.Designs[0]).WithMargins(1));

            Assert.True(least == bound || Math.Abs(least - bound) < 1e-5, $"Seed {seed}: {bound}, not {least}");
            solved += double.IsFinite(least) ? 1 : 0;
        }

        Assert.InRange(solved, Count / 2, Count - 1);
    }

    [Fact]
    public void EachDesignKeepsItsCostAndItsFeasibility()
    {
        foreach (var (seed, model, problem) in Models())
        {
            var random = new Random(seed);
            foreach (var design in random.GetItems(RandomLogic.Designs, 12))
            {
                var algebra = Translate(problem, design).WithMargins(1);

                Assert.True(algebra.IsLinear, $"Seed {seed}");
                Assert.True(Math.Abs((model.CostAt(design) ?? 1e9) - (CostAtStart(algebra) ?? 1e9)) < 1e-9, $"Seed {seed}");
            }
        }
    }

    [Fact]
    public void TheEdgeOfAStrictTestIsAdmittedForBoundsAndLeftOutOfExports()
    {
        var algebra = Translate(new Edge().AsProblem(), [3]);

        Assert.Equal(0, BoundOf(algebra), 1e-9);
        Assert.Equal(1, BoundOf(algebra.WithMargins(1)), 1e-6);
    }

    [Fact]
    public void AFixedChargeOnAnOpenRangeNeedsNoLargeFactor() =>
        Assert.Equal(70, BoundOf(Translate(new OpenCharge().AsProblem(), [0, 0])), 1e-6);

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void BinsInUseAreBoundedByTheTotalLoadWithoutBranching(bool countsNumbers)
    {
        var algebra = Translate(new Bins { CountsNumbers = countsNumbers }.AsProblem(), new double[Bins.Lengths.Length]);

        var relaxed = algebra with { Columns = algebra.Columns.ConvertAll(own => own with { IsInteger = false, IsWhole = false }) };

        Assert.Equal(Bins.Lengths.Sum() / Bins.Capacity, BoundOf(relaxed), 1e-6);
        Assert.Equal(3, BoundOf(algebra), 1e-6);
        Assert.InRange(algebra.Rows.Count, 1, 2 * Bins.Lengths.Length * Bins.Lengths.Length);
    }

    /// <summary>With both on, the bonus is 7. Half a condition would claim more.</summary>
    [Fact]
    public void AConditionThatIsChosenAmongTestsStaysWhole() =>
        Assert.Equal(-7, BoundOf(Translate(new Paired().AsProblem(), [0, 0, 0])), 1e-6);

    [Theory]
    [InlineData("query", 0)]
    [InlineData("minimum", double.MaxValue)]
    [InlineData("test", double.PositiveInfinity)]
    [InlineData("test", 1e30)]
    public void TheNearestOpenDepotIsLinearAndItsRelaxationIsTight(string manner, double sentinel)
    {
        var algebra = Translate(new Depots { Manner = manner, Sentinel = sentinel }.AsProblem(), [1, 0, 0, 0]);

        var relaxed = algebra with { Columns = algebra.Columns.ConvertAll(own => own with { IsInteger = false, IsWhole = false }) };

        Assert.Equal(1 + 1 + 0.5 + 2.5, BoundOf(relaxed), 1e-6);
    }

    [Fact]
    public void DesignsThatKeepAFiniteSentinelAreNotCalledInfeasible()
    {
        var depots = new Depots { Manner = "minimum", Sentinel = 1e30, MostOpen = 0 };

        Assert.Equal(1e20, Translate(depots.AsProblem(), [0, 0, 0, 0]).Ceiling);
        Assert.Equal(4e30, depots.Solve().Objective, 1e18);
    }

    [Fact]
    public void AProductOfChancesIsLinear()
    {
        var plans = Enumerable.Range(0, 6 * 6 * 6 * 6).Select(k => new Spares { Held = [k % 6, k / 6 % 6, k / 36 % 6, k / 216] });

        var algebra = Translate(new Spares().AsProblem(), [0, 0, 0, 0]);

        Assert.True(algebra is { IsLinear: true, IsWellScaled: true });
        Assert.Equal(plans.Where(plan => plan.Reliability >= 0.99).Min(plan => plan.Cost), BoundOf(algebra), 1e-6);
    }

    [Problem]
    public partial class Spares
    {
        private static readonly double[] Failing = [0.2, 0.01, 0.3, 0.1], Prices = [3, 9, 2, 5];

        [Variable(0, 5)] public int[] Held { get; set; } = new int[4];
        [Objective] public double Cost => Held.Zip(Prices, (count, price) => count * price).Sum();
        [Constraint(AtLeast = 0.99)]
        public double Reliability =>
            Held.Zip(Failing, (count, chance) => 1 - Math.Pow(chance, count + 1)).Aggregate((all, own) => all * own);
    }

    [Fact]
    public void AChainOfAnyLengthFitsTheStack()
    {
        var problem = new Chain().AsProblem();

        var exported = ExportedModel.Of(problem.Model, problem.Snapshot.Recorded, new double[Chain.Length]);

        Assert.InRange(exported.Rows.Count, Chain.Length - 1, 3 * Chain.Length);
    }

    [Fact]
    public void OverflowWithinTheBoundsIsRefusedByName() => Assert.Contains(
        "Area has int arithmetic that can overflow",
        Assert.Throws<NotSupportedException>(() => Translate(new Overflowing().AsProblem(), [0, 0])).Message);

    internal static IEnumerable<(int Seed, RandomLogic Model, Problem Problem)> Models() =>
        from seed in Enumerable.Range(0, Count - RareSeeds.Length).Concat(RareSeeds)
        let problem = new RandomLogic(seed).AsProblem()
        where problem.Snapshot.Recorded is { IsComplete: true }
        select (seed, new RandomLogic(seed), problem);

    internal static AlgebraicModel Translate(Problem problem, double[] start) =>
        Translator.Of(problem.Model, problem.Snapshot.Recorded, start);

    internal static double BoundOf(AlgebraicModel algebra) =>
        Engine.Installed.Solve(new(algebra, Seed: 0, long.MaxValue, HasStart: false), new Deaf(), CancellationToken.None).Bound;

    private static double? CostAtStart(AlgebraicModel algebra) =>
        algebra.Rows.TrueForAll(
            row => row.Body.ValueAt(algebra.Start, []) is var value && value >= row.Lower - 1e-9 && value <= row.Upper + 1e-9)
            ? algebra.CostAt(algebra.Start)
            : null;

    [Problem]
    public partial class Edge
    {
        [Variable(0, 5)] public double X { get; set; }
        [Objective] public double Cost => X < 1 ? 0 : X;
        [Constraint] public bool IsThick => X >= 1;
    }

    [Problem]
    public partial class OpenCharge
    {
        [Variable(Min = 0)] public double Made { get; set; }
        [Variable(Min = 0)] public double Bought { get; set; }
        [Objective] public double Cost => (Made > 0 ? 50 : 0) + Made + (4 * Bought);
        [Constraint(AtLeast = 20)] public double Supply => Made + Bought;
    }

    /// <summary>The lengths come to 2.7 bins, and 6 + 4, 5 + 3 + 2 and 4 + 3 fit into three.</summary>
    [Problem]
    public partial class Bins
    {
        public const double Capacity = 10;
        public static readonly double[] Lengths = [6, 4, 5, 3, 2, 4, 3];

        public bool CountsNumbers { get; init; }
        [Variable(0, 6)] public int[] BinOf { get; set; } = new int[7];
        [Objective] public int Used => CountsNumbers ? BinOf.Distinct().Count() : Loads.Count(load => load > 0);
        [Constraint(AtMost = Capacity)]
        public double[] Loads => [.. Enumerable.Range(0, 7).Select(bin => Lengths.Select((own, i) => BinOf[i] == bin ? own : 0).Sum())];
    }

    [Problem]
    public partial class Paired
    {
        [Variable] public bool First { get; set; }
        [Variable] public bool Second { get; set; }
        [Variable(0, 4)] public double Amount { get; set; }
        [Objective(Goal.Maximize)] public double Bonus => (First ? Second : !Second) ? 3 + Amount : Amount - 4;
    }

    /// <summary>Shops at 1, 3, 10.5 and 12.5 along a road are nearest to the depots at 2 and 10.</summary>
    [Problem]
    public partial class Depots
    {
        private static readonly double[] Sites = [2, 6, 10, 16], Shops = [1, 3, 10.5, 12.5];

        [Variable] public bool[] IsOpen { get; set; } = new bool[4];
        public string Manner { get; init; }
        public double Sentinel { get; init; }
        public int MostOpen { get; init; } = 2;
        [Objective] public double Distance => Shops.Sum(Nearest);
        [Constraint] public bool IsAffordable => IsOpen.Count(isOpen => isOpen) <= MostOpen;

        private double Nearest(double shop)
        {
            var least = Sentinel;
            foreach (var (isOpen, distance) in IsOpen.Zip(Sites.Select(site => Math.Abs(site - shop))))
            {
                if (isOpen && (Manner == "minimum" || distance < least))
                {
                    least = Manner == "minimum" ? Math.Min(least, distance) : distance;
                }
            }

            return Manner == "query" ? Sites.Where((_, k) => IsOpen[k]).Min(site => Math.Abs(site - shop)) : least;
        }
    }

    [Problem]
    public partial class Chain
    {
        public const int Length = 20_000;

        [Variable(-1, 1)] public double[] Flow { get; set; } = new double[Length];
        [Objective] public double Level => Flow.Aggregate(0.0, (level, flow) => Math.Max(0, level + flow));
    }

    [Problem]
    public partial class Overflowing
    {
        [Variable(0, 100_000)] public int Width { get; set; }
        [Variable(0, 100_000)] public int Height { get; set; }
        [Objective] public int Area => Width * Height;
    }

    internal sealed class Deaf : IEngineListener
    {
        public void Found(double[] columns)
        {
        }

        public double[] Complete(double[] columns, long steps) => null;

        public bool Suffices(double bound) => false;
    }
}
