using DslOpt.Algorithms;

namespace DslOpt.Solvers.Tests;

public partial class OpenSideTests
{
    [Theory]
    [InlineData(typeof(FreeShelves), "Shelves rises"), InlineData(typeof(Pipeline), "Bought rises, Sold rises")]
    [InlineData(typeof(WholeCrates), "Crates rises"), InlineData(typeof(Corridor), "X falls, Y falls")]
    [InlineData(typeof(Switched), "Crates rises"), InlineData(typeof(Matched), "Made rises, Sold rises")]
    public void ALinearRayIsProved(Type type, string runaways)
    {
        var result = Create(type).Solve();

        Assert.True(result is { IsUnbounded: true, IsFeasible: true, IsProvedOptimal: false, Bound: null }, result.ToString());
        Assert.StartsWith("Proved unbounded", result.Notes[^1]);
        Assert.Contains($"as {runaways}.", result.Notes[^1]);
        Assert.Contains("UNBOUNDED", result.ToString());
    }

    [Theory]
    [InlineData(typeof(Logarithm), "auto"), InlineData(typeof(Exponential), "auto"), InlineData(typeof(Parabola), "auto")]
    [InlineData(typeof(HiddenShelves), "auto"), InlineData(typeof(HiddenShelves), "jso"), InlineData(typeof(HiddenShelves), "sqp")]
    [InlineData(typeof(HiddenCorridor), "auto"), InlineData(typeof(WholeSquares), "auto"), InlineData(typeof(ToleratedShelves), "auto")]
    [InlineData(typeof(SimulatedShelves), "auto"), InlineData(typeof(TiedParabola), "auto"), InlineData(typeof(TiedRoot), "auto")]
    public void AnyOtherRunawayIsSeen(Type type, string algorithm)
    {
        var result = Create(type).Solve(new() { Algorithm = Algorithm.Parse(algorithm) });

        Assert.True(result is { IsUnbounded: true, IsFeasible: true, IsProvedOptimal: false }, result.ToString());
        Assert.Contains("no proof", result.Notes[^1]);
    }

    /// <summary>The higher well, at 1, is the one that the instance's value leads to. The lower is near 3.</summary>
    [Fact]
    public void ATinyObjectiveIsNotTakenForZero()
    {
        var result = new Picofarads().Solve();

        Assert.InRange(result.Best.X, 2.9, 3.1);
        Assert.DoesNotContain("of 0", result.Notes[^1]);
        Assert.InRange(result.Bound.Value, 0.99999 * result.Objective, result.Objective);
    }

    [Theory, InlineData(0), InlineData(1), InlineData(2), InlineData(3)]
    public void ADesignDoesNotGoFarForNothing(int seed)
    {
        var result = new Market().Solve(new() { Seed = seed });

        // Making costs 3, so the plant runs at 20 where the price is above that: 7·2 + (60 − 13·4) + (60 − 13·5).
        Assert.Equal(17, result.Objective, 1e-5);
        Assert.All(result.Variables, variable => Assert.InRange(variable.Value, 0, 1e4));
        Assert.DoesNotContain("very far", result.ToString());
    }

    [Fact]
    public void ATinyTargetIsNotTakenForZero() => Assert.Equal(2, new TinyBalance().Solve().Best.X, 1e-5);

    [Theory]
    [InlineData(5e14, false), InlineData(3e22, false), InlineData(7e40, false), InlineData(5e14, true), InlineData(3e22, true)]
    public void FarLimitsAndOptimaAreFound(double far, bool isHidden)
    {
        foreach (var budget in new long?[] { null, 3000 })
        {
            var options = new SolveOptions { MaxEvaluations = budget };
            Result[] results = isHidden
                ? [new HiddenFarLimit { Far = far }.Solve(options), new HiddenFarOptimum { Far = far }.Solve(options)]
                : [.. new IProblem[] { new FarLimit { Far = far }, new FarCap { Far = far }, new FarOptimum { Far = far } }
                    .Select(model => model.Solve(options))];

            Assert.All(results, result =>
            {
                Assert.True(result is { IsFeasible: true, IsUnbounded: false }, result.ToString());
                Assert.True(Math.Abs((Math.Abs(result.Variables[0].Value) / far) - 1) < 1e-5, result.ToString());
                Assert.InRange(result.Evaluations, 1, budget ?? long.MaxValue);
            });
        }
    }

