using DslOpt.Algorithms;
using DslOpt.Evaluation;

namespace DslOpt.Solvers.Tests;

/// <summary>What a run spends, and that it ends.</summary>
public partial class EffortTests
{
    [Theory, InlineData("auto", 20), InlineData("surrogate", 20), InlineData("sqp", 20), InlineData("auto", 150), InlineData("de", 20)]
    public void AStartIsPaidForOnce(string algorithm, int budget)
    {
        var log = new List<(double, double)>();
        IProblem[] starts = [.. Enumerable.Range(0, 12).Select(i => new Logged(log) { X = 0.1 + (0.7 * i), Y = 9 - (0.3 * i) })];

        var result = starts[0].Solve(new() { Algorithm = Algorithm.Parse(algorithm), MaxEvaluations = budget, Start = starts });

        Assert.InRange(log.Distinct().Count(), 0.95 * budget, budget);
        Assert.Equal(budget, result.Evaluations);
    }

    [Theory, InlineData(1), InlineData(4)]
    public void AStuckEvaluationIsLeftBehindAndNamed(int threads)
    {
        using var cancellation = new CancellationTokenSource();
        var hold = new Hold(cancellation);
        try
        {
            var result = new Sticking(hold).Solve(new() { Threads = threads, Start = [new Sticking(hold)] }, cancellation.Token);

            Assert.Equal(StopReason.Cancelled, result.StopReason);
            Assert.True(result.IsFeasible);
            Assert.InRange(result.Best.X, 5, 9);
            Assert.Matches(@"The evaluation at X = [0-4]\S* did not return", string.Join(' ', result.Notes));
        }
        finally
        {
            hold.Release.Set();
        }
    }

    [Fact]
    public void AFactorisationIsGivenUpWhenItsConditionHolds()
    {
        var pattern = LdlPattern.Of(2, [0, 1, 1], [0, 1, 0]);

        Assert.False(Interruption.Run(() => true, () => new SparseLdl(pattern).Factor([2, 2, 1])));
        Assert.True(Interruption.Run(() => false, () => new SparseLdl(pattern).Factor([2, 2, 1])));
    }

    [Fact]
    public void TheDefaultBudgetShrinksForALargeModelOnly()
    {
        static long BudgetOf(int size) => DefaultBudget.Of(new Switches(size).AsProblem().Snapshot, isAuto: true);

        Assert.Equal(300_000, BudgetOf(30));
        Assert.InRange(BudgetOf(2000), 50_000, 200_000);
        Assert.InRange(BudgetOf(20_000), 5000, 20_000);
    }

    public sealed record Hold(CancellationTokenSource Cancellation)
    {
        public ManualResetEventSlim Release { get; } = new();
    }

    [Problem(ThreadSafe = true)]
    public partial class Logged(List<(double, double)> log)
    {
        private readonly Action<(double, double)> note = log.Add;
        private double cost;

        [Variable(0, 10)] public double X { get; set; }
        [Variable(0, 10)] public double Y { get; set; }
        [Objective] public double Cost => cost;

        [Simulation]
        public void Run()
        {
            note((X, Y));
            cost = Unreadable.Pass(Math.Cosh(X - 3) + (10 * Math.Pow(Y - (X * X / 3), 2)));
        }
    }

    [Problem(ThreadSafe = true)]
    public partial class Sticking(Hold hold)
    {
        private readonly Action stick = () =>
        {
            hold.Cancellation.Cancel();
            hold.Release.Wait();
        };

        [Variable(0, 10)] public double X { get; set; } = 9;
        [Objective] public double Cost => X;

        [Simulation]
        public void Run()
        {
            if (X < 5)
            {
                stick();
            }
        }
    }

    [Problem]
    public partial class Switches(int size)
    {
        [Variable] public bool[] IsOn { get; set; } = new bool[size];
        [Objective] public double Cost => IsOn.Select((isOn, i) => isOn ? Math.Sin(i) : 0).Sum();
    }
}
