using DslOpt.Interior;
using DslOpt.Local;
using DslOpt.Proving;
using DslOpt.Structure;
using Large;

namespace DslOpt.Solvers.Tests;

/// <summary>Each optimum is known in closed form.</summary>
public partial class ConvexProofTests
{
    private const int Size = 401;

    private static readonly Dictionary<string, (IProblem Design, double Optimum)> Models = new()
    {
        ["posynomial"] = (new Cantilever(Size), Cantilever.LeastMass(Size)),
        ["linear, with open sides"] = (new Transport(20), Transport.LeastCost(20)),
        ["squares"] = (new Portfolio(Size), Portfolio.LeastVariance(Size)),
        ["norm"] = (new Nearest(), Math.Sqrt(Size)),
        ["norms, half of them on their tips"] = (new Groups(), (201 * 0.125) + (200 * 4.5)),
        ["the square of a sum of kinks"] = (new SquaredSizes(), (201 * 2.25) + (200 * 0.125)),
        ["the square of a maximum"] = (new SquaredPeak(), 2.25 * Size),
        ["limits that are barely active"] = (new Staircase(), 200),
        ["kinks"] = (new Medians(), (3.0 * Size) + 1),
        ["open sides that the cost closes"] = (new Shrinkage(), 2.5 * Size),
        ["logarithm of a sum of exponentials"] = (new SoftMaximum(), 1 + Math.Log(Size)),
        ["only in logarithms"] = (new Boxes(), 3 * Math.Cbrt(4) * Size),
        ["maximised"] = (new Entropy(), Math.Log(Size)),
        ["cross terms"] = (new Springs(), 1.0 / (Size + 1)),
        ["queues"] = (new Separable { Term = x => x / (3 - x) }, Size / 2.0),
        ["traffic"] = (new Separable { Term = x => x * (1 + (0.15 * Math.Pow(x, 4))) }, 1.15 * Size),
        ["pipes"] = (new Separable { Term = x => x * Math.Pow(x, 1.852) }, Size),
        ["saturation"] = (new Separable { Term = x => 2 - (x / (x + 0.001)) - Math.Tanh(x) }, (2 - (1 / 1.001) - Math.Tanh(1)) * Size),
        ["relative entropy"] = (new Separable { Term = x => 2 * x * Math.Log2(x / 0.25) }, 4 * Size),
        ["a table"] = (new Separable { Term = x => (x * x) + Interpolated(x) }, 3 * Size),
        ["a clamp"] = (new Separable { Term = x => (x * x) + 2 - Math.Clamp(x, 0, 0.5) }, 2.5 * Size),
        ["a cubic norm"] = (new Separable { Term = x => Math.Pow(Math.Abs(x - 2), 3), Power = 1 / 3.0 }, Math.Cbrt(Size)),
        ["a limit on a share"] = (new Blend(), 0.85 * Size),
        ["a corner in a curve"] = (new Separable { Term = x => x > 1 ? (3 * x * x) - 2 : x }, Size),
        ["a room that cools"] = (new Room(), 0.2 * Size),
        ["a lake that spills"] = (new Lake(), 300 * (2 / 3.0) * (2 / 3.0)),
        ["Huber's loss"] = (new Robust(), 3 * Size),
        ["a geometric mean"] = (new Separable { Pair = (x, y) => 3 - Math.Sqrt((x + 0.5) * (y + 0.5)) }, 1.5 * Size),
        ["Hypot"] = (new Separable { Pair = double.Hypot }, Math.Sqrt(2) * Size),
        ["decimals"] = (new Separable { Term = x => (double)(0.1m * (decimal)x * (decimal)x) }, 0.1 * Size),
        ["cross terms beside kinks"] = (new Separable { Pair = (x, y) => (x * x) + Math.Abs(y - 3) - (x * y) + (y * y) }, 3 * Size),
        ["a standard deviation"] = (new Separable { Pair = (x, y) => (x * x) + (x * y) + (y * y), Power = 0.5 }, Math.Sqrt(3 * Size)),
    };

    public static TheoryData<string> Names => [.. Models.Keys];