    [Fact]
    public void ATinyOptimumIsFound() => Assert.Equal(1, new HiddenFarOptimum { Far = 3e-18 }.Solve().Best.X / 3e-18, 1e-5);

    [Fact]
    public void AFarWholeNumberIsFound() =>
        Assert.True(new FarCount().Solve() is { IsFeasible: true, IsUnbounded: false, Objective: >= 5e14 and < 5.00001e14 });

    [Fact]
    public void AFrontMeetsAFarLimit()
    {
        var front = new FarFront().SolvePareto(new() { MaxEvaluations = 3000 });

        Assert.Equal(1, front.Designs.Min(design => design.Hertz) / 5e14, 1e-3);
        Assert.Equal(1, front.Designs.Max(design => design.Hertz) / 8e14, 1e-3);
    }

    [Fact]
    public void AnAsymptoteIsNotUnbounded()
    {
        var result = new Asymptote().Solve();

        Assert.False(result.IsUnbounded);
        Assert.Equal(1, result.Objective, 1e-6);
    }

    [Fact]
    public void ARayDoesNotMakeAContradictionFeasible() =>
        Assert.True(new Contradiction().Solve() is { IsUnbounded: false, IsFeasible: false });

    [Fact]
    public void TheRoundingOfHugeValuesIsNoGain()
    {
        var result = new Difference().Solve();

        Assert.False(result.IsUnbounded);
        Assert.Equal(0.1, result.Objective, 1e-3);
    }

    private static IProblem Create(Type type) => (IProblem)Activator.CreateInstance(type);

    [Problem]
    public partial class FreeShelves
    {
        [Variable(Min = 0)] public double Chairs { get; set; }
        [Variable(Min = 0)] public double Shelves { get; set; }
        [Objective(Goal.Maximize)] public double Profit => (12 * Chairs) + (7 * Shelves);
        [Constraint] public bool Wood => 2 * Chairs <= 480 && Shelves >= 20;
    }

    [Problem]
    public partial class Pipeline
    {
        [Variable(Min = 0)] public double Bought { get; set; }
        [Variable(Min = 0)] public double Sold { get; set; }
        [Variable(Min = 0)] public double Stored { get; set; }
        [Objective] public double Loss => (2 * Bought) - (7 * Sold) + Stored;
        [Constraint(EqualTo = 5.5)] public double Balance => Bought - (3 * Sold) - Stored;
        [Constraint(AtMost = 40)] public double Tank => Stored;
    }

    [Problem]
    public partial class WholeCrates
    {
        [Variable(Min = 0)] public int Crates { get; set; }
        [Variable(Min = 0)] public int Vans { get; set; }
        [Objective(Goal.Maximize)] public double Profit => (12 * Crates) - (30 * Vans);
        [Constraint] public bool Fleet => Vans >= 2 && Vans <= 9;
    }

    [Problem]
    public partial class Corridor
    {
        [Variable(Max = 3)] public double X { get; set; }
        [Variable(double.NegativeInfinity, double.PositiveInfinity)] public double Y { get; set; }
        [Objective] public double Cost => X + Y;
        [Constraint(AtLeast = 1, AtMost = 2)] public double Width => X - Y;
    }

    [Problem]
    public partial class Logarithm
    {
        [Variable(Min = 1)] public double X { get; set; }
        [Variable(0, 5)] public double Y { get; set; }
        [Objective(Goal.Maximize)] public double Use => Math.Log(X) - ((Y - 2) * (Y - 2));
    }

    [Problem]
    public partial class Exponential
    {
        [Variable(Min = 0)] public double X { get; set; }
        [Objective(Goal.Maximize)] public double Growth => Math.Exp(X);
    }

