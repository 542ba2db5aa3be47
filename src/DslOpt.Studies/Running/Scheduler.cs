using System.Diagnostics;

namespace DslOpt.Studies;

/// <summary>Hands a study's runs to its threads, one at a time, and collects them in the order of the plan.</summary>
internal sealed class Scheduler
{
    private readonly Study study;
    private readonly RunRequest[] requests;
    private readonly StudyRun?[] runs;
    private readonly Lock reporting = new();
    private readonly Lock sharedState = new();
    private readonly long started = Stopwatch.GetTimestamp();
    private int taken = -1;
    private int finished;

    private Scheduler(Study study, RunRequest[] requests) => (this.study, this.requests, runs) = (study, requests, new StudyRun?[requests.Length]);

    public static IEnumerable<StudyRun> Run(Study study, RunRequest[] requests, CancellationToken cancellationToken)
    {
        var scheduler = new Scheduler(study, requests);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var threads = Enumerable.Range(0, Math.Min(study.Threads, requests.Length))
            .Select(_ => Task.Factory.StartNew(() => scheduler.Work(stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
        Task.WhenAll(threads).GetAwaiter().GetResult();
        return scheduler.runs.OfType<StudyRun>();
    }

    private void Work(CancellationTokenSource stop)
    {
        try
        {
            while (!stop.IsCancellationRequested && Interlocked.Increment(ref taken) is var next && next < requests.Length)
            {
                if ((runs[next] = Execute(requests[next], stop.Token)) is { } run)
                {
                    lock (reporting)
                    {
                        study.Progress?.Report(new(++finished, requests.Length, Stopwatch.GetElapsedTime(started), run));
                    }
                }
            }
        }
        catch
        {
            // This is no run's failure but the study's own, so the other threads stop too.
            stop.Cancel();
            throw;
        }
    }

    /// <summary>Runs of classes whose copies share state would race, so they take turns.</summary>
    private StudyRun? Execute(RunRequest request, CancellationToken cancellationToken)
    {
        if (request.Problem.Problem.Model.SharedState is null)
        {
            return request.Execute(cancellationToken);
        }

        lock (sharedState)
        {
            return request.Execute(cancellationToken);
        }
    }
}
