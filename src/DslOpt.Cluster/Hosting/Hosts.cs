using System.Net;
using System.Net.Sockets;
using DslOpt.Cluster.Serving;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using Orleans.Configuration;
using Orleans.Messaging;

namespace DslOpt.Cluster.Hosting;

/// <summary>Sets Orleans up, for a worker and for a client.</summary>
internal static class Hosts
{
    private static readonly TimeSpan ResponseTimeout = TimeSpan.FromSeconds(8);
    private static readonly TimeSpan Probe = TimeSpan.FromSeconds(3);
    private static readonly TimeSpan Heartbeat = TimeSpan.FromSeconds(5);
    private static readonly TimeSpan JoinTime = TimeSpan.FromMinutes(1);

    public static IHost Worker(ClusterSettings settings, Workshop workshop) => Build(settings, builder => builder.UseOrleans(silo =>
    {
        var (ownPort, clientPort) = settings.Port is { } port ? (port, port + 1) : FreePorts(settings.Address);
        silo.Configure<EndpointOptions>(endpoints =>
        {
            (endpoints.AdvertisedIPAddress, endpoints.SiloPort, endpoints.GatewayPort) = (settings.Address, ownPort, clientPort);
            (endpoints.SiloListeningEndpoint, endpoints.GatewayListeningEndpoint) = (
                new(settings.Address, ownPort),
                new(settings.Address, clientPort));
        });
        silo.Configure<ClusterMembershipOptions>(members =>
            (members.ProbeTimeout, members.IAmAliveTablePublishTimeout, members.TableRefreshTimeout, members.MaxJoinAttemptTime) = (
                Probe,
                Heartbeat,
                Heartbeat,
                JoinTime));
        silo.Configure<SiloMessagingOptions>(messages => messages.ResponseTimeout = ResponseTimeout);
        silo.Services.AddSingleton(workshop).AddPlacementDirector<NamedWorkerPlacement, NamedWorkerDirector>();
        if (settings.Redis is not null)
        {
            silo.UseRedisClustering(redis => redis.ConfigurationOptions = settings.RedisOptions());
        }

        silo.UseTls(TrustOf(settings).Configure);
    }));

    public static IHost Client(ClusterSettings settings) => Build(settings, builder => builder.UseOrleansClient(client =>
    {
        client.Configure<ClientMessagingOptions>(messages =>
            (messages.ResponseTimeout, messages.LocalAddress) = (ResponseTimeout, IPAddress.Loopback));
        client.Configure<GatewayOptions>(gateways => gateways.GatewayListRefreshPeriod = Timing.Refresh);
        client.UseConnectionRetryFilter((_, _) => Task.FromResult(false));
        if (settings.Redis is not null)
        {
            client.UseRedisClustering(redis => redis.ConfigurationOptions = settings.RedisOptions());
        }

        client.Services.AddSingleton<Gateways>().AddSingleton<IGatewayListProvider>(services => services.GetRequiredService<Gateways>());
        client.UseTls(TrustOf(settings).Configure);
    }));

    public static async Task Close(IHost host)
    {
        using var limit = new CancellationTokenSource(ResponseTimeout);
        await host.StopAsync(limit.Token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await ((IAsyncDisposable)host).DisposeAsync().AsTask().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
    }

    private static IHost Build(ClusterSettings settings, Action<HostApplicationBuilder> configure)
    {
        // An empty builder reads no settings file and no environment variable, so nothing can widen what is listened on.
        var builder = Host.CreateEmptyApplicationBuilder(null);
        builder.Services.AddSingleton(settings).AddSingleton<IHostLifetime, QuietLifetime>();
        builder.Services.Configure<ClusterOptions>(cluster => cluster.ClusterId = cluster.ServiceId = settings.Name);
        if (settings.Redis is null)
        {
            builder.Services.AddSingleton<IMembershipTable>(new FileMembership(settings.MembersFile));
        }

        configure(builder);
        return builder.Build();
    }

    private static Trust TrustOf(ClusterSettings settings) => new(
        settings.Certificate ?? FileMembership.Patiently(() => OwnerSecret.LoadOrCreate(settings.SecretFile)).GetAwaiter().GetResult(),
        settings.Authority);

    private static (int, int) FreePorts(IPAddress address)
    {
        using TcpListener first = new(address, 0), second = new(address, 0);
        first.Start();
        second.Start();
        return (((IPEndPoint)first.LocalEndpoint).Port, ((IPEndPoint)second.LocalEndpoint).Port);
    }

    /// <summary>The usual lifetime would take Ctrl+C away from the user's program.</summary>
    private sealed class QuietLifetime : IHostLifetime
    {
        public Task WaitForStartAsync(CancellationToken cancellationToken) => Task.CompletedTask;

        public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
    }
}