    [Problem]
    public partial class Parabola
    {
        [Variable(Min = 0)] public double X { get; set; }
        [Variable(Min = 0)] public double Y { get; set; }
        [Objective(Goal.Maximize)] public double Gain => X;
        [Constraint] public bool Above => Y >= X * X;
    }

    [Problem]
    public partial class TiedParabola
    {
        [Variable(Min = 0)] public double X { get; set; }
        [Variable(Min = 0)] public double Y { get; set; }
        [Objective(Goal.Maximize)] public double Gain => X;
        [Constraint(EqualTo = 0)] public double Tie => Y - (X * X);
    }

    [Problem]
    public partial class TiedRoot
    {
        [Variable(Min = 0)] public double X { get; set; }
        [Variable(Min = 0)] public double Y { get; set; }
        [Objective(Goal.Maximize)] public double Gain => Math.Sqrt(X) + Math.Log(1 + Y);
        [Constraint(EqualTo = 5.3)] public double Tie => X - (1.7 * Y);
    }

    [Problem]
    public partial class Switched
    {
        [Variable(Min = 0)] public int Crates { get; set; }
        [Variable] public bool HasCrane { get; set; }
        [Objective(Goal.Maximize)] public double Profit => (3 * Crates) - (HasCrane ? 50.0 : 0);
        [Constraint] public bool CanLift => HasCrane || Crates <= 5;
    }

    [Problem]
    public partial class FarCount
    {
        [Variable(Min = 0)] public long N { get; set; }
        [Objective] public double Cost => N;
        [Constraint(AtLeast = 5e14)] public double Enough => N;
    }

    [Problem]
    public partial class HiddenShelves
    {
        [Variable(Min = 0)] public double Chairs { get; set; }
        [Variable(Min = 0)] public double Shelves { get; set; }
        [Objective(Goal.Maximize)] public double Profit => Unreadable.Pass((12 * Chairs) + (7 * Shelves));
        [Constraint(AtMost = 480)] public double Wood => 2 * Chairs;
    }

    [Problem]
    public partial class SimulatedShelves
    {
        private double profit;
        [Variable(Min = 0)] public double Shelves { get; set; }
        [Objective(Goal.Maximize)] public double Profit => profit;
        [Simulation] public void Run() => profit = Unreadable.Pass(Math.Sqrt(Shelves));
    }

    [Problem]
    public partial class ToleratedShelves
    {
        [Variable(Min = 0), Tolerance(0.1)] public double Shelves { get; set; }
        [Objective(Goal.Maximize)] public double Profit => 7 * Shelves;
        [Constraint(AtLeast = 20)] public double Contract => Shelves;
    }

    [Problem]
    public partial class HiddenCorridor
    {
        [Variable(Min = 0)] public double X { get; set; }
        [Variable(Min = 0)] public double Y { get; set; }
        [Objective(Goal.Maximize)] public double Gain => Unreadable.Pass((2 * X) - Y);
        [Constraint(AtMost = 5)] public double Lead => X - Y;
    }

    [Problem]
    public partial class WholeSquares
    {
        [Variable(Min = 0)] public int N { get; set; }
        [Objective(Goal.Maximize)] public double Area => (double)N * N;
    }

    [Problem]
    public partial class FarLimit
    {
        public double Far { get; init; }
        [Variable(Max = 0)] public double X { get; set; }
        [Variable(Min = 0)] public double Y { get; set; }
        [Objective] public double Cost => (3 * Y) - X;
        [Constraint] public bool Reaches => Y - X >= Far;
    }

    [Problem]
    public partial class FarCap
    {
        public double Far { get; init; }
        [Variable(Min = 0)] public double X { get; set; }
        [Variable(Min = 0)] public double Y { get; set; }
        [Objective(Goal.Maximize)] public double Gain => X;
        [Constraint] public bool Follows => X <= 2 * Y && 2 * Y <= Far;
    }