    [Theory, MemberData(nameof(Names))]
    public void ALargeConvexModelIsProved(string name)
    {
        var (design, optimum) = Models[name];

        var result = design.AsProblem().Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal(optimum, result.Objective, 1e-6 * optimum);
        Assert.InRange(design.AsProblem().Model.SwapSign(optimum - result.Bound.Value), -1e-12 * optimum, 1e-6 * optimum);
    }

    [Theory, MemberData(nameof(Names))]
    public void NoMultipliersMakeTheBoundWrong(string name)
    {
        var (problem, random) = (Models[name].Design.AsProblem(), new Random(1));
        var (model, formulas) = (problem.Model, Formulas.Of(problem.Snapshot));
        var solver = formulas.SolverAt(new double[model.Axes.Length]);
        solver.Solve([.. model.Axes.Select(_ => 1.0)], mostSteps: 200);
        var (right, finite) = (solver.Stationary(), 0);
        for (var trial = 0; trial < 20; trial++)
        {
            double Shaken(double value) => value * (1 + (Math.Pow(10, 1 - (trial / 3.0)) * (random.NextDouble() - 0.5)));

            var point = new StationaryPoint(
                [.. right.Design.Select((value, slot) => Math.Clamp(Shaken(value), model.Axes[slot].Min, model.Axes[slot].Max))],
                [.. right.Multipliers.Select(Shaken)],
                right.KinkShares.ToDictionary(kink => kink.Key, kink => Math.Clamp(Shaken(kink.Value), 0, 1)),
                right.Norms.ToDictionary(norm => norm.Key, norm => Shaken(norm.Value)));
            var bound = LagrangianBound.Of(model, formulas.WithKinks, formulas.Convexity, point, model.SwapSign(Models[name].Optimum) + 1);
            finite += double.IsFinite(bound) ? 1 : 0;

            Assert.InRange(bound, double.NegativeInfinity, model.SwapSign(Models[name].Optimum) + (1e-12 * Models[name].Optimum));
        }

        Assert.InRange(finite, 10, 20);
    }

    [Theory, InlineData(1, Size), InlineData(-1, 0)]
    public void AKinkUnderACurveGetsAVariableOnlyIfItIsPushedDown(double sign, int kinks)
    {
        var recorded = new SquaredSizes().AsProblem().Snapshot.Recorded;

        var program = SparseProgram.Of(recorded, [sign], [.. Enumerable.Repeat(-5.0, Size)], [.. Enumerable.Repeat(5.0, Size)]);

        Assert.Equal(kinks, program.Kinks.Count);
    }

    [Fact]
    public void ALargeModelWithManyOptimaIsNotProved() => Assert.Null(new Wells().Solve(new() { MaxEvaluations = 200 }).Bound);

    [Fact]
    public void AnAnglePassesTheEndOfItsTurn() => Assert.All(Enumerable.Range(0, 5), seed =>
        Assert.Equal(-30, new Dials().Solve(new() { Seed = seed, Algorithm = Algorithm.Parse("sqp") }).Objective, 1e-7));

    [Theory, InlineData(360, 30), InlineData(720, 30), InlineData(180, 0), InlineData(350, 0)]
    public void OnlyAWholeTurnHasNoEnds(double range, int angles)
    {
        var problem = new Dials { Range = range }.AsProblem();

        Assert.Equal(angles, Structure.Periods.SlotsOf(problem.Model, problem.Snapshot.Recorded).Count);
    }

    private static double Interpolated(double x)
    {
        double[] places = [0, 0.5, 2, 2.5], values = [1, 1.25, 3.5, 6];
        for (var k = 1; k < places.Length; k++)
        {
            if (x <= places[k])
            {
                return values[k - 1] + ((values[k] - values[k - 1]) * (x - places[k - 1]) / (places[k] - places[k - 1]));
            }
        }

        return values[^1];
    }

    /// <summary>It shares its heat with a wall. Warmer rooms lose more, so both stay at 1.</summary>
    [Problem]
    public partial class Room
    {
        [Variable(0, 5, Count = Size)] public double[] Heat { get; set; }
        [Objective] public double Fuel => Heat.Sum();

