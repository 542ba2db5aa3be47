using DslOpt.Intervals;
using DslOpt.Modelling;

namespace DslOpt.Solvers.Tests.Proofs;

/// <summary>Classes that do not compute in plain doubles.</summary>
public partial class OtherRoundingTests
{
    private const int Items = 4, MostOfEach = 7;

    private static readonly int Trials = int.TryParse(Environment.GetEnvironmentVariable("DSLOPT_MODELS"), out var given) ? given : 60;

    [Fact]
    public void MoneyIsReadToTheLastDigitAndProved()
    {
        for (var seed = 0; seed < Trials; seed++)
        {
            var order = new Order(seed);
            var recorded = order.AsProblem().Snapshot.Recorded;
            Assert.True(recorded is { IsComplete: true, Fidelity: Fidelity.Exact }, $"seed {seed}: {string.Join(' ', recorded.Unread)}");

            var (values, best) = (new double[recorded.Graph.Nodes.Length], decimal.MinValue);
            for (var number = 0; number < 1 << (3 * Items); number++)
            {
                order.Counts = [.. Enumerable.Range(0, Items).Select(item => (number >> (3 * item)) & MostOfEach)];
                recorded.Graph.Evaluate([.. order.Counts.Select(count => (double)count)], values);
                Assert.Equal((double)order.Gain, values[recorded.Objectives[0]]);
                Assert.Equal(order.IsAffordable, values[recorded.Rows[0].Holds] != 0);
                best = order.IsAffordable ? Math.Max(best, order.Gain) : best;
            }

            var result = order.Solve();

            Assert.True(result.IsProvedOptimal, $"seed {seed}: {result}");
            Assert.Equal(best, result.Best.Gain);
        }
    }

    [Theory, InlineData(8, 1, true), InlineData(3, 1, false), InlineData(1, 3, false)]
    public void AThirdHasTooManyDigitsForAProof(int parts, int priceParts, bool isProved)
    {
        var result = new Shares { Parts = parts, Price = 1m / priceParts }.Solve();

        Assert.Equal(parts * priceParts, result.Objective);
        Assert.Equal(isProved, result.IsProvedOptimal);
    }

    [Fact]
    public void TheIntervalsOfItsStepsHoldHypotAndAFusedProduct()
    {
        var random = new Random(1);
        double Draw() => Math.Round((random.NextDouble() - 0.5) * Math.Pow(10, random.Next(-3, 4)), random.Next(16));
        for (var trial = 0; trial < 200_000; trial++)
        {
            var (x, y, z) = (Draw(), Draw(), Draw());

            Assert.True(Functions.Sqrt(Interval.Of(x).Square() + Interval.Of(y).Square()).Contains(double.Hypot(x, y)), $"{x} {y}");
            Assert.True(((Interval.Of(x) * Interval.Of(y)) + Interval.Of(z)).Contains(Math.FusedMultiplyAdd(x, y, z)), $"{x} {y} {z}");
        }
    }

    /// <summary>The longest ladder that turns from a corridor of 1 into one of 8 is (1 + 8^⅔)^1.5.</summary>
    [Fact]
    public void ARealModelWithHypotIsProved()
    {
        var result = new Ladder().Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal(Math.Pow(5, 1.5), result.Objective, 1e-6);
    }

    [Fact]
    public void ADiscreteOneIsNot() => Assert.False(new Grid().Solve().IsProvedOptimal);

    [Fact]
    public void ADecimalThatIsOnlyCastIsStillAFormula()
    {
        var result = new CastPrice().Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal(4, result.Objective, 1e-6);
    }

    [Problem]
    public partial class CastPrice
    {
        [Variable(1, 10)] public decimal Price { get; set; }
        [Objective] public double Cost => (double)Price;
        [Constraint(AtLeast = 16)] public double Sales => (double)Price * (double)Price;
    }

    /// <summary>The budget is the price of one order, so that a limit is met to the last digit.</summary>
    [Problem]
    public partial class Order
    {
        private readonly decimal[] prices, values, rebates;
        private readonly decimal budget, threshold, tax;
        private readonly MidpointRounding mode;
        private readonly int style;

        public Order(int seed)
        {
            var random = new Random(seed);
            decimal[] Draw(int count, int most) => [.. Enumerable.Range(0, count).Select(_ => random.Next(1, most) * 0.05m)];
            (prices, values, rebates) = (Draw(Items, 200), Draw(Items, 400), Draw(MostOfEach + 1, 20));
            (mode, style, tax) = ((MidpointRounding)random.Next(5), seed % 5, 1 + (random.Next(30) / 100m));
            threshold = prices.Sum(price => price * random.Next(3));
            Counts = [.. prices.Select(_ => random.Next(1, 5))];
            budget = Price;
        }

        [Variable(0, MostOfEach)] public int[] Counts { get; set; }
        [Objective(Goal.Maximize)] public decimal Gain => Counts.Zip(values, (count, value) => count * value).Sum() - (Price / 8);
        [Constraint] public bool IsAffordable => Price <= budget;

        private decimal Price
        {
            get
            {
                var sum = 0m;
                for (var item = 0; item < Items; item++)
                {
                    var line = prices[item] * Counts[item];
                    sum += style switch
                    {
                        0 => line,
                        1 => Math.Round(line * tax, 2, mode),
                        2 => line - rebates[Counts[item]],
                        3 => Counts[item] > 3 ? line * 0.9m : Math.Max(line, 2.5m),
                        _ => Math.Ceiling(line) + Math.Abs(decimal.Round(-line / 4, mode)) + (int)line,
                    };
                }

                return sum < threshold ? sum + 4.99m : sum;
            }
        }
    }

    [Problem]
    public partial class Shares
    {
        public int Parts { get; set; }
        public decimal Price { get; set; }
        [Variable(0, 20)] public int Count { get; set; }
        [Objective(Goal.Maximize)] public int Taken => Count;
        [Constraint] public bool Fits => Count * Price / Parts <= 1;
    }

    [Problem]
    public partial class Ladder
    {
        [Variable(1.1, 30)] public double Foot { get; set; }
        [Variable(1.1, 30)] public double Top { get; set; }
        [Objective] public double Length => double.Hypot(Foot, Top);
        [Constraint] public bool ClearsCorner => (Foot - 1) * (Top - 8) >= 8;
    }

    [Problem]
    public partial class Grid
    {
        [Variable(0, 1, Step = 0.1)] public double X { get; set; }
        [Variable(0, 1, Step = 0.1)] public double Y { get; set; }
        [Objective(Goal.Maximize)] public double Sum => X + Y;
        [Constraint] public bool IsNear => double.Hypot(X, Y) <= 0.5;
    }
}
