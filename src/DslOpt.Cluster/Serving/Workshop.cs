using System.Diagnostics;

namespace DslOpt.Cluster.Serving;

/// <summary>A worker's orders, from when they are first asked for until the client has had the reply or has gone.</summary>
internal sealed class Workshop : IAsyncDisposable
{
    /// <summary>How long cancelled simulations get to clean up when the worker stops.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    private readonly Dictionary<Guid, Job> jobs = [];
    private readonly SemaphoreSlim free;
    private readonly Timer sweeper;
    private bool isClosed;

    public Workshop(HostedModels models, int slots)
    {
        (Models, Slots, free) = (models, slots, new SemaphoreSlim(slots));
        sweeper = new Timer(
            _ => Drop(job => Stopwatch.GetElapsedTime(job.LastAsked) > job.Ticket.Lease), null, Timing.Refresh, Timing.Refresh);
    }

    public HostedModels Models { get; }

    public int Slots { get; }

    public async Task<Reply?> Work(Ticket ticket, Order order)
    {
        Job? job;
        lock (jobs)
        {
            if (isClosed || (jobs.TryGetValue(ticket.Seat, out job) && job.Ticket.Number > ticket.Number))
            {
                return new Reply();
            }

            if (job?.Ticket.Number != ticket.Number)
            {
                _ = job?.Stop.CancelAsync();
                var stop = new CancellationTokenSource();
                jobs[ticket.Seat] = job = new Job(ticket, stop, Run(order, stop.Token));
            }

            job.LastAsked = Stopwatch.GetTimestamp();
        }

        await ((Task)job.Reply).WaitAsync(Timing.Poll).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return job.Reply.IsCompleted ? await job.Reply.ConfigureAwait(false) : null;
    }

    public void Cancel(Ticket ticket) => Drop(job => job.Ticket == ticket);

    public async ValueTask DisposeAsync()
    {
        lock (jobs)
        {
            isClosed = true;
        }

        await sweeper.DisposeAsync().ConfigureAwait(false);
        await ((Task)Task.WhenAll(Drop(_ => true).Select(job => job.Reply))).WaitAsync(Grace)
            .ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private List<Job> Drop(Func<Job, bool> isOver)
    {
        lock (jobs)
        {
            var over = jobs.Values.Where(isOver).ToList();
            foreach (var job in over)
            {
                jobs.Remove(job.Ticket.Seat);
                _ = job.Stop.CancelAsync();
            }

            return over;
        }
    }

    /// <summary>On a thread of its own: a simulation that blocked the thread pool would make the worker look dead.</summary>
    private async Task<Reply> Run(Order order, CancellationToken stop)
    {
        try
        {
            await free.WaitAsync(stop).ConfigureAwait(false);
        }
        catch (OperationCanceledException)
        {
            return new Reply();
        }

        try
        {
            return await Task.Factory
                .StartNew(() => Models.Fulfil(order, stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default)
                .ConfigureAwait(false);
        }
        catch (Exception error)
        {
            return new Reply { Refusal = error.Message };
        }
        finally
        {
            free.Release();
        }
    }

    private sealed record Job(Ticket Ticket, CancellationTokenSource Stop, Task<Reply> Reply)
    {
        public long LastAsked { get; set; }
    }
}
