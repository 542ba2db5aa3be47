using System.Diagnostics;
using System.Security.Cryptography.X509Certificates;
using DslOpt;
using DslOpt.Algorithms;
using DslOpt.Cluster;
using DslOpt.Storage;

namespace Drills;

/// <summary>Worker processes that come and go. Each drill has a cluster of its own, listed in the folder or in Redis.</summary>
internal sealed record ClusterDrill(string Folder, string Name, string Redis = "", string Certificate = "")
{
    private const int Short = 20;

    /// <summary>Orleans' default response timeout is 30 s.</summary>
    private const int Long = 35_000;

    private static readonly SolveOptions Options = new() { Algorithm = new De { PopulationSize = 40 }, MaxEvaluations = 1200, Seed = 5 };

    public ClusterSettings Settings => new()
    {
        Folder = Folder,
        Name = Name,
        Redis = Redis == "" ? null : Redis,
        Certificate = Certificate == "" ? null : X509CertificateLoader.LoadPkcs12FromFile(Certificate, null),
    };

    private static string Expected => Slab.Print(new Slab { Milliseconds = Short }.Solve(Options));

    /// <summary>Serves until its input is closed, so that it never outlives the drill.</summary>
    public async Task Serve(int slots, int milliseconds, bool isPrinting)
    {
        await using var worker = await ClusterWorker.StartAsync(
            [Slab.Waiting(milliseconds, isPrinting).AsProblem()], Settings with { Slots = slots });
        Console.WriteLine("ready");
        await Task.Factory.StartNew(Console.In.ReadToEnd, TaskCreationOptions.LongRunning);
    }

    public Child StartWorker(int slots = 2, int milliseconds = Short, bool isPrinting = true)
    {
        var worker = new Child("worker", Folder, Name, Redis, Certificate, $"{slots}", $"{milliseconds}", $"{isPrinting}");
        Drill.Until(() =>
            worker.Lines.Contains("ready") || (worker.HasExited ? throw new InvalidOperationException("A worker did not start.") : false));
        return worker;
    }

    /// <summary>The worker that is killed is the one that founded the cluster.</summary>
    public void KillOne()
    {
        using Child first = StartWorker(), second = StartWorker();
        using var workers = new ClusterWorkers(Settings);
        var solving = new Slab { Milliseconds = Short }.SolveAsync(Options with { Workers = workers });
        Drill.Until(() => (first.Designs.Count > 100 && second.Designs.Count > 100) || solving.IsCompleted);
        var wasRunning = !solving.IsCompleted;
        first.Kill();
        var result = solving.Result;
        var repeats = first.Designs.Concat(second.Designs).CountBy(design => design).Sum(design => design.Value - 1);
        Drill.Require(
            wasRunning && Slab.Print(result) == Expected,
            $"{Name}: killing one of two workers mid-run gives the local result, in {result.Elapsed.TotalSeconds:F0} s");
        Drill.Require(repeats <= 2, $"{Name}: {repeats} evaluations were repeated, with 2 in flight on the killed worker");
    }

    public void AddOneThenKillAll()
    {
        using var first = StartWorker(slots: 1);
        using var workers = new ClusterWorkers(Settings with { Patience = TimeSpan.FromSeconds(15) });
        var solving = new Slab { Milliseconds = Short }.SolveAsync(Options with { Workers = workers });
        Drill.Until(() => first.Designs.Count > 5 || solving.IsCompleted);
        using var second = StartWorker(slots: 4);
        Drill.Require(
            Slab.Print(solving.Result) == Expected && second.Designs.Count > 0,
            $"{Name}: a worker added mid-run did {second.Designs.Count} evaluations, and the result is the local one");

        var (journal, before) = (new SqliteJournal(Path.Combine(Folder, $"{Name}.db")), first.Designs.Count + second.Designs.Count);
        solving = new Slab { Milliseconds = Short }.SolveAsync(Options with { Workers = workers, Journal = journal });
        Drill.Until(() => first.Designs.Count + second.Designs.Count > before + 200 || solving.IsCompleted);
        first.Kill();
        second.Kill();
        var clock = Stopwatch.StartNew();
        Task.WaitAny(solving);
        Drill.Require(solving.Exception?.InnerException is ClusterException, $"{Name}: with every worker killed the client stops after "
            + $"{clock.Elapsed.TotalSeconds:F0} s: {solving.Exception?.InnerException?.Message}");

        using var third = StartWorker(slots: 8);
        var (resumed, started) = (
            new Slab { Milliseconds = Short }.Solve(Options with { Workers = workers, Journal = journal }),
            first.Designs.Count + second.Designs.Count - before);
        Drill.Require(
            Slab.Print(resumed) == Expected && journal.Reused >= started - 5,
            $"{Name}: a new worker resumes it from the journal, which had {journal.Reused} of the {started} evaluations started");
    }

    public void Crash()
    {
        using Child first = StartWorker(), second = StartWorker(), third = StartWorker();
        using var workers = new ClusterWorkers(Settings);
        var fatal = new Slab { X = Array.ConvertAll(Slab.Fatal.Split(','), double.Parse) };
        var result = new Slab { Milliseconds = Short }.Solve(
            Options with { Workers = workers, Start = [fatal], MaxEvaluations = 80, CountFailuresAsInfeasible = true });
        var lost = new[] { first, second, third }.Count(worker => worker.HasExited);
        Drill.Require(
            lost == 2 && result is { FailedEvaluations: 1, Evaluations: 80 },
            $"{Name}: a design that crashes its worker took {lost} of three, and {result.FailedEvaluations} evaluation failed, "
                + $"in {result.Elapsed.TotalSeconds:F0} s");
    }

    /// <summary>A worker with nothing to do is killed meanwhile, because calls may have been passing through it.</summary>
    public void Outlast()
    {
        using Child busy = StartWorker(slots: 4, Long), idle = StartWorker(slots: 1, Long);
        using var workers = new ClusterWorkers(Settings);
        var solving = new Slab { Milliseconds = Long }.SolveAsync(Options with { Workers = workers, MaxEvaluations = 1 });
        Drill.Until(() => busy.Designs.Count + idle.Designs.Count > 0 || solving.IsCompleted);
        (busy.Designs.Count > 0 ? idle : busy).Kill();
        var result = solving.Result;
        Drill.Require(
            result is { Evaluations: 1, FailedEvaluations: 0 } && busy.Designs.Count + idle.Designs.Count == 1,
            $"{Name}: a simulation of {Long / 1000} s ran once; the run took {result.Elapsed.TotalSeconds:F0} s");
    }

    /// <param name="plainRedis">The same list of workers, open to anyone, so that only the worker can refuse.</param>
    public void RefuseStranger(string plainRedis)
    {
        using var worker = StartWorker();
        using var workers = new ClusterWorkers(
            Settings with { Redis = plainRedis, Certificate = null, Patience = TimeSpan.FromSeconds(8) });
        var solving = new Slab { Milliseconds = Short }.SolveAsync(Options with { Workers = workers });
        Task.WaitAny(solving);
        Drill.Require(
            solving.Exception?.InnerException is ClusterException && worker.Designs.Count == 0,
            $"{Name}: a client without the certificate is refused: {solving.Exception?.InnerException?.Message}");
    }
}