        [Constraint(AtLeast = 1)]
        public IEnumerable<double> Warmth()
        {
            var (warmth, wall) = (1.0, 1.0);
            foreach (var heat in Heat)
            {
                var stored = 0.1 * (warmth - wall);
                (warmth, wall) = (warmth + heat - (0.2 * warmth) - stored, wall + (0.3 * stored));
                yield return warmth;
            }
        }
    }

    /// <summary>Each flood fills it to 10, which the 30 dry days after it share.</summary>
    [Problem]
    public partial class Lake
    {
        [Variable(0, 2, Count = 310)] public double[] Drawn { get; set; }
        [Objective] public double Want => Drawn.Sum(drawn => (1 - drawn) * (1 - drawn));

        [Constraint(AtLeast = 0)]
        public IEnumerable<double> Levels()
        {
            var level = 0.0;
            return [.. Drawn.Select((drawn, day) => level = Math.Min(10, level + (day % 31 == 0 ? 20 : 0) - drawn))];
        }
    }

    /// <summary>Each line gives 1, and the limit allows 30 % of the dirty fuel.</summary>
    [Problem]
    public partial class Blend
    {
        [Variable(0, 5, Count = Size)] public double[] Clean { get; set; }
        [Variable(0, 5, Count = Size)] public double[] Dirty { get; set; }
        [Objective] public double Cost => Clean.Sum() + (0.5 * Dirty.Sum());
        [Constraint(AtLeast = 1)] public IEnumerable<double> Amounts => Clean.Zip(Dirty, (clean, dirty) => clean + dirty);
        [Constraint] public bool IsClean => 100 * (Dirty.Sum() / (Clean.Sum() + Dirty.Sum())) <= 30;
    }

    /// <summary>A convex sum that treats all its variables alike is least where they are equal.</summary>
    [Problem]
    public partial class Separable
    {
        public Func<double, double> Term { get; set; } = _ => 0;
        public Func<double, double, double> Pair { get; set; } = (_, _) => 0;
        public double Power { get; set; } = 1;
        [Variable(0, 2.5, Count = Size)] public double[] X { get; set; }
        [Objective] public double Cost => Math.Pow(Sum, Power);
        [Constraint(EqualTo = Size)] public double Total => X.Sum();

        private double Sum => X.Select((x, i) => Term(x) + Pair(x, X[(i + 1) % Size])).Sum();
    }

    /// <summary>Two points at 0 and 4 each pull with a force of 1, so any level from 1 to 3 loses 3.</summary>
    [Problem]
    public partial class Robust
    {
        [Variable(-5, 5, Count = Size)] public double[] X { get; set; }

        [Objective]
        public double Loss
        {
            get
            {
                var sum = 0.0;
                foreach (var miss in X.SelectMany(x => new[] { x, x - 4 }))
                {
                    if (Math.Abs(miss) <= 1)
                    {
                        sum += 0.5 * miss * miss;
                    }
                    else
                    {
                        sum += Math.Abs(miss) - 0.5;
                    }
                }

                return sum;
            }
        }
    }

    [Problem]
    public partial class SoftMaximum
    {
        [Variable(-5, 5, Count = Size)] public double[] Levels { get; set; }
        [Objective] public double Peak => Math.Log(Levels.Sum(Math.Exp));
        [Constraint(AtLeast = Size)] public double Total => Levels.Sum();
    }

    [Problem]
    public partial class Shrinkage
    {
        [Variable(double.NegativeInfinity, double.PositiveInfinity, Count = Size)] public double[] Weights { get; set; }
        [Objective] public double Loss => Weights.Sum(weight => (0.5 * (weight - 3) * (weight - 3)) + Math.Abs(weight));
    }

    [Problem]
    public partial class Nearest
    {
        [Variable(-5, 5)] public double[] X { get; set; } = new double[Size];
        [Objective] public double Distance => Math.Sqrt(X.Sum(x => x * x));
        [Constraint] public bool IsBeyond => X.Sum() >= Size;
    }

