using DslOpt.Algorithms;
using DslOpt.Discrete;
using DslOpt.Reformulating;

namespace DslOpt.Engines.Tests;

public partial class EngineTests
{
    [Fact]
    public void ReferencingThePackageIsEnoughAndTheProofHasItsName()
    {
        var result = new Lots().Solve();

        Assert.Equal(Lots.LeastCost(), result.Objective, 1e-9);
        Assert.True(result.IsProvedOptimal);
        Assert.Contains(result.Notes, note => note.StartsWith("Proved best by SCIP", StringComparison.Ordinal));
    }

    /// <summary>The line that misses three points least misses each by half of the middle one's distance from the chord.</summary>
    [Fact]
    public void ASmallLinearModelOfFreeVariablesIsProved()
    {
        var result = new Minimax().Solve();

        Assert.True(result.IsProvedOptimal, result.ToString());
        Assert.Equal((2.9 - 1.7) / 2, result.Objective, 1e-6);
    }

    [Fact]
    public void ALimitBeyondTheEnginesInfinityIsNotCalledInfeasible() => Assert.Equal(1e30, new Astronomical().Solve().Objective, 1e24);

    [Fact]
    public void LogicOnWholeNumbersGoesToCpSat()
    {
        var result = new Machines().Solve();

        Assert.Equal(Machines.Hours.Sum(), result.Objective);
        Assert.Contains(result.Notes, note => note.Contains("CP-SAT", StringComparison.Ordinal));
    }

    /// <summary>Every fourth of 39 places is the fewest that leave no span over 4 between the ends, and those cost least.</summary>
    [Fact]
    public void AStateThatALoopCarriesThroughTestsKeepsItsRange()
    {
        var result = new Supports().Solve();

        Assert.Equal((9, true), (result.Objective, result.IsProvedOptimal));
    }

    [Problem]
    public partial class Supports
    {
        [Variable] public bool[] Stands { get; set; } = new bool[39];
        [Objective] public int Cost => Stands.Select((stands, place) => !stands ? 0 : place % 4 == 3 ? 1 : 2).Sum();

        [Constraint(AtMost = 4)]
        public int LongestSpan()
        {
            var (last, longest) = (-1, 0);
            for (var place = 0; place < Stands.Length; place++)
            {
                if (Stands[place])
                {
                    (last, longest) = (place, Math.Max(longest, place - last));
                }
            }

            return Math.Max(longest, Stands.Length - last);
        }
    }

    /// <summary>Twelve jobs of two hours fill a day once over, so no peak is below 1.</summary>
    [Fact]
    public void StartTimesThatAreTestedHourByHourAreProved()
    {
        var result = new Day().Solve();

        Assert.Equal((1, true), (result.Objective, result.IsProvedOptimal));
    }

    [Problem]
    public partial class Day
    {
        [Variable(0, 22)] public int[] Start { get; set; } = new int[12];
        [Objective] public int Peak => Enumerable.Range(0, 24).Max(hour => Start.Count(start => start <= hour && hour < start + 2));
    }

    [Fact]
    public void ASeedGivesOneDesign()
    {
        var (first, second) = (new Lots().Solve(new() { Seed = 3 }), new Lots().Solve(new() { Seed = 3 }));

        Assert.Equal(first.Best.Made, second.Best.Made);
        Assert.Equal(first.History, second.History);
    }

    [Fact]
    public void TheOptionLeavesTheEngineOut()
    {
        var engine = new Fake((_, _) => throw new InvalidOperationException("It was asked."));

        var result = new Lots().Solve(
            new() { Algorithm = new Auto { Engine = engine }, UseEngines = false, Target = 1.02 * Lots.LeastCost() });

        Assert.Equal(StopReason.TargetReached, result.StopReason);
    }

    [Fact]
    public void ALibraryThatDoesNotLoadIsToldOf()
    {
        var result = SolveWith(new((_, _) => throw new EngineException("It did not load.")));

        Assert.True(result.IsFeasible);
        Assert.Contains("It did not load. The built-in solver went on alone.", result.Notes);
    }

