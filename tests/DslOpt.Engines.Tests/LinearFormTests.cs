using DslOpt.Reformulating;

namespace DslOpt.Engines.Tests;

/// <summary>Plans that an engine proves at once if they reach it in a good form. Each right value comes from dynamic programming.</summary>
public partial class LinearFormTests
{
    [Fact]
    public void ACurveOfTwoChoicesBecomesATable()
    {
        var least = Enumerable.Range(0, Gearbox.Gears).Select(gear => Gearbox.Fuel(0, gear)).ToArray();
        for (var leg = 1; leg < Gearbox.Legs; leg++)
        {
            least = [.. least.Select((_, gear) => Gearbox.Fuel(leg, gear) + least.Select((c, last) => c + Gearbox.Wear(last, gear)).Min())];
        }

        Assert.True(AlgebraOf(new Gearbox()).IsLinear);
        AssertProved(least.Min(), new Gearbox());
    }

    [Fact]
    public void ARunningStockBecomesBalanceRows()
    {
        var least = new double[Weeks.Count + 1];
        for (var end = 1; end <= Weeks.Count; end++)
        {
            least[end] = Enumerable.Range(0, end)
                .Min(start => least[start] + Weeks.SetUp + Weeks.Demand[start..end].Select((amount, wait) => amount * wait).Sum());
        }

        Assert.All(AlgebraOf(new Weeks()).Rows, row => Assert.InRange(row.Body.Atoms.Length, 0, 3));
        AssertProved(least[^1], new Weeks());
    }

    [Fact]
    public void AFactorThatRoundingLeftBeside0DoesNotCostTheProof()
    {
        // Every limit is whole, so a best plan is too.
        var least = Enumerable.Range(0, Suppliers.Need + 1).Select(total => total == 0 ? 0 : double.PositiveInfinity).ToArray();
        for (var i = 0; i < Suppliers.Count; i++)
        {
            var orders = Enumerable.Range(0, Suppliers.Capacity(i) + 1).Where(order => order is 0 or >= 8).ToArray();
            least = [.. least.Select((_, total) => orders.Min(order => least[Math.Max(0, total - order)] + Suppliers.Bill(i, order)))];
        }

        AssertProved(least[^1], new Suppliers());
    }

    private static double Scattered(int i) => ((7919L * i * i) + (104729L * i) + 13) % 10007 / 10007.0;

    private static AlgebraicModel AlgebraOf(IProblem design)
    {
        var problem = design.AsProblem();
        return Translator.Of(problem.Model, problem.Snapshot.Recorded, new double[problem.VariableCount]);
    }

    private static void AssertProved(double least, IProblem design)
    {
        var result = design.Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal(least, result.Objective, 1e-6 * least);
    }

    [Problem]
    public partial class Gearbox
    {
        public const int Legs = 90, Gears = 5;

        private static readonly double[] Ratios = [110, 65, 43, 32, 25];

        [Variable(0, Gears - 1)] public int[] Gear { get; set; } = new int[Legs];
        [Objective] public double Cost => Gear.Select((gear, leg) => Fuel(leg, gear)).Sum() + Gear.Zip(Gear.Skip(1), Wear).Sum();

        public static double Fuel(int leg, int gear) => Math.Pow((((45 + (35 * Math.Sin(0.17 * leg))) * Ratios[gear]) - 2000) / 1200, 2);

        public static double Wear(int last, int gear) => last == gear ? 0 : 0.4 * Math.Pow(gear - last, 2);
    }

    [Problem]
    public partial class Weeks
    {
        public const int Count = 104, SetUp = 400;

        public static readonly int[] Demand = [.. Enumerable.Range(8, Count).Select(week => 1 + (int)(90 * Scattered(week)))];

        [Variable(0, 600)] public double[] Made { get; set; } = new double[Count];
        [Objective] public double Cost => (SetUp * Made.Count(amount => amount > 0)) + Stock().Sum();

        [Constraint(AtLeast = 0)]
        public IEnumerable<double> Stock()
        {
            var stock = 0.0;
            for (var week = 0; week < Count; week++)
            {
                yield return stock += Made[week] - Demand[week];
            }
        }
    }

    /// <summary>Each has a least order of 8, a charge for delivery, and a discount on all units from 20 on.</summary>
    [Problem]
    public partial class Suppliers
    {
        public const int Count = 30, Need = 333;

        [Variable(0, 40)] public double[] Orders { get; set; } = new double[Count];
        [Objective] public double Cost => Orders.Select((order, i) => Bill(i, order)).Sum();
        [Constraint(AtLeast = Need)] public double Total => Orders.Sum();
        [Constraint] public bool AreTaken => Orders.Index().All(order => order.Item <= Capacity(order.Index) && order.Item is 0 or >= 8);

        public static int Capacity(int i) => 10 + (int)(31 * Scattered(i + 3));

        public static double Bill(int i, double order)
        {
            var price = 4 + (4 * Scattered(i + 50));
            return order <= 0 ? 0 : 30 + (price * order) - (order >= 20 ? 0.15 * price * order : 0);
        }
    }
}
