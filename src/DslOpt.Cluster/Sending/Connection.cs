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

    /// <summary>Added to the client's patience for a lease, so that the client gives up before the worker does.</summary>
    private static readonly TimeSpan LeaseMargin = TimeSpan.FromSeconds(15);

    private readonly ClusterSettings settings;
    private readonly CancellationTokenSource closing = new();
    private readonly Task watching;
    private long orders;

    public Connection(ClusterSettings settings)
    {
        (this.settings, Roster) = (settings, new Roster(settings));
        watching = Task.Run(() => Watch(closing.Token));
    }

    public Roster Roster { get; }

    /// <summary>Waits until each model has a worker that accepts it, or the token is cancelled.</summary>
    public void Introduce(List<ModelIdentity> models, CancellationToken cancellationToken)
    {
        models.ForEach(Roster.Want);
        Greet();
        Roster.AwaitWorkers(models, cancellationToken);
    }

    /// <summary>Blocks until some worker has done the order. Null if cancelled.</summary>
    public Reply? Send(ModelIdentity model, Order order, CancellationToken cancellationToken)
    {
        while (Roster.TakeSeat(model, cancellationToken) is var (member, seat))
        {
            var ticket = new Ticket(seat, Interlocked.Increment(ref orders), settings.Patience + LeaseMargin);
            try
            {
                if (Follow(member, ticket, order, cancellationToken) is { } reply)
                {
                    return reply.Refusal is null
                        ? reply
                        : throw new ClusterException($"The worker {member} refused the work: {reply.Refusal.TrimEnd('.')}.");
                }
            }
            catch (OperationCanceledException)
            {
                Task.WaitAny([member.Grain.Cancel(ticket)], Timing.Poll);
            }
            finally
            {
                Roster.ReturnSeat(member, seat);
            }
        }

        return null;
    }

    public void Dispose()
    {
        Roster.Close();
        closing.Cancel();
        watching.GetAwaiter().GetResult();
        closing.Dispose();
    }

    /// <summary>
    /// Asks one worker until it replies. A lost call is repeated to the same worker, which may well be running the order: the call
    /// may have passed through another that died. Null once the worker is lost or has given the order up.
    /// </summary>
    private Reply? Follow(Member member, Ticket ticket, Order order, CancellationToken cancellationToken)
    {
        while (true)
        {
            var call = member.Grain.Work(ticket, order);
            Task.WaitAny([call], cancellationToken);
            var reply = call.IsCompletedSuccessfully ? call.Result : null;
            var error = reply is { IsGivenUp: true } ? new ClusterException($"The worker {member} is stopping.")
                : call.IsCompletedSuccessfully ? null
                : call.Exception?.InnerException ?? new TaskCanceledException(call);
            var isWorthAsking = Roster.NoteCall(member, error);
            if (reply is not null || !isWorthAsking)
            {
                return error is null ? reply : null;
            }

            cancellationToken.WaitHandle.WaitOne(error is null ? TimeSpan.Zero : RetryPause);
            cancellationToken.ThrowIfCancellationRequested();
        }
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
                    Roster.Update([.. active.Select(entry => entry.SiloAddress)], host.Services.GetRequiredService<IClusterClient>());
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
