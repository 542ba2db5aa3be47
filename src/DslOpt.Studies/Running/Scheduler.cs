using System.Diagnostics;

namespace DslOpt.Studies;

/// <summary>Hands a study's runs to its threads, one at a time, and collects them in the order of the plan.</summary>
internal sealed class Scheduler
{
    /// <summary>How often it looks for workers that have joined.</summary>
    private static readonly TimeSpan SlotCheck = TimeSpan.FromMilliseconds(100);

    private readonly Study study;
    private readonly Dictionary<StudyProblem, Problem> problems;
    private readonly IRunLog? log;
    private readonly Lazy<IRunSender> sender;
    private readonly RunRequest[] requests;
    private readonly StudyRun?[] runs;
    private readonly Lock reporting = new();
    private readonly Lock sharedState = new();
    private readonly long started = Stopwatch.GetTimestamp();
    private int taken = -1;
    private int finished;

    private Scheduler(Study study, RunRequest[] requests, Dictionary<StudyProblem, Problem> problems, IRunLog? log, CancellationToken cancellationToken)
    {
        (this.study, this.requests, runs, this.problems, this.log) = (study, requests, new StudyRun?[requests.Length], problems, log);

        // A study that is wholly in its journal needs no worker.
        sender = new(() => study.Workers!.OpenRuns([.. problems.Values], cancellationToken));
    }

    private int WantedThreads => Math.Min(requests.Length, study.Workers is null ? study.Threads : sender.IsValueCreated ? Math.Clamp(sender.Value.Slots, 1, Modelling.Limits.Threads) : 1);

    public static IEnumerable<StudyRun> Run(Study study, RunRequest[] requests, CancellationToken cancellationToken)
    {
        foreach (var request in requests.Take(study.Workers is null ? 0 : study.Algorithms.Count))
        {
            RunOrder.Write(request);
        }

        var problems = study.Problems.ToDictionary(problem => problem, problem => problem.Problem.Named(problem.Name));
        using var log = study.Journal?.OpenRuns([.. problems.Values]);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var scheduler = new Scheduler(study, requests, problems, log, stop.Token);
        var threads = new List<Task>();
        do
        {
            while (threads.Count < scheduler.WantedThreads)
            {
                threads.Add(Task.Factory.StartNew(() => scheduler.Work(stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
            }
        }
        while (study.Workers is not null && Task.WaitAny([.. threads], SlotCheck) < 0);

        Task.WhenAll(threads).GetAwaiter().GetResult();
        return scheduler.runs.OfType<StudyRun>();
    }

    private void Work(CancellationTokenSource stop)
    {
        try
        {
            while (!stop.IsCancellationRequested && Interlocked.Increment(ref taken) is var next && next < requests.Length)
            {
                if ((runs[next] = Obtain(requests[next], stop.Token)) is { } run)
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

    /// <summary>From the journal, else from a worker, else from here. A run that threw is not stored, so it is tried again next time.</summary>
    private StudyRun? Obtain(RunRequest request, CancellationToken cancellationToken)
    {
        var problem = problems[request.Problem];
        StudyRun? Parse(string? json) => json is null ? null : request.Label(RunOrder.ReadRun(json));
        if (Parse(log?.Read(problem, request.Key)) is { } stored)
        {
            return stored;
        }

        var run = study.Workers is null ? Execute(request, cancellationToken) : Parse(sender.Value.Send(problem, RunOrder.Write(request), cancellationToken));
        if (run is { Failure: null })
        {
            log?.Write(problem, new(request.Key, RunOrder.Write(run), run.Algorithm, run.Repeat, run.Seed, run.Objective, run.IsFeasible, run.Evaluations));
        }

        return run;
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
