using DslOpt.Algorithms;
using DslOpt.Annealing;

namespace DslOpt.Engines.Tests;

public partial class AnnealingTests
{
    private static readonly SolveOptions Alone = new() { UseEngines = false };

    [Fact]
    public void AfterAnyMovesTheCellsAgreeWithTheClass()
    {
        foreach (var (seed, model, problem) in ReformulationTests.Models())
        {
            var random = new RandomSource((ulong)seed);
            var landscape = new GraphLandscape(new Cells(problem.Model, problem.Snapshot.Recorded), random);
            var moves = new Moves(problem.Model, landscape, random);
            landscape.Load(RandomLogic.Designs[0]);
            for (var move = 0; move < 200; move++)
            {
                moves.MakeAny();
                landscape.Update();
                if (landscape.Repair() is { } repair)
                {
                    moves.Follow(repair);
                    landscape.Update();
                }

                (random.Next(2) == 0 ? landscape.Commit : (Action)landscape.Undo)();

                var design = landscape.Values[..8];
                var cost = landscape.Penalties.Violated.Count == 0 ? landscape.Cost : 1e9;
                Assert.Equal([0, 1, 2], design[5..].Order());
                Assert.True(Math.Abs((model.CostAt(design) ?? 1e9) - cost) < 1e-9, $"Seed {seed}, move {move}");
            }
        }
    }

    [Fact]
    public void ABinThatIsEmptiedOfDecimalWeightsIsNoLongerInUse()
    {
        var problem = new Bins().AsProblem();
        var landscape = new GraphLandscape(new Cells(problem.Model, problem.Snapshot.Recorded), new RandomSource(0));
        landscape.Load([0, 0, 0]);

        foreach (var item in Enumerable.Range(0, 3))
        {
            landscape.Set(item, 1);
            landscape.Update();
            landscape.Commit();
        }

        Assert.Equal(1, landscape.Cost);
    }

    [Fact]
    public void ARouteThroughPointsOnACircleGoesRoundIt()
    {
        var result = new Route().Solve(Alone with { Target = (2 * Route.Stops * Math.Sin(Math.PI / Route.Stops)) + 1e-9 });

        Assert.Equal(StopReason.TargetReached, result.StopReason);
        Assert.InRange(result.Evaluations, 1, 300);
    }

    [Fact]
    public void SoDoesOneWhoseStopsAreHeldApartByAConstraint()
    {
        var target = (2 * UndeclaredRoute.Stops * Math.Sin(Math.PI / UndeclaredRoute.Stops)) + 1e-9;

        Assert.Equal(StopReason.TargetReached, new UndeclaredRoute().Solve(Alone with { Target = target }).StopReason);
    }

    [Problem]
    public partial class Bins
    {
        private readonly double[] weights = [0.1, 0.2, 0.3];

        [Variable(0, 2)] public int[] Bin { get; set; } = new int[3];
        [Objective] public int InUse => Enumerable.Range(0, 3).Count(bin => weights.Where((_, item) => Bin[item] == bin).Sum() > 0);
    }

    [Problem]
    public partial class UndeclaredRoute
    {
        public const int Stops = 24;

        private static readonly double[] Angles = [.. Enumerable.Range(0, Stops).Select(stop => stop * 7 % Stops * Math.PI / Stops)];

        [Variable(0, Stops - 1)] public int[] Order { get; set; } = new int[Stops];
        [Objective]
        public double Length => Order.Select((at, k) => 2 * Math.Abs(Math.Sin(Angles[at] - Angles[Order[(k + 1) % Stops]]))).Sum();
        [Constraint] public bool VisitsAll => Order.Distinct().Count() == Stops;
    }

    [Fact]
    public void ABlackBoxOfStockValuesIsSolvedByEachSeed() => Assert.All(
        Enumerable.Range(0, 6),
        seed => Assert.Equal(Filter.LeastError(), new Filter().Solve(new() { Seed = seed }).Objective, 1e-12));

    [Problem]
    public partial class Route
    {
        public const int Stops = 40;

        private static readonly double[][] Distances =
        [
            .. Enumerable.Range(0, Stops).Select(from => Enumerable.Range(0, Stops)
                .Select(to => 2 * Math.Abs(Math.Sin(Math.PI * 17 * (from - to) / Stops))).ToArray()),
        ];

        [Variable(Permutation = true)] public int[] Order { get; set; } = [.. Enumerable.Range(0, Stops)];
        [Objective] public double Length => Enumerable.Range(0, Stops).Sum(k => Distances[Order[k]][Order[(k + 1) % Stops]]);
    }

    /// <summary>A Sallen-Key low-pass for 1 kHz and a quality of 0.707, from E24 resistors in kΩ and E6 capacitors in nF.</summary>
    [Problem]
    public partial class Filter
    {
        public static readonly double[] Resistors =
        [
            .. new[] { 0.1, 1 }.SelectMany(
                _ => new[] { 10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91 },
                (decade, value) => decade * value),
        ];

        public static readonly double[] Capacitors = [1, 1.5, 2.2, 3.3, 4.7, 6.8, 10, 15, 22, 33, 47, 68, 100, 150, 220];

        [Variable(From = nameof(Resistors))] public double[] R { get; set; } = [1, 1];
        [Variable(From = nameof(Capacitors))] public double[] C { get; set; } = [1, 1];

        // The clock keeps it a black box.
        [Objective] public double Error => Environment.TickCount64 < 0 ? 0 : ErrorOf(R[0], R[1], C[0], C[1]);

        public static double LeastError() =>
            (from r1 in Resistors from r2 in Resistors from c1 in Capacitors from c2 in Capacitors select ErrorOf(r1, r2, c1, c2)).Min();

        private static double ErrorOf(double r1, double r2, double c1, double c2)
        {
            var root = Math.Sqrt(r1 * r2 * c1 * c2);
            return Math.Abs((1e3 / (2 * Math.PI * root)) - 1) + Math.Abs((root / (c2 * (r1 + r2)) / 0.707) - 1);
        }
    }
}
