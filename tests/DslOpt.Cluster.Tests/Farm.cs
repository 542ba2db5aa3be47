using System.Globalization;
using DslOpt.Algorithms;

namespace DslOpt.Cluster.Tests;

/// <summary>A cluster of the test's own: workers in this process, on loopback, listed in a fresh folder.</summary>
public class Farm : IAsyncLifetime
{
    private readonly List<ClusterWorker> workers = [];
    private readonly List<ClusterWorkers> clients = [];

    public static SolveOptions Plain { get; } = new() { Algorithm = new De { PopulationSize = 10 }, MaxEvaluations = 60, Seed = 3 };

    public ClusterSettings Settings { get; } = new() { Folder = Directory.CreateTempSubdirectory("dslopt-").FullName, Slots = 2 };

    public static string Print(Result result) => string.Join(
        " ",
        result.Variables.Select(variable => variable.Value)
            .Concat(result.History.SelectMany(step => new[] { step.Evaluations, step.Objective }))
            .Concat([result.Objective, result.Evaluations, result.FailedEvaluations])
            .Select(number => number.ToString(CultureInfo.InvariantCulture)).Concat(result.Notes).Concat(result.FailureCauses));

    public async Task<ClusterWorker> Start(ClusterSettings settings, params IProblem[] designs)
    {
        workers.Add(await ClusterWorker.StartAsync(designs.Select(design => design.AsProblem()), settings));
        return workers[^1];
    }

    public ClusterWorkers Client(ClusterSettings settings = null)
    {
        clients.Add(new ClusterWorkers(settings ?? Settings));
        return clients[^1];
    }

    public virtual Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        clients.ForEach(client => client.Dispose());
        await Task.WhenAll(workers.Select(worker => worker.DisposeAsync().AsTask()));
        Directory.Delete(Settings.Folder, recursive: true);
    }
}
