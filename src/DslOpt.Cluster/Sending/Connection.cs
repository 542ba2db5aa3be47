using DslOpt.Cluster.Hosting;
using DslOpt.Cluster.Serving;
using DslOpt.Evaluation;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace DslOpt.Cluster.Sending;

/// <summary>A client's link to the cluster. It connects, and keeps the roster current, in the background.</summary>
internal sealed class Connection : IDisposable
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(200);

    private readonly ClusterSettings settings;
    private readonly CancellationTokenSource closing = new();
    private readonly Task watching;

    public Connection(ClusterSettings settings)
    {
        (this.settings, Roster) = (settings, new Roster(settings));
        Sender = new(Roster, settings.Patience);
        watching = Task.Run(() => Watch(closing.Token));
    }

    public Roster Roster { get; }

    public Sender Sender { get; }

    /// <summary>Waits until each model has a worker that accepts it, or the token is cancelled.</summary>
    public void Introduce(List<ModelIdentity> models, CancellationToken cancellationToken)
    {
        models.ForEach(Roster.Want);
        Greet();
        Roster.AwaitWorkers(models, cancellationToken);
    }

    public void Dispose()
    {
        Roster.Close();
        closing.Cancel();
        watching.GetAwaiter().GetResult();
        closing.Dispose();
    }

    private async Task Watch(CancellationToken token)
    {
        IHost? host = null;
        for (var isStarted = false;
            !token.IsCancellationRequested;
            await Task.Delay(isStarted ? Timing.Refresh : RetryPause, token).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing))
        {
            var isStarting = false;
            try
            {
                var gateways = (host ??= Hosts.Client(settings)).Services.GetRequiredService<Gateways>();
                var active = await gateways.Active(token).ConfigureAwait(false);
                if (active.Count == 0)
                {
                    Roster.NoteTrouble(gateways.HasSkipped
                        ? new ClusterException("The workers are beyond loopback, which requires mutual TLS. Set Certificate.")
                        : null);
                }
                else if (!isStarted)
                {
                    isStarting = true;
                    await host.StartAsync(token).ConfigureAwait(false);
                    (isStarted, isStarting) = (true, false);
                }

                if (isStarted)
                {
                    var grains = host.Services.GetRequiredService<IClusterClient>();
                    Roster.Update(
                        [.. active.Select(entry => entry.SiloAddress)], address =>
                            grains.GetGrain<IWorkerGrain>(address.ToParsableString()));
                    Greet();
                }
            }
            catch (Exception error)
            {
                Roster.NoteTrouble(error);
            }

            // A host can be started only once.
            if (isStarting)
            {
                await Hosts.Close(host!).ConfigureAwait(false);
                host = null;
            }
        }

        await (host is null ? Task.CompletedTask : Hosts.Close(host)).ConfigureAwait(false);
    }

    private void Greet() => Roster.TakeGreetings().ForEach(greeting => _ = Greet(greeting.Member, greeting.Models));

    private async Task Greet(Member member, List<ModelIdentity> models)
    {
        try
        {
            foreach (var model in models)
            {
                Roster.NoteOffer(member, model, await member.Grain.Greet(HostedModels.Release, new(model.Facts)).ConfigureAwait(false));
            }

            Roster.EndGreeting(member, null);
        }
        catch (Exception error)
        {
            Roster.EndGreeting(member, error);
        }
    }
}
