using DslOpt.Algorithms;

namespace DslOpt.Solvers.Tests;

/// <summary>A can of one litre behind a simulator with the usual flaws. By calculus its least area is 3 (2π)^(1/3) V^(2/3).</summary>
public sealed partial class SimulatorTests
{
    private const double Litre = 1000;
    private static readonly double LeastArea = 3 * Math.Cbrt(2 * Math.PI * Litre * Litre);

    public enum Flaw
    {
        None,
        RoughCost,
        RoughLimit,
        FourDigits,
        Ripple,
        FailsWhenTall,
    }

    public static TheoryData<Flaw, int?> FlawsAndBudgets
    {
        get
        {
            var data = new TheoryData<Flaw, int?>();
            foreach (var flaw in Enum.GetValues<Flaw>())
            {
                Array.ForEach<int?>([40, 400, null], budget => data.Add(flaw, budget));
            }

            return data;
        }
    }

    [Theory]
    [MemberData(nameof(FlawsAndBudgets))]
    public void EveryBudgetComesWithinOnePercent(Flaw flaw, int? budget) => Assert.All(Enumerable.Range(0, 10), seed =>
    {
        var result = new Can { Flaw = flaw }.Solve(new() { Seed = seed, MaxEvaluations = budget });

        Assert.True(result.IsFeasible);
        Assert.InRange(result.Best.TrueArea / LeastArea, 0.99, 1.01);
    });

    [Theory]
    [InlineData(Flaw.RoughCost, "Area is rough", 198, 200)]
    [InlineData(Flaw.RoughLimit, "Volume is rough", 198, 200)]
    [InlineData(Flaw.None, "is rough", 0, 0)]
    public void RoughnessIsToldWhereThereIsSome(Flaw flaw, string note, int least, int most)
    {
        var told = Enumerable.Range(0, 200).Count(seed => new Can { Flaw = flaw }.Solve(new() { Seed = seed, MaxEvaluations = 101 })
            .Notes.Any(text => text.Contains(note, StringComparison.Ordinal)));

        Assert.InRange(told, least, most);
    }

    [Fact]
    public void AnEqualityIsMetBesideARoughCost() => Assert.All(Enumerable.Range(0, 20), seed =>
    {
        var result = new FullCan().Solve(new() { Seed = seed, MaxEvaluations = 30 });

        Assert.True(result.IsFeasible);
        Assert.InRange(result.Objective / LeastArea, 0.99, 1.01);
    });

    [Fact]
    public void BatchesDoNotDependOnThreads()
    {
        var options = new SolveOptions { Algorithm = new Surrogate { BatchSize = 6 }, MaxEvaluations = 90 };
        var can = new Can { Flaw = Flaw.RoughCost };

        var (one, four) = (can.Solve(options), can.Solve(options with { Threads = 4 }));

        Assert.Equal((one.Best.Radius, one.Best.Height), (four.Best.Radius, four.Best.Height));
    }

    [Fact]
    public void ANoisyResultIsAMeanWithItsError()
    {
        var results = Enumerable.Range(0, 40).Select(seed => new Bowl().Solve(new() { Seed = seed, MaxEvaluations = 300 })).ToList();

        // The luckiest draw would be near 45. Two standard errors cover 95 % of runs, so 33 of 40 leaves chance below 0.1 %.
        Assert.InRange(results.Average(result => result.Objective), 49.5, 50.5);
        Assert.InRange(results.Count(result => Math.Abs(result.Objective - result.Best.Mean) <= 2 * result.StandardError), 33, 40);
    }

    /// <summary>Each term is least at 3, where it is 1 − 8.</summary>
    [Theory, InlineData(0), InlineData(1), InlineData(2), InlineData(3)]
    public void ASteepOutputInAWideBoxIsNotRough(int seed)
    {
        var result = new Steep().Solve(new() { Seed = seed });

        Assert.Equal(-21, result.Objective, 1e-6);
        Assert.DoesNotContain("rough", result.ToString());
    }

    [Problem]
    public partial class Steep
    {
        [Variable(0.5, 10_000)] public double[] Sizes { get; set; } = new double[3];
        [Objective] public double Cost => Unreadable.Pass(Sizes.Sum(size => Math.Pow(size / 3, 8) - (8 * size / 3)));
    }

    [Problem(ThreadSafe = true)]
    private sealed partial class Can
    {
        public Flaw Flaw { get; init; }

        [Variable(1, 20)] public double Radius { get; set; }
        [Variable(1, 40)] public double Height { get; set; }

        [Objective] public double Area { get; private set; }
        [Constraint(AtLeast = Litre)] public double Volume { get; private set; }

        public double TrueArea => 2 * Math.PI * Radius * (Radius + Height);

        [Simulation]
        public void Run()
        {
            // The call keeps the formulas from being read.
            Thread.Yield();
            var volume = Math.PI * Radius * Radius * Height;
            (Area, Volume) = Flaw switch
            {
                Flaw.RoughCost => (TrueArea * MeshError(), volume),
                Flaw.RoughLimit => (TrueArea, volume * MeshError()),
                Flaw.FourDigits => (Printed(TrueArea), Printed(volume)),
                Flaw.Ripple => (TrueArea * (1 + (1e-3 * Math.Sin(400 * Radius) * Math.Cos(300 * Height))), volume),
                Flaw.FailsWhenTall when Height > 3 * Radius => (double.NaN, double.NaN),
                _ => (TrueArea, volume),
            };
        }

        private static double Printed(double value)
        {
            var unit = Math.Pow(10, Math.Floor(Math.Log10(value)) - 3);
            return Math.Round(value / unit) * unit;
        }

        /// <summary>Up to 0.1 % either way, and the same whenever the design is.</summary>
        private double MeshError()
        {
            var bits = (BitConverter.DoubleToUInt64Bits(Radius) * 0x9E3779B97F4A7C15) ^ BitConverter.DoubleToUInt64Bits(Height);
            bits = (bits ^ (bits >> 29)) * 0xBF58476D1CE4E5B9;
            bits = (bits ^ (bits >> 32)) * 0x94D049BB133111EB;
            return 1 + (2e-3 * (((double)bits / ulong.MaxValue) - 0.5));
        }
    }

    [Problem]
    private sealed partial class FullCan
    {
        [Variable(1, 20)] public double Radius { get; set; }
        [Variable(1, 40)] public double Height { get; set; }

        [Objective] public double Area { get; private set; }
        [Constraint(EqualTo = Litre, Tolerance = 1e-6)] public double Volume { get; private set; }

        [Simulation]
        public void Run()
        {
            var can = new Can { Flaw = Flaw.RoughCost, Radius = Radius, Height = Height };
            can.Run();
            Area = can.Area;

            // No power law, which a model on logarithmic scales would fit exactly.
            Volume = can.Volume + Math.Sin(Radius + Height);
        }
    }

    [Problem(Noisy = true)]
    private sealed partial class Bowl
    {
        [Variable(-10, 10)] public double X { get; set; }
        [Variable(-10, 10)] public double Y { get; set; }

        public double Mean => 50 + ((X - 2) * (X - 2)) + ((Y + 1) * (Y + 1));

        [Objective] public double Loss => Mean + (10 * (Noise.NextDouble() - 0.5));
    }
}
