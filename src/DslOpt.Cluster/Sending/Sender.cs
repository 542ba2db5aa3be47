using DslOpt.Evaluation;

namespace DslOpt.Cluster.Sending;

/// <summary>
/// Gets an order done. If its worker is lost, the order may be the cause or only a bystander, so the next worker gets it alone. If that
/// one is lost too, the order has failed, and no further worker is put at risk.
/// </summary>
internal sealed class Sender(Roster roster, TimeSpan patience)
{
    private static readonly TimeSpan RetryPause = TimeSpan.FromMilliseconds(200);

    /// <summary>Added to the client's patience for a lease, so that the client gives up before the worker does.</summary>
    private static readonly TimeSpan LeaseMargin = TimeSpan.FromSeconds(15);

    private long orders;

    /// <summary>Blocks until some worker has done the order, or it has failed. Null if cancelled.</summary>
    public Reply? Send(ModelIdentity model, Order order, CancellationToken cancellationToken)
    {
        var isSuspect = false;
        while (roster.TakeSeat(model, isAlone: isSuspect, cancellationToken) is { } seat)
        {
            var ticket = new Ticket(seat.Id, Interlocked.Increment(ref orders), patience + LeaseMargin);
            try
            {
                if (isSuspect && !IsAlive(seat.Member, model, cancellationToken))
                {
                    continue;
                }

                switch (Follow(seat.Member, ticket, order, cancellationToken))
                {
                    case null when isSuspect:
                        return new()
                        {
                            Failure = $"{nameof(ClusterException)}: Two workers were lost while they ran it, the second with "
                            + "nothing else to do. It probably crashes their process."
                        };
                    case null:
                        isSuspect = true;
                        break;
                    case { Refusal: { } refusal }:
                        throw new ClusterException($"The worker {seat.Member} refused the work: {refusal.TrimEnd('.')}.");
                    case { IsGivenUp: false } reply:
                        return reply;
                }
            }
            catch (OperationCanceledException)
            {
                Task.WaitAny([seat.Member.Grain.Cancel(ticket)], Timing.Poll);
            }
            finally
            {
                roster.ReturnSeat(seat);
            }
        }

        return null;
    }

    private static Exception? ErrorOf(Task call) =>
        call.IsCompletedSuccessfully ? null : call.Exception?.InnerException ?? new TaskCanceledException(call);

    /// <summary>A worker that had died already must not count against the order.</summary>
    private bool IsAlive(Member member, ModelIdentity model, CancellationToken cancellationToken)
    {
        var call = member.Grain.Greet(Serving.HostedModels.Release, new(model.Facts));
        Task.WaitAny([call], cancellationToken);
        return roster.NoteCall(member, ErrorOf(call)) && call.IsCompletedSuccessfully;
    }

    /// <summary>
    /// Asks one worker until it replies. A lost call is repeated to the same worker, which may well be running the order: the call
    /// may have passed through another that died. Null once the worker is lost.
    /// </summary>
    private Reply? Follow(Member member, Ticket ticket, Order order, CancellationToken cancellationToken)
    {
        while (true)
        {
            var call = member.Grain.Work(ticket, order);
            Task.WaitAny([call], cancellationToken);
            var reply = call.IsCompletedSuccessfully ? call.Result : null;
            var error = reply is { IsGivenUp: true } ? new ClusterException($"The worker {member} is stopping.") : ErrorOf(call);
            var isWorthAsking = roster.NoteCall(member, error);
            if (reply is not null || !isWorthAsking)
            {
                return reply;
            }

            cancellationToken.WaitHandle.WaitOne(error is null ? TimeSpan.Zero : RetryPause);
            cancellationToken.ThrowIfCancellationRequested();
        }
    }
}