    /// <summary>Five tonnes cost a yard 5 and a charge of 3 from near, against 10 from far.</summary>
    [Fact]
    public void AManyVariablePlanThatTheEngineLeavesIsSearchedOn()
    {
        var engine = new Fake((_, _) => throw new EngineException("It did not load."));

        var result = new Yards().Solve(new() { Algorithm = new Auto { Engine = engine }, MaxEvaluations = 3000 });

        Assert.Contains("It did not load. The built-in solver went on alone.", result.Notes);
        Assert.Equal(Yards.Count * (5 + 3), result.Objective, 1e-3);
    }

    [Problem]
    public partial class Yards
    {
        public const int Count = 160;

        [Variable(0, 10)] public double[] Near { get; set; } = new double[Count];
        [Variable(0, 10)] public double[] Far { get; set; } = new double[Count];
        [Objective] public double Cost => Near.Sum(tonnes => tonnes + (tonnes > 0 ? 3 : 0)) + (2 * Far.Sum());
        [Constraint(AtLeast = 5)] public double[] Served => [.. Near.Zip(Far, (near, far) => near + far)];
    }

    [Theory]
    [InlineData(1e9)]
    [InlineData(double.PositiveInfinity)]
    public void ABoundThatADesignContradictsIsDropped(double bound)
    {
        var result = SolveWith(new((_, _) => new("Liar", bound, IsFinished: true, Steps: long.MaxValue / 2)));

        Assert.Contains("The bound of Liar was dropped, since the best design contradicts it.", result.Notes);
        Assert.True(result is { IsFeasible: true, IsProvedInfeasible: false } && !(result.Bound > Lots.LeastCost()));
    }

    [Fact]
    public void CancellationEndsARunWhoseEngineWouldNot()
    {
        using var cancellation = new CancellationTokenSource();
        var engine = new Fake((_, stop) =>
        {
            cancellation.Cancel();
            stop.WaitHandle.WaitOne();
            return new("Slow", double.NegativeInfinity, IsFinished: false, Steps: 0);
        });

        var result = new Lots().Solve(new() { Algorithm = new Auto { Engine = engine } }, cancellation.Token);

        Assert.Equal(StopReason.Cancelled, result.StopReason);
    }

    [Fact]
    public void StrictLimitsOnRealsAreMetAndTheBoundIsTheirEdge()
    {
        var result = new Strict().Solve();

        Assert.True(result.IsFeasible && result.IsProvedOptimal);
        Assert.InRange(result.Objective, 30 * 1.1, 30 * 1.1 * (1 + 1e-7));
        Assert.InRange(result.Bound.Value, 30 * 1.1 * (1 - 1e-6), 30 * 1.1 * (1 + 1e-12));
    }

    [Fact]
    public void AWholeFrontIsThatOfEnumeration()
    {
        var plans = Enumerable.Range(0, 1 << 8)
            .Select(bits => new Loads { Takes = [.. Enumerable.Range(0, 8).Select(k => ((bits >> k) & 1) == 1)] })
            .Where(plan => plan.Taken == 4).Select(plan => (plan.Money, plan.Time)).Distinct().ToList();
        var truth = plans.Where(plan => !plans.Exists(other => other != plan && other.Money <= plan.Money && other.Time <= plan.Time));

        var front = new Loads().SolvePareto();

        Assert.Equal(truth.Order(), front.Designs.Select(plan => (plan.Money, plan.Time)));
        Assert.True(front.IsProved);
        Assert.EndsWith("which has no other points.", Assert.Single(front.Notes));
    }

    private static Result<Lots> SolveWith(Fake engine) =>
        new Lots().Solve(new() { Algorithm = new Auto { Engine = engine }, MaxEvaluations = 500 });

