using System.Collections.Concurrent;
using DslOpt.Storage;

namespace DslOpt.Cluster.Tests;

public class ChangingClusterTests : Farm
{
    private static readonly TimeSpan Ample = TimeSpan.FromSeconds(30);

    [Fact]
    public async Task WorkMovesFromAWorkerThatLeavesToOneThatJoins()
    {
        var (isBusy, log) = (new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously), new ConcurrentQueue<string>());
        var first = await Start(Settings, new Strut { OnCall = token => _ = isBusy.TrySetResult() & token.WaitHandle.WaitOne(Ample) });
        var solving = new Strut().SolveAsync(Plain with { Workers = Client(Settings with { Log = log.Enqueue }) });
        await isBusy.Task.WaitAsync(Ample);
        var second = await Start(Settings, new Strut());
        await first.DisposeAsync();

        Assert.Equal(Print(new Strut().Solve(Plain)), Print(await solving));
        Assert.Contains($"The worker {second.Endpoint} has joined with 2 slots.", log);
    }

    [Fact]
    public async Task WithEveryWorkerGoneTheRunStopsAndItsJournalResumes()
    {
        var (calls, isStuck) = (0, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        var worker = await Start(
            Settings with { Slots = 1 },
            new Strut { OnCall = token => _ = ++calls > 15 && isStuck.TrySetResult() && token.WaitHandle.WaitOne(Ample) });
        var journal = new SqliteJournal(Path.Combine(Settings.Folder, "run.db"));
        var solving = new Strut().SolveAsync(
            Plain with { Journal = journal, Workers = Client(Settings with { Patience = TimeSpan.FromSeconds(6) }) });
        await isStuck.Task.WaitAsync(Ample);
        await worker.DisposeAsync();

        Assert.StartsWith(
            "No worker of the cluster 'dslopt' (on this machine) has answered for 6 s.",
            (await Assert.ThrowsAsync<ClusterException>(() => solving)).Message);
        Assert.Equal(Print(new Strut().Solve(Plain)), Print(new Strut().Solve(Plain with { Journal = journal })));
        Assert.Equal(15, journal.Reused);
    }
}

public class SlowSimulationTests : Farm
{
    [Fact]
    public async Task ItOutlastsACallOnceAndCanBeTimedOutOrCancelled()
    {
        using var cancelled = new SemaphoreSlim(0);
        using var source = new CancellationTokenSource();
        Action onStart = null;
        var hosted = new Strut
        {
            OnCall = token =>
            {
                onStart?.Invoke();
                _ = token.WaitHandle.WaitOne(1.25 * Timing.Poll) ? cancelled.Release() : 0;
            },
        };
        await Start(Settings, hosted);
        var options = Plain with { Workers = Client(), MaxEvaluations = 1 };

        Assert.Equal(1, new Strut().Solve(options).Evaluations);
        Assert.Single(hosted.Log);

        Assert.Contains("threw TimeoutException", Assert.Throws<EvaluationException>(() =>
            new Strut().Solve(options with { EvaluationTimeout = TimeSpan.FromMilliseconds(50) })).Message);
        Assert.True(await cancelled.WaitAsync(TimeSpan.FromSeconds(5)));

        onStart = source.Cancel;
        Assert.Equal(StopReason.Cancelled, new Strut().Solve(options, source.Token).StopReason);
        Assert.True(await cancelled.WaitAsync(TimeSpan.FromSeconds(5)));
    }

    [Fact]
    public void WaitingForAFirstWorkerEndsWithTheTimeLimit() =>
        Assert.Equal(
            StopReason.TimeLimit,
            new Strut().Solve(Plain with { Workers = Client(), TimeLimit = TimeSpan.FromMilliseconds(100) }).StopReason);
}
