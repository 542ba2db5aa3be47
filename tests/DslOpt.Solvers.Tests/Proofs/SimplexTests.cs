using DslOpt.Simplex;

namespace DslOpt.Solvers.Tests.Proofs;

public class SimplexTests
{
    private const double Open = double.PositiveInfinity;

    /// <summary>Hillier and Lieberman's glass works: 36 at (2, 6).</summary>
    [Fact]
    public void ATextbookPlanHasItsKnownCorner()
    {
        var (bound, point) = Solve([-3, -5], most: Open, ([1, 0], -Open, 4), ([0, 2], -Open, 12), ([3, 2], -Open, 18));

        Assert.InRange(bound, -36 - 1e-7, -36);
        Assert.Equal([2.0, 6], point.Select(value => Math.Round(value, 8)));
    }

    /// <summary>Beale's example, on which the textbook rule cycles: −0.05.</summary>
    [Fact]
    public void ADegenerateProgramEnds() => Assert.InRange(
        Solve([-0.75, 150, -0.02, 6], most: 10, ([0.25, -60, -0.04, 9], -Open, 0), ([0.5, -90, -0.02, 3], -Open, 0),
            ([0, 0, 1, 0], -Open, 1)).Bound,
        -0.05 - 1e-7,
        -0.05);

    [Fact]
    public void RowsThatContradictEachOtherAreRefuted() =>
        Assert.Equal(Open, Solve([1, 1], most: 10, ([1, 1], 3, Open), ([2, 2], -Open, 5)).Bound);

    /// <summary>A knapsack of divisible goods is filled in order of worth per weight.</summary>
    [Fact]
    public void RandomKnapsacksMatchTheGreedyRule()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 100; trial++)
        {
            var goods = Enumerable.Range(0, 12).Select(_ => (Worth: random.NextDouble(), Weight: 0.1 + random.NextDouble())).ToArray();
            var (room, greedy) = (3.0, 0.0);
            foreach (var (worth, weight) in goods.OrderByDescending(good => good.Worth / good.Weight))
            {
                var share = Math.Clamp(room / weight, 0, 1);
                (room, greedy) = (room - (share * weight), greedy - (share * worth));
            }

            var (bound, _) = Solve([.. goods.Select(good => -good.Worth)], most: 1, ([.. goods.Select(good => good.Weight)], -Open, 3));

            Assert.InRange(bound, greedy - 1e-7, greedy + 1e-14);
        }
    }

    private static (double Bound, double[] Point) Solve(
        double[] costs, double most, params (double[] Weights, double Lower, double Upper)[] rows)
    {
        LinearRow RowOf(double[] weights) => new([.. Enumerable.Range(0, costs.Length)], weights, new double[costs.Length]);

        var program = new LinearProgram(new double[costs.Length], Array.ConvertAll(costs, _ => most), []);
        foreach (var (weights, lower, upper) in rows)
        {
            program.Rows.Add(RowOf(weights));
            (program.Rows[^1].Lower, program.Rows[^1].Upper) = (lower, upper);
        }

        var simplex = new DualSimplex(program, () => false);
        simplex.Refresh();
        simplex.Restore(null);
        simplex.Aim(RowOf(costs), precision: 1e-9);
        var solution = simplex.Solve(enough: Open, mostSteps: 10_000_000);
        return (solution.Bound, solution.Point);
    }
}