    /// <summary>A point that is drawn from a distance of 0.5 stays at 0, and one from 5 moves by 4.</summary>
    [Problem]
    public partial class Groups
    {
        [Variable(-5, 5, Count = Size)] public double[] X { get; set; }
        [Variable(-5, 5, Count = Size)] public double[] Y { get; set; }
        [Objective] public double Loss => Enumerable.Range(0, Size).Sum(i => LossOf(X[i] - 1, Y[i], i % 2 == 0 ? 0.1 : 1));

        private static double LossOf(double x, double y, double pull) =>
            (0.5 * (Math.Pow(x - (3 * pull), 2) + Math.Pow(y - (4 * pull), 2))) + Math.Sqrt((x * x) + (y * y));
    }

    /// <summary>The targets of 3 shrink by 1.5, and those of 0.5 to 0.</summary>
    [Problem]
    public partial class SquaredSizes
    {
        [Variable(-5, 5, Count = Size)] public double[] X { get; set; }

        [Objective]
        public double Loss => X.Select((x, i) => 0.5 * Math.Pow(x - (i % 2 == 0 ? 3 : 0.5), 2)).Sum()
            + (Math.Pow(X.Sum(Math.Abs), 2) / 402);
    }

    [Problem]
    public partial class SquaredPeak
    {
        [Variable(-5, 5, Count = Size)] public double[] X { get; set; }
        [Objective] public double Loss => X.Sum(x => 0.5 * (x - 3) * (x - 3)) + (0.5 * Size * Math.Pow(Math.Max(0, X.Max()), 2));
    }

    /// <summary>Each falling pair meets at its mean, and there touches the next pair with no force.</summary>
    [Problem]
    public partial class Staircase
    {
        [Variable(-100, 100, Count = Size - 1)] public double[] X { get; set; }
        [Objective] public double Loss => X.Select((x, i) => 0.5 * Math.Pow(x - (i / 40) - (i % 2 == 0 ? 1 : -1), 2)).Sum();
        [Constraint] public IEnumerable<bool> Rises => X.Zip(X.Skip(1), (before, after) => after >= before);
    }

    [Problem]
    public partial class Medians
    {
        [Variable(-5, 5)] public double[] X { get; set; } = new double[Size];
        [Objective] public double Miss => X.Sum(x => Math.Abs(x) + Math.Abs(x - 1) + Math.Abs(x - 3)) + Math.Max(X[0], 2 - X[0]);
    }

    [Problem]
    public partial class Boxes
    {
        [Variable(0.1, 10)] public double[] Side { get; set; } = new double[Size];
        [Variable(0.1, 10)] public double[] Height { get; set; } = new double[Size];
        [Objective] public double Sheet => Side.Zip(Height, (side, height) => (side * side) + (4 * side * height)).Sum();
        [Constraint] public IEnumerable<bool> Holds => Side.Zip(Height, (side, height) => side * side * height >= 1);
    }

    [Problem]
    public partial class Entropy
    {
        [Variable(1e-9, 1)] public double[] Share { get; set; } = new double[Size];
        [Objective(Goal.Maximize)] public double Nats => -Share.Sum(share => share * Math.Log(share));
        [Constraint(EqualTo = 1)] public double Whole => Share.Sum();
    }

    [Problem]
    public partial class Springs
    {
        [Variable(-2, 2)] public double[] X { get; set; } = new double[Size];

        [Objective]
        public double Energy => X.Sum(x => 2 * x * x) - Enumerable.Range(1, Size - 1).Sum(i => 2 * X[i] * X[i - 1]) - (2 * X[0]) + 1;
    }

    [Problem]
    public partial class Wells
    {
        [Variable(-2, 2)] public double[] X { get; set; } = new double[Size];
        [Objective] public double Depth => X.Sum(x => Math.Pow((x * x) - 1, 2) + (0.1 * x));
    }

    [Problem]
    public partial class Dials
    {
        public double Range { get; set; } = 360;
        [Variable(Min = 0, MaxFrom = nameof(Range))] public double[] Angle { get; set; } = [.. Enumerable.Repeat(300.0, 30)];
        [Objective] public double Error => -Angle.Select((angle, i) => Math.Cos((angle - 10 - i) * Math.PI / 180)).Sum();
    }
}