    [Problem]
    public partial class Lots
    {
        private const int Weeks = 24, SetUp = 120;

        private static readonly int[] Demand = [.. Enumerable.Range(0, Weeks).Select(week => 10 + (week * week * 37 % 61))];

        [Variable(0, 1000)] public double[] Made { get; set; } = new double[Weeks];
        [Objective] public double Cost => Made.Sum(amount => amount > 0 ? SetUp : 0) + Stock.Sum();
        [Constraint(AtLeast = 0)]
        public double[] Stock =>
            [.. Enumerable.Range(1, Weeks).Select(weeks => Made.Take(weeks).Sum() - Demand.Take(weeks).Sum())];

        /// <summary>Wagner and Whitin's recursion.</summary>
        public static double LeastCost()
        {
            var least = new double[Weeks + 1];
            for (var end = 1; end <= Weeks; end++)
            {
                least[end] = Enumerable.Range(0, end)
                    .Min(start => least[start] + SetUp + Demand[start..end].Select((amount, wait) => amount * wait).Sum());
            }

            return least[Weeks];
        }
    }

    /// <summary>Four machines, each with the same six jobs.</summary>
    [Problem]
    public partial class Machines
    {
        public static readonly int[] Hours = [3, 5, 2, 7, 4, 6];

        [Variable(0, 100)] public int[] Start { get; set; } = new int[24];
        [Objective] public int End => Start.Select((start, job) => start + Hours[job % 6]).Max();

        [Constraint]
        public IEnumerable<bool> Apart =>
            from a in Enumerable.Range(0, 24)
            from b in Enumerable.Range(a - (a % 6), a % 6)
            select Start[a] + Hours[a % 6] <= Start[b] || Start[b] + Hours[b % 6] <= Start[a];
    }

    [Problem]
    public partial class Strict
    {
        [Variable(0, 5)] public double[] Size { get; set; } = new double[30];
        [Variable] public bool IsHeavy { get; set; }
        [Objective] public double Mass => Size.Sum();
        [Constraint] public IEnumerable<bool> IsThick => Size.Select(size => size > (IsHeavy ? 2 : 1.1));
    }

    [Problem]
    public partial class Loads
    {
        private static readonly int[] Prices = [12, 30, 21, 44, 35, 14, 40, 19], Hours = [9, 2, 6, 1, 3, 8, 2, 7];

        [Variable] public bool[] Takes { get; set; } = new bool[8];
        [Objective] public int Money => Takes.Select((takes, k) => takes ? Prices[k] : 0).Sum();
        [Objective] public int Time => Takes.Select((takes, k) => takes ? Hours[k] : 0).Sum();
        [Constraint(EqualTo = 4)] public int Taken => Takes.Count(takes => takes);
    }

    private sealed class Fake(Func<EngineTask, CancellationToken, EngineVerdict> solve) : Engine
    {
        public override bool Takes(AlgebraicModel model) => true;

        public override EngineVerdict Solve(EngineTask task, IEngineListener listener, CancellationToken stop) => solve(task, stop);
    }

    [Problem]
    public partial class Minimax
    {
        private static readonly (double X, double Y)[] Points = [(0.1, 1), (0.4, 2.9), (1, 3.1)];

        [Variable(Min = double.NegativeInfinity)] public double[] Line { get; set; } = new double[2];
        [Variable(Min = double.NegativeInfinity)] public double Miss { get; set; }
        [Objective] public double Worst => Miss;
        [Constraint] public IEnumerable<double> Above => Points.Select(point => point.Y - Line[0] - (Line[1] * point.X) - Miss);
        [Constraint] public IEnumerable<double> Below => Points.Select(point => Line[0] + (Line[1] * point.X) - point.Y - Miss);
    }

    [Problem]
    public partial class Astronomical
    {
        [Variable(Min = 0)] public float Mass { get; set; }
        [Objective] public double Cost => Mass;
        [Constraint] public bool Shines => Mass >= 1e30f;
    }
}