    [Problem]
    public partial class FarOptimum
    {
        public double Far { get; init; }
        [Variable(Min = 0)] public double X { get; set; }
        [Variable(0, 1)] public double Y { get; set; }
        [Objective] public double Miss => Math.Pow((X / Far) - 1, 2) + Math.Pow(Y - 0.5, 2);
    }

    [Problem]
    public partial class HiddenFarLimit
    {
        public double Far { get; init; }
        [Variable(Min = 0)] public double X { get; set; }
        [Objective] public double Cost => Unreadable.Pass(X);
        [Constraint] public double Lack => Unreadable.Pass(Far - X);
    }

    [Problem]
    public partial class HiddenFarOptimum
    {
        public double Far { get; init; }
        [Variable(Min = 0)] public double X { get; set; }
        [Objective] public double Miss => Unreadable.Pass(Math.Pow((X / Far) - 1, 2));
    }

    [Problem]
    public partial class FarFront
    {
        [Variable(Min = 0)] public double Hertz { get; set; }
        [Objective] public double Energy => Hertz;
        [Objective] public double Wavelength => 3e8 / Hertz;
        [Constraint(AtLeast = 5e14, AtMost = 8e14)] public double Visible => Hertz;
    }

    [Problem]
    public partial class Asymptote
    {
        [Variable(Min = 1)] public double X { get; set; }
        [Objective] public double Cost => 1 + (1 / Math.Sqrt(X));
    }

    [Problem]
    public partial class Contradiction
    {
        [Variable(Min = 0)] public double X { get; set; }
        [Variable(Min = 0)] public double Y { get; set; }
        [Objective(Goal.Maximize)] public double Gain => X + Y;
        [Constraint] public bool Leads => X >= Y + 1;
        [Constraint] public bool Trails => Y >= X + 1;
    }

    [Problem]
    public partial class Difference
    {
        [Variable(Min = 0)] public double X { get; set; }
        [Variable(Min = 0)] public double Y { get; set; }
        [Objective(Goal.Maximize)] public double Lead => X - Y;
        [Constraint] public bool Close => X <= Y + 0.1;
    }

    [Problem]
    public partial class Matched
    {
        [Variable(Min = 0)] public double Made { get; set; }
        [Variable(Min = 0)] public double Sold { get; set; }
        [Objective] public double Cost => (2 * Made) - (3 * Sold) + Math.Pow(Made - Sold, 2) + (5 * Math.Max(0, Sold - Made));
    }

    [Problem]
    public partial class Picofarads
    {
        [Variable(Min = 0)] public double X { get; set; } = 1;
        [Variable(Min = 0)] public double[] Others { get; set; } = [1, 1, 1, 1, 1, 1];
        [Objective] public double Capacitance => 1e-12 * (3 + Wells + Others.Sum(y => Math.Pow(y, 8)));

        private double Wells => Math.Pow((X - 1) * (X - 3), 2) - (X / 2);
    }

    [Problem]
    public partial class TinyBalance
    {
        [Variable(Min = 0)] public double X { get; set; } = 1;
        [Variable(Min = 0)] public double Y { get; set; } = 1;
        [Objective] public double Cost => X + Math.Pow(Y - 1, 2);
        [Constraint(EqualTo = 3e-11)] public double Leak => 1e-11 * ((X * X) - (Y * Y));
        [Constraint(AtLeast = 1)] public double Least => Y;
    }

    [Problem]
    public partial class Market
    {
        private static readonly double[] Prices = [2, 4, 5];

        [Variable(0, 20)] public double[] Made { get; set; } = new double[3];
        [Variable(Min = 0)] public double[] Bought { get; set; } = new double[3];
        [Variable(Min = 0)] public double[] Sold { get; set; } = new double[3];
        [Variable(Min = 0)] public double Storage { get; set; }
        [Objective] public double Cost => Prices.Select((price, i) => (3 * Made[i]) + (price * Bought[i]) - (price * Sold[i])).Sum();
        [Constraint(EqualTo = 7)] public IEnumerable<double> Used => Made.Select((made, i) => made + Bought[i] - Sold[i]);
        [Constraint(AtLeast = 0)] public double Room => Storage - Made.Sum();
    }
}
