using System.Runtime.ExceptionServices;

namespace DslOpt.Evaluation;

/// <summary>
/// A run's own threads, the caller's among them. The thread pool would not do: it grows slowly when simulations block, and
/// each worker needs a steady number for its copy of the instance.
/// </summary>
internal sealed class Crew(int size) : IDisposable
{
    private readonly List<SemaphoreSlim> signals = [];
    private readonly SemaphoreSlim finished = new(0);
    private Action<int, int>? job;
    private ExceptionDispatchInfo? failure;
    private int items;
    private int taken;

    public int Size => size;

    /// <summary>
    /// Calls <paramref name="work"/> with a worker's number and each item's, in ascending order of start, and waits for all.
    /// </summary>
    public void ForEach(int count, Action<int, int> work) => ForEach(count, work, size);

    /// <summary>The same on <paramref name="threads"/> threads, whatever the crew's size.</summary>
    public void ForEach(int count, Action<int, int> work, int threads)
    {
        var helpers = Math.Min(threads, count) - 1;
        if (helpers > 0)
        {
            Share(count, work, helpers);
            return;
        }

        for (var item = 0; item < count; item++)
        {
            work(0, item);
        }
    }

    public void Dispose()
    {
        job = null;

        // The semaphores own no handle, and a thread that was left in an evaluation still needs them.
        signals.ForEach(signal => signal.Release());
    }

    private void Share(int count, Action<int, int> work, int helpers)
    {
        (job, items, taken, failure) = (work, count, 0, null);
        for (var i = 0; i < helpers; i++)
        {
            if (i == signals.Count)
            {
                Hire();
            }

            signals[i].Release();
        }

        Work(0);
        for (var i = 0; i < helpers; i++)
        {
            finished.Wait();
        }

        failure?.Throw();
    }

    private void Hire()
    {
        var signal = new SemaphoreSlim(0);
        signals.Add(signal);
        var worker = signals.Count;
        new Thread(() =>
        {
            for (signal.Wait(); job is not null; signal.Wait())
            {
                Work(worker);
                finished.Release();
            }
        })
        { IsBackground = true, Name = "DslOpt worker" }.Start();
    }

    private void Work(int worker)
    {
        try
        {
            for (int item; failure is null && (item = Interlocked.Increment(ref taken) - 1) < items;)
            {
                job!(worker, item);
            }
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
        }
    }
}
