using System.Collections.Concurrent;
using DslOpt.Algorithms;

namespace DslOpt.Storage.Tests;

public partial class SimulationTests : Scratch
{
    private static readonly TimeSpan Ample = TimeSpan.FromSeconds(30);
    private static readonly SolveOptions Timed = Plain with { MaxEvaluations = 1, EvaluationTimeout = TimeSpan.FromMilliseconds(100) };

    [Fact]
    public async Task ThreadsIsReachedAndNeverPassed()
    {
        var (running, most, full) = (0, new ConcurrentBag<int>(), new TaskCompletionSource());
        async Task Work(double x, CancellationToken token)
        {
            most.Add(Interlocked.Increment(ref running));
            _ = most.Max() == 7 && full.TrySetResult();
            await full.Task.WaitAsync(Ample, token);
            await Task.Delay(2, token);
            Interlocked.Decrement(ref running);
        }

        var result = await new Rig { Work = Work }.SolveAsync(Plain with { Threads = 7 });

        Assert.Equal((7, 60L), (most.Max(), result.Evaluations));
        Assert.Equal(1 - result.Best.X, result.Best.Output);
    }

    [Fact]
    public void ATimeoutCancelsTheTokenAndWaitsForTheCleanUp()
    {
        var isClean = false;
        async Task Work(double x, CancellationToken token)
        {
            token.WaitHandle.WaitOne(Ample);
            Thread.Sleep(20);
            isClean = token.IsCancellationRequested;
            await Task.CompletedTask;
        }

        var thrown = Assert.Throws<EvaluationException>(() => new Rig { Work = Work }.Solve(Timed));

        Assert.IsType<TimeoutException>(thrown.InnerException);
        Assert.True(isClean);
    }

    [Fact]
    public void ACallbackThatThrowsDoesNotHideTheTimeout()
    {
        static async Task Work(double x, CancellationToken token)
        {
            token.Register(() => throw new InvalidOperationException("already ended"));
            await Task.Delay(-1, token);
        }

        Assert.IsType<TimeoutException>(Assert.Throws<EvaluationException>(() => new Rig { Work = Work }.Solve(Timed)).InnerException);
    }

    [Fact]
    public void ASimulationThatHangsIsLeftBehindAndCannotSpoilOthers()
    {
        using var release = new ManualResetEventSlim();
        var hanging = new Bracket { OnCall = calls => _ = calls == 3 && release.Wait(Ample) };
        var result = hanging.Solve(Plain with { EvaluationTimeout = TimeSpan.FromSeconds(1), CountFailuresAsInfeasible = true });
        release.Set();

        Assert.Equal((1, 60), (result.FailedEvaluations, result.Evaluations));
        Assert.StartsWith("TimeoutException at Width = ", result.FailureCauses[0]);
        Assert.Equal(2 / (result.Best.Width * Math.Sqrt(result.Best.Ribs)), result.Best.Stress);
    }

    [Fact]
    public void AFailureGivesTheSameBestSoFarOnAnyNumberOfThreads()
    {
        // The failure is slow, so that other threads get past it.
        var rig = new Rig { Work = async (x, token) => await (x is > 0.4 and < 0.5 ? FailSlowly(token) : Task.CompletedTask) };
        var options = Plain with { Algorithm = new De { PopulationSize = 60 } };
        var (one, many) = (
            Assert.Throws<EvaluationException>(() => rig.Solve(options)),
            Assert.Throws<EvaluationException>(() => rig.Solve(options with { Threads = 8 })));

        Assert.Equal(one.Message, many.Message);
        Assert.Equal(Print(one.BestSoFar), Print(many.BestSoFar));

        static async Task FailSlowly(CancellationToken token)
        {
            await Task.Delay(50, token);
            throw new OperationCanceledException("the licence server gave up");
        }
    }

    [Fact]
    public void OnlyTheFirstFiveCausesAreKept()
    {
        var result = new Bracket { FailsAbove = 0 }.Solve(Plain with { CountFailuresAsInfeasible = true, Threads = 3 });

        Assert.Equal((false, 60, 5), (result.IsFeasible, result.FailedEvaluations, result.FailureCauses.Count));
    }

    [Fact]
    public async Task ASimulationCutShortIsNeitherCountedNorStored()
    {
        using var source = new CancellationTokenSource();
        var calls = 0;
        var rig = new Rig
        {
            Work = (_, token) => ++calls == 5
                ? Task.WhenAny(Task.WhenAll(source.CancelAsync(), Task.Delay(-1, token)))
                : Task.CompletedTask,
        };
        var result = await rig.SolveAsync(Journalled, source.Token);

        Assert.Equal((StopReason.Cancelled, 4, 0), (result.StopReason, result.Evaluations, result.FailedEvaluations));
        Assert.Equal(4L, Query("SELECT count(*) FROM evaluations"));
    }

    [Fact]
    public void TheTimeLimitCancelsASimulationInFlight()
    {
        var result = new Rig { Work = (_, token) => Task.Delay(-1, token) }.Solve(
            Plain with { TimeLimit = TimeSpan.FromMilliseconds(50), Threads = 2 });

        Assert.Equal((StopReason.TimeLimit, 0, false), (result.StopReason, result.Evaluations, result.IsFeasible));
    }

    [Theory, MemberData(nameof(ResumeTests.Algorithms), MemberType = typeof(ResumeTests))]
    public void ARepeatedDesignIsSimulatedOnce(string name)
    {
        var grid = new Grid();
        grid.Solve(new() { Algorithm = Algorithm.Parse(name), MaxEvaluations = 500, Threads = 4, CountFailuresAsInfeasible = true });

        Assert.NotEmpty(grid.Log);
        Assert.Distinct(grid.Log.SkipLast(Bracket.LastCheck));
    }

    [Fact]
    public void ANoisyDesignIsSimulatedEveryTime()
    {
        var dice = new Dice();
        dice.Solve(Plain);

        Assert.Equal(60 + Bracket.LastCheck, dice.Log.Count);
    }

    [Problem]
    private sealed partial class Grid
    {
        public ConcurrentQueue<(int, int)> Log { get; } = new();

        [Variable(-2, 2)] public int A { get; set; }
        [Variable(-2, 2)] public int B { get; set; }

        public double Quotient { get; private set; }

        [Objective] public double Cost => Quotient;

        [Simulation]
        public void Run()
        {
            Log.Enqueue((A, B));
            Quotient = Math.DivRem(A, B).Quotient;
        }
    }
}
