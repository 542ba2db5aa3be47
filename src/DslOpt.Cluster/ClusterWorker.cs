using System.Net;
using DslOpt.Cluster.Hosting;
using DslOpt.Cluster.Serving;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace DslOpt.Cluster;

/// <summary>Serves a cluster from this process until it is disposed. It evaluates only the problems that it was started with.</summary>
public sealed class ClusterWorker : IAsyncDisposable
{
    private readonly IHost host;
    private readonly Workshop workshop;
    private Task? closing;

    private ClusterWorker(IHost host, Workshop workshop)
    {
        (this.host, this.workshop) = (host, workshop);
        var silo = host.Services.GetRequiredService<ILocalSiloDetails>();
        (Endpoint, ClientEndpoint) = (silo.SiloAddress.Endpoint, silo.GatewayAddress.Endpoint);
    }

    /// <summary>Where other workers reach it, and its name in a client's log.</summary>
    public IPEndPoint Endpoint { get; }

    /// <summary>How many evaluations or runs it does at once.</summary>
    public int Slots => workshop.Slots;

    internal IPEndPoint ClientEndpoint { get; }

    /// <summary>Joins the cluster, or founds it.</summary>
    /// <param name="problems">What it hosts, with the same parameter values as the clients' problems.</param>
    /// <param name="settings">When null, the default cluster on this machine.</param>
    /// <param name="cancellationToken">Gives up joining.</param>
    /// <exception cref="ArgumentException">A setting is bad, or an address beyond loopback has no certificate.</exception>
    /// <exception cref="ClusterException">It could not listen, or could not reach the cluster.</exception>
    public static async Task<ClusterWorker> StartAsync(
        IEnumerable<Problem> problems, ClusterSettings? settings = null, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(problems);
        (settings ??= new()).Validate();
        var models = new HostedModels(problems, settings.Algorithms);
        var racing = models.Problems.FirstOrDefault(problem => problem.Snapshot.Declared.SharedState is not null);
        if (racing is not null && settings.Slots > 1)
        {
            throw Settings.Refusal(
                nameof(settings.Slots),
                settings.Slots,
                $"1 for {racing.Name}, because threads would race: {racing.Snapshot.Declared.SharedState}. Start more workers instead");
        }

        var workshop = new Workshop(models, settings.Slots ?? (racing is null ? Environment.ProcessorCount : 1));
        IHost? host = null;
        try
        {
            host = Hosts.Worker(settings, workshop);
            await host.StartAsync(cancellationToken).ConfigureAwait(false);
            return new(host, workshop);
        }
        catch (Exception error)
        {
            await Close(host, workshop).ConfigureAwait(false);
            cancellationToken.ThrowIfCancellationRequested();
            throw new ClusterException(
                $"The worker at {settings.Address} could not join {settings}: {error.GetBaseException().Message}", error);
        }
    }

    /// <summary>Leaves the cluster. What it was doing is cancelled, and clients send it to other workers.</summary>
    public ValueTask DisposeAsync() => new(closing ??= Close(host, workshop));

    private static async Task Close(IHost? host, Workshop workshop)
    {
        await workshop.DisposeAsync().ConfigureAwait(false);
        await (host is null ? Task.CompletedTask : Hosts.Close(host)).ConfigureAwait(false);
    }
}
