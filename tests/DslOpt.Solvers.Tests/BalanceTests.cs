namespace DslOpt.Solvers.Tests;

/// <summary>Equalities whose values are all small, and those written with ==.</summary>
public partial class BalanceTests
{
    [Theory, InlineData(typeof(NeverZero)), InlineData(typeof(HiddenNeverZero)), InlineData(typeof(KeptFromZero))]
    public void AGapThatCannotCloseIsNotClosed(Type type)
    {
        var result = ((IProblem)Activator.CreateInstance(type)).Solve();

        Assert.False(result.IsFeasible, result.ToString());
        Assert.Matches(@"Closed +4(\.0*\d*)?e-07", result.ToString());
    }

    [Fact]
    public void CheckKnowsTheSizeOfAFormula() => Assert.False(new NeverZero { Gap = 4e-7 }.Check().IsFeasible);

    [Fact]
    public void DataWithFewDigitsStillBalance() => Assert.True(new Thirds().Solve().IsFeasible);

    [Theory, InlineData(3, 1), InlineData(3, 0.1), InlineData(8, 1e8), InlineData(20, 1), InlineData(20, 0.25)]
    public void AClosedNetworkOfExactBalancesIsMet(int size, double unit)
    {
        var result = new Transport(size, unit).Solve();

        // Each supply goes to the demand of the same size, one place on, at a fare of 1.
        Assert.True(result.IsFeasible, result.ToString());
        Assert.Equal(1, result.Objective / (unit * size * (size + 1) / 2), 1e-6);
    }

    [Fact]
    public void AChainOfDecimalBalancesIsMet()
    {
        var result = new Stock().Solve();

        // Storing never pays, so each month makes what it sells.
        Assert.True(result.IsFeasible, result.ToString());
        Assert.Equal(Enumerable.Range(0, 24).Sum(Stock.Demand), result.Objective, 1e-4);
    }

    [Fact]
    public void AStrictLimitIsNotSaidToFailByZero()
    {
        var text = new Strict().Solve().ToString().ReplaceLineEndings("").Replace("  ", " ");

        Assert.DoesNotContain("fails by 0", text);
        Assert.Contains("two sides are equal", text);
    }

    [Problem]
    public partial class NeverZero
    {
        [Variable(4e-7, 1e-2)] public double Gap { get; set; } = 1e-3;
        [Objective] public double Cost => Gap;
        [Constraint(EqualTo = 0)] public double Closed => Gap;
    }

    [Problem]
    public partial class HiddenNeverZero
    {
        [Variable(4e-7, 1e-2)] public double Gap { get; set; } = 1e-3;
        [Objective] public double Cost => Gap;
        [Constraint(EqualTo = 0)] public double Closed => Unreadable.Pass(Gap);
    }

    [Problem]
    public partial class KeptFromZero
    {
        [Variable(4e-7, 5)] public double Gap { get; set; } = 1;
        [Objective] public double Cost => Gap;
        [Constraint(EqualTo = 0)] public double Closed => Gap;
    }

    [Problem]
    public partial class Thirds
    {
        [Variable(0.3333333, 0.3333333)] public double Share { get; set; }
        [Variable(1, 2)] public double X { get; set; }
        [Objective] public double Cost => X;
        [Constraint(EqualTo = 0)] public double Whole => (3 * Share) - 1;
    }

    [Problem]
    public partial class Transport(int size, double unit)
    {
        private readonly int count = size;
        private readonly double lot = unit;

        [Variable(Min = 0)] public double[] Flow { get; set; } = new double[size * size];

        [Objective] public double Cost => Flow.Select((flow, k) => flow * (k % count == ((k / count) + 1) % count ? 1 : 2 + (k % 3))).Sum();

        [Constraint]
        public IEnumerable<bool> Sent => Places.Select(from => Places.Sum(to => Flow[(from * count) + to]) == lot * (from + 1));

        [Constraint]
        public IEnumerable<bool> Received =>
            Places.Select(to => Places.Sum(from => Flow[(from * count) + to]) == lot * (((to + count - 1) % count) + 1));

        private IEnumerable<int> Places => Enumerable.Range(0, count);
    }

    [Problem]
    public partial class Stock
    {
        [Variable(0, 100)] public double[] Made { get; set; } = new double[24];
        [Variable(0, 100)] public double[] Kept { get; set; } = new double[24];

        [Objective] public double Cost => Made.Sum() + (0.1 * Kept.Sum());

        [Constraint]
        public IEnumerable<bool> Balanced => Made.Select((made, t) => (t == 0 ? 0 : 0.98 * Kept[t - 1]) + made - Demand(t) == Kept[t]);

        public static double Demand(int month) => 10.1 + (3.7 * (month % 5));
    }

    [Problem]
    public partial class Strict
    {
        [Variable(0, 3)] public int N { get; set; }
        [Objective] public double Cost => N;
        [Constraint] public bool Above => N > 3;
    }
}
