using DslOpt.Intervals;
using DslOpt.Proving;

namespace DslOpt.Solvers.Tests.Proofs;

/// <summary>Boxes that are small enough to go through, where relaxations say next to nothing.</summary>
public sealed partial class EnumerationTests
{
    [Fact]
    public void TheOdometerGivesEachDesignWithinRandomRangesOnce()
    {
        var problem = new Mixed().AsProblem();
        var recorded = problem.Snapshot.Recorded;
        var odometer = new Odometer(new Reformulation(problem.Model, recorded, recorded.Rows, hasCost: true));
        var random = new Random(0);
        var total = 0;
        for (var trial = 0; trial < 300; trial++)
        {
            Interval Range(double[] values) => random.Next(3) == 0 ? new(values[0], values[^1])
                : random.GetItems(values, 2) is var ends ? new(ends.Min(), ends.Max()) : default;

            Interval[] ranges = [Range(Mixed.Gauges), .. Enumerable.Range(0, 5).Select(_ => Range([0, 1, 2, 3, 4]))];
            var expected = from gauge in Mixed.Gauges
                           from order in Orders(5)
                           let design = order.Select(item => (double)item).Prepend(gauge).ToArray()
                           where design.Zip(ranges).All(slot => slot.Second.Contains(slot.First))
                           select string.Join(' ', design);

            var count = odometer.Reset(ranges, most: 1e9);
            var met = new List<string>();
            while (count > 0 && odometer.MoveNext())
            {
                met.Add(string.Join(' ', odometer.Design));
            }

            Assert.Equal(expected.Order(), met.Order());
            Assert.InRange(met.Count, 0, count);
            total += met.Count;
        }

        Assert.InRange(total, 1000, int.MaxValue);
    }

    [Fact]
    public void TheBestOrderOfBladesIsProved()
    {
        var result = new Rotor().Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal(Orders(Rotor.Blades).Min(order => new Rotor { Slots = order }.Unbalance), result.Objective, 1e-12);
    }

    [Fact]
    public void ARuleForOrderingStockIsProvedThroughItsSimulation()
    {
        var rules = from point in Enumerable.Range(0, 61)
                    from level in Enumerable.Range(1, 150)
                    select new Store { Point = point, Level = level };

        var result = new Store().Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal(rules.Min(rule => rule.Cost), result.Objective, 1e-9);
    }

    private static double Scattered(int i) => ((7919L * i * i) + (104729L * i) + 13) % 10007 / 10007.0;

    private static IEnumerable<int[]> Orders(int length) => length == 0
        ? [[]]
        : from shorter in Orders(length - 1)
          from place in Enumerable.Range(0, length)
          select (int[])[.. shorter[..place], length - 1, .. shorter[place..]];

    [Problem]
    public partial class Mixed
    {
        public static readonly double[] Gauges = [0.5, 0.8, 2];

        [Variable(Values = [0.5, 0.8, 2])] public double Gauge { get; set; }
        [Variable(Permutation = true)] public int[] Order { get; set; } = new int[5];
        [Objective] public double Cost => Gauge * Order[1];
    }

    [Problem]
    public partial class Rotor
    {
        public const int Blades = 9;

        private static readonly double[] Masses = [.. Enumerable.Range(0, Blades).Select(i => 100 + (6 * Scattered(i + 8)))];

        [Variable(Permutation = true)] public int[] Slots { get; set; } = new int[Blades];
        [Objective] public double Unbalance => Math.Sqrt(Math.Pow(Moment(Math.Cos), 2) + Math.Pow(Moment(Math.Sin), 2));

        private double Moment(Func<double, double> arm) => Slots.Select((blade, i) => Masses[blade] * arm(Math.Tau * i / Blades)).Sum();
    }

    /// <summary>It orders up to a level whenever its stock and orders fall to a point. Deliveries take two days.</summary>
    [Problem]
    public partial class Store
    {
        private static readonly int[] Demands = [.. Enumerable.Range(0, 120).Select(day => (int)(15 * Scattered(day + 5)))];

        [Variable(0, 60)] public int Point { get; set; }
        [Variable(1, 150)] public int Level { get; set; }

        [Objective]
        public double Cost
        {
            get
            {
                var (stock, cost, ordered) = (30, 0.0, new Queue<int>([0, 0]));
                foreach (var demand in Demands)
                {
                    stock += ordered.Dequeue() - demand;
                    var position = stock + ordered.Sum();
                    var order = position <= Point ? Math.Max(0, Level - position) : 0;
                    ordered.Enqueue(order);
                    cost += (stock >= 0 ? 0.2 * stock : -3 * stock) + (order > 0 ? 40 : 0);
                }

                return cost;
            }
        }
    }
}
