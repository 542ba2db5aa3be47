using DslOpt.Annealing;

namespace DslOpt.Solvers.Tests;

/// <summary>Real variables that are tested against data. Each right value comes from dynamic programming over the sorted data.</summary>
public sealed partial class ThresholdTests
{
    [Fact]
    public void EachTestGivesTheLastValueOnOneSideAndTheFirstOnTheOther()
    {
        var problem = new Steps().AsProblem();

        Assert.Equal(
            [Math.BitDecrement(1.0), 1, 2, Math.BitIncrement(2.0), 3, Math.BitIncrement(3.0), Math.BitDecrement(4.0), 4],
            Thresholds.Of(problem.Model, problem.Snapshot.Recorded.Graph)[0]);
    }

    [Fact]
    public void PricesEndOnWhatBuyersWillPay()
    {
        var most = -LeastOverGroups(Grades.Limits.Length, 4, (first, end) => -Grades.Limits[first] * (end - first), mayLeaveOutFirst: true);

        Assert.Equal(most, new Grades().Solve(new() { Proof = ProofEffort.Off }).Objective, 1e-6);
    }

    [Fact]
    public void StockLengthsEndOnOrderedOnes()
    {
        var lengths = Stock.Lengths;
        var least = LeastOverGroups(lengths.Length, 7, (first, end) => lengths[first..end].Sum(cut => lengths[end - 1] - cut), false);

        Assert.Equal(least, new Stock().Solve(new() { Proof = ProofEffort.Off }).Objective, 1e-6);
    }

    private static double[] Sorted(int count, int offset) => [.. Enumerable.Range(offset, count)
        .Select(i => Math.Round(10 + (90 * (((7919L * i * i) + (104729L * i) + 13) % 10007 / 10007.0)), 2)).Order()];

    /// <summary>The least cost of parting the items into at most so many runs.</summary>
    private static double LeastOverGroups(int items, int groups, Func<int, int, double> costOf, bool mayLeaveOutFirst)
    {
        var least = Enumerable.Range(0, items + 1).Select(end => end == 0 || mayLeaveOutFirst ? 0 : double.PositiveInfinity).ToArray();
        for (var group = 0; group < groups; group++)
        {
            least = [.. least.Select((_, end) => end == 0 ? 0 : Enumerable.Range(0, end).Min(first => least[first] + costOf(first, end)))];
        }

        return least[^1];
    }

    [Problem]
    public partial class Steps
    {
        [Variable(0, 5)] public double X { get; set; }
        [Objective] public double Cost => (X < 1 ? 1 : 0) + (X <= 2 ? 2 : 0) + (X > 3 ? 4 : 0) + (X >= 4 ? 8 : 0);
    }

    /// <summary>Each buyer takes the dearest grade within his limit.</summary>
    [Problem]
    public partial class Grades
    {
        public static readonly double[] Limits = Sorted(80, offset: 5);

        [Variable(0, 120)] public double[] Prices { get; set; } = new double[4];
        [Objective(Goal.Maximize)] public double Revenue => Limits.Sum(limit => Prices.Max(price => price <= limit ? price : 0));
    }

    /// <summary>Each order is cut from the shortest stock that is long enough.</summary>
    [Problem]
    public partial class Stock
    {
        public static readonly double[] Lengths = Sorted(50, offset: 19);

        [Variable(10, 100)] public double[] Kept { get; set; } = new double[7];
        [Objective] public double Waste => Lengths.Sum(cut => Kept.Where(kept => kept >= cut).DefaultIfEmpty(1000).Min() - cut);
    }
}
