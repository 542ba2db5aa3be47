using DslOpt.CompilerServices;

namespace DslOpt.Evaluation;

/// <summary>The general path: sets the variables on a copy of the instance and calls its own members. For one thread at a time.</summary>
internal sealed class LocalRunner(Snapshot snapshot, TimeSpan? timeout, Watchdog? watchdog = null) : IDesignRunner
{
    private const string TimedOut = "The evaluation took longer than EvaluationTimeout, ";

    /// <summary>How long a cancelled simulation is given to clean up, such as to end a process.</summary>
    public static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    private readonly bool isCancellable = snapshot.Declared.Has(ModelTraits.Cancellable);
    private readonly bool isWatched = timeout is not null || snapshot.Declared.Has(ModelTraits.Asynchronous);
    private IProblem? instance;
    private Watchdog.Lease? lease;

    /// <summary>The copy that ran last.</summary>
    public IProblem Instance => instance ??= StateCopier.CopyOf(snapshot.Template);

    /// <summary>For a search. Only the user's own code may be abandoned.</summary>
    public static LocalRunner For(Snapshot snapshot, RunSettings settings) =>
        new(snapshot, settings.EvaluationTimeout, snapshot.IsMadeByRuntime ? null : settings.Watchdog);

    /// <summary>Whether a failure is a timeout under another limit than <paramref name="limit"/>.</summary>
    public static bool IsOtherTimeout(Exception failure, TimeSpan? limit) =>
        failure.Message.StartsWith(TimedOut, StringComparison.Ordinal) && failure.Message != $"{TimedOut}{limit}.";

    public void Run(Measurement measurement, CancellationToken cancellationToken)
    {
        lease ??= watchdog?.NewLease();
        lease?.Enter(measurement.Design);
        var failure = TryMeasure(measurement, cancellationToken);
        lease?.Exit();
        if (failure is null)
        {
            // A simulation that saw the token may have returned half done.
            measurement.IsDone = !(isCancellable && cancellationToken.IsCancellationRequested);
            return;
        }

        // The copy may be half written, or still in use by a simulation that was given up.
        instance = null;
        var wasCancelled = cancellationToken.IsCancellationRequested && (isCancellable || failure is OperationCanceledException);
        if (!wasCancelled && failure is not InterruptedException)
        {
            measurement.Fail(failure);
        }
    }

    public void Dispose() => instance = null;

    private static void Measure(IProblem target, Measurement measurement, CancellationToken cancellationToken)
    {
        if (measurement.NoiseKey != 0)
        {
            Noise.Begin(measurement.NoiseKey);
        }

        try
        {
            target.Write(measurement.Design);
            target.Simulate(cancellationToken).GetAwaiter().GetResult();
            measurement.Readings.Clear();
            target.Measure(measurement.Design, measurement.Readings);
        }
        finally
        {
            if (measurement.NoiseKey != 0)
            {
                Noise.End();
            }
        }
    }

    private Exception? TryMeasure(Measurement measurement, CancellationToken cancellationToken)
    {
        try
        {
            if (isWatched)
            {
                RunWatched(measurement, cancellationToken);
            }
            else
            {
                Measure(Instance, measurement, cancellationToken);
            }

            return null;
        }
        catch (Exception failure) when (failure is not AbandonedException)
        {
            return failure;
        }
    }

    /// <summary>Runs on a thread of its own, which can be left behind and has no synchronisation context to deadlock on.</summary>
    private void RunWatched(Measurement measurement, CancellationToken cancellationToken)
    {
        // Not disposed, because a simulation that is left behind still holds its token. It owns no timer and no registration.
        var stop = new CancellationTokenSource();
        var (target, token) = (Instance, stop.Token);
        var own = new Measurement([.. measurement.Design]) { NoiseKey = measurement.NoiseKey };
        own.Readings.Comparisons = measurement.Readings.NotesComparisons ? [] : null;
        var work = Task.Factory.StartNew(
            () => Measure(target, own, token), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        var wait = timeout?.TotalMilliseconds is < int.MaxValue and var limit ? (int)Math.Ceiling(limit) : Timeout.Infinite;
        try
        {
            if (Task.WaitAny([work], wait, cancellationToken) < 0)
            {
                throw new TimeoutException($"{TimedOut}{timeout}.");
            }
        }
        finally
        {
            if (isCancellable && !work.IsCompleted)
            {
                // The simulation's callbacks may block or throw, so they get a thread of their own too.
                _ = Task.Factory.StartNew(stop.Cancel, CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default);
                Task.WaitAny([work], Grace);
            }

            if (cancellationToken.IsCancellationRequested && !work.IsCompleted && watchdog is { HasAbandoned: false })
            {
                watchdog.LeaveRunning(own.Design);
            }
        }

        work.GetAwaiter().GetResult();
        measurement.Readings.CopyFrom(own.Readings);
        measurement.Readings.Comparisons = own.Readings.Comparisons;
    }
}
