using System.Diagnostics;

namespace DslOpt.Studies;

/// <summary>Hands a study's runs to its threads, one at a time, and collects them in the order of the plan.</summary>
internal sealed class Scheduler
{
    /// <summary>How often it looks for workers that have joined.</summary>
    private static readonly TimeSpan SlotCheck = TimeSpan.FromMilliseconds(100);

    private readonly Resources resources;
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

    private Scheduler(
        RunRequest[] requests, Resources resources, Dictionary<StudyProblem, Problem> problems, IRunLog? log, CancellationToken stop)
    {
        this.requests = requests;
        this.resources = resources;
        this.problems = problems;
        this.log = log;
        runs = new StudyRun?[requests.Length];

        // A study that is wholly in its journal needs no worker.
        sender = new(() => resources.Workers!.OpenRuns([.. problems.Values], stop));
    }

    private int WorkerSlots => sender.IsValueCreated ? Math.Clamp(sender.Value.Slots, 1, Modelling.Limits.Threads) : 1;

    private int WantedThreads => Math.Min(requests.Length, resources.Workers is null ? resources.Threads : WorkerSlots);

    public static IEnumerable<StudyRun> Run(RunRequest[] requests, Resources resources, CancellationToken cancellationToken)
    {
        if (resources.Workers is not null)
        {
            // An algorithm that cannot be sent is refused before the first run.
            foreach (var request in requests.DistinctBy(request => request.Algorithm.Name))
            {
                RunOrder.Write(request);
            }
        }

        var problems = requests.Select(request => request.Problem).Distinct()
            .ToDictionary(problem => problem, problem => problem.Problem.Named(problem.Name));
        using var log = resources.Journal?.OpenRuns([.. problems.Values]);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellationToken);
        var scheduler = new Scheduler(requests, resources, problems, log, stop.Token);
        var threads = new List<Task>();
        do
        {
            while (threads.Count < scheduler.WantedThreads)
            {
                threads.Add(Task.Factory.StartNew(
                    () => scheduler.Work(stop), CancellationToken.None, TaskCreationOptions.LongRunning, TaskScheduler.Default));
            }
        }
        while (resources.Workers is not null && Task.WaitAny([.. threads], SlotCheck) < 0);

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
                        resources.Progress?.Report(new(++finished, requests.Length, Stopwatch.GetElapsedTime(started), run));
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

    /// <summary>
    /// From the journal, else from a worker, else from here. A run that threw is not stored, so it is tried again next time.
    /// </summary>
    private StudyRun? Obtain(RunRequest request, CancellationToken cancellationToken)
    {
        var problem = problems[request.Problem];
        StudyRun? Parse(string? json) => json is null ? null : request.Label(RunOrder.ReadRun(json));
        var key = log is null ? null : request.KeyWithCode;
        if (Parse(log?.Read(problem, key!)) is { } stored)
        {
            return stored;
        }

        var run = resources.Workers is null
            ? Execute(request, cancellationToken)
            : Parse(sender.Value.Send(problem, RunOrder.Write(request), cancellationToken));
        if (run is { Failure: null })
        {
            log?.Write(
                problem,
                new(key!, RunOrder.Write(run), run.Algorithm, run.Repeat, run.Seed, run.Objective, run.IsFeasible, run.Evaluations));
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
