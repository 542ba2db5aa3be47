using System.Collections.Concurrent;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>
/// The clock of one call, which all its stages share, and its way out of an evaluation that never returns. A search of a black box runs on
/// a thread of its own, which the caller can leave behind. Handing over each evaluation instead would cost more than many of them take.
/// </summary>
internal sealed class Watchdog(TimeSpan? limit, CancellationToken cancellation)
{
    /// <summary>At least that of a main thread, where the user's code may have been tried.</summary>
    private const int StackBytes = 16 << 20;

    /// <summary>An evaluation may pass a long time limit by this share of it.</summary>
    private const double GraceShare = 0.05;

    private static readonly TimeSpan LeastGrace = TimeSpan.FromMilliseconds(300);
    private static readonly TimeSpan LookInterval = TimeSpan.FromMilliseconds(20);
    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(1);

    private readonly long started = Stopwatch.GetTimestamp();

    /// <summary>Null unless work is being watched.</summary>
    private ConcurrentQueue<Lease>? leases;
    private ConcurrentQueue<double[]>? leftRunning;
    private volatile bool hasAbandoned;

    public TimeSpan? Limit => limit;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(started);

    /// <summary>Some evaluation did not end with the run, and may hold the simulator.</summary>
    public bool HasLeftRunning => leftRunning is { IsEmpty: false };

    public bool HasAbandoned => hasAbandoned;

    public void LeaveRunning(double[] design) => LazyInitializer.EnsureInitialized(ref leftRunning, () => []).Enqueue(design);

    /// <summary>A note that names the designs whose evaluations did not end with the run, if there are any.</summary>
    public IEnumerable<string> AboutLeftRunning(Model model)
    {
        if (leftRunning?.ToArray() is [var design, .. var others])
        {
            var more = others.Length > 0 ? $", with {others.Length} more" : "";
            yield return $"The evaluation at {NumberText.Design(model, design)} did not return when the run was stopped, so it may be "
                + $"stuck. It is left running in the background{more}. With an EvaluationTimeout the search can go on past such a design.";
        }
    }

    /// <summary>For one runner. Null if nothing could abandon it.</summary>
    public Lease? NewLease()
    {
        if (leases is not { } watched)
        {
            return null;
        }

        var lease = new Lease(this);
        watched.Enqueue(lease);
        return lease;
    }

    /// <summary>Returns when the work does, or is abandoned in an evaluation. It then changes nothing any more.</summary>
    /// <param name="work">It must start no evaluation once the run is stopped.</param>
    /// <param name="cleanUp">How long an evaluation may take to end after the user has cancelled it.</param>
    public void Watch(Action work, TimeSpan cleanUp)
    {
        if (leases is not null || (limit is null && !cancellation.CanBeCanceled))
        {
            work();
            return;
        }

        leases = [];
        var ended = Start(work);
        WaitForStop(ended);
        var grace = cancellation.IsCancellationRequested ? cleanUp : GraceShare * limit.GetValueOrDefault();
        for (var wait = TimeSpan.FromTicks(Math.Clamp(grace.Ticks, LeastGrace.Ticks, LocalRunner.Grace.Ticks)); !ended.Wait(wait);)
        {
            if (TryAbandon(leases))
            {
                return;
            }

            wait = LookInterval;
        }

        leases = null;
        ended.Result?.Throw();
    }

    private static Task<ExceptionDispatchInfo?> Start(Action work)
    {
        var ended = new TaskCompletionSource<ExceptionDispatchInfo?>();
        new Thread(Run, StackBytes) { IsBackground = true, Name = "DslOpt search" }.Start();
        return ended.Task;

        void Run()
        {
            try
            {
                work();
                ended.SetResult(null);
            }
            catch (Exception failure)
            {
                ended.SetResult(ExceptionDispatchInfo.Capture(failure));
            }
        }
    }

    private void WaitForStop(Task ended)
    {
        try
        {
            while (!ended.IsCompleted && !(Elapsed >= limit))
            {
                var left = Math.Clamp((limit - Elapsed ?? LongestWait).TotalMilliseconds, 1, LongestWait.TotalMilliseconds);
                ended.Wait((int)left, cancellation);
            }
        }
        catch (OperationCanceledException)
        {
            // That is the other way to be stopped.
        }
    }

    /// <summary>While any evaluation runs, the search waits for it, so its state may be read.</summary>
    private bool TryAbandon(ConcurrentQueue<Lease> watched)
    {
        foreach (var lease in watched)
        {
            if (lease.Revoke() is { } design)
            {
                hasAbandoned = true;
                LeaveRunning(design);
            }
        }

        return hasAbandoned;
    }

    /// <summary>Says which design a runner is in. Whichever side takes the design out first decides whether its result counts.</summary>
    internal sealed class Lease(Watchdog watchdog)
    {
        private double[]? running;

        public void Enter(double[] design) => Volatile.Write(ref running, watchdog.hasAbandoned ? throw new AbandonedException() : design);

        /// <exception cref="AbandonedException">The call has returned without this evaluation.</exception>
        public void Exit()
        {
            if (Revoke() is null)
            {
                throw new AbandonedException();
            }
        }

        public double[]? Revoke() => Interlocked.Exchange(ref running, null);
    }
}

/// <summary>Ends the threads of a search that was left behind.</summary>
internal sealed class AbandonedException : Exception;
