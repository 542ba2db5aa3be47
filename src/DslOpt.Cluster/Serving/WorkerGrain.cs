using Orleans.Concurrency;
using Orleans.Placement;
using Orleans.Runtime.Placement;

namespace DslOpt.Cluster.Serving;

/// <summary>It keeps no state, so Orleans may deactivate it while a simulation runs.</summary>
[Reentrant, NamedWorker, GrainType("dslopt.worker")]
internal sealed class WorkerGrain(Workshop workshop) : Grain, IWorkerGrain
{
    public Task<Offer> Greet(string release, Dictionary<string, string> model) =>
        Task.FromResult(new Offer(workshop.Slots, workshop.Models.RefusalOf(release, model)));

    public Task<Reply?> Work(Ticket ticket, Order order) => workshop.Work(ticket, order);

    public Task Cancel(Ticket ticket)
    {
        workshop.Cancel(ticket);
        return Task.CompletedTask;
    }
}

/// <summary>
/// Puts a grain on the worker that its key names. Orleans' own placements would leave some workers idle and others with a queue.
/// </summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class NamedWorkerAttribute() : PlacementAttribute(new NamedWorkerPlacement());

[GenerateSerializer, Immutable, Alias("dslopt.placement")]
internal sealed class NamedWorkerPlacement : PlacementStrategy;

internal sealed class NamedWorkerDirector : IPlacementDirector
{
    public Task<SiloAddress> OnAddActivation(PlacementStrategy strategy, PlacementTarget target, IPlacementContext context) => Task.FromResult(
        Array.Find(context.GetCompatibleSilos(target), silo => silo.ToParsableString() == target.GrainIdentity.Key.ToString())
        ?? throw new SiloUnavailableException($"The worker {target.GrainIdentity.Key} is not in the cluster."));
}
