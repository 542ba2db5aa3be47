using System.Diagnostics;
using DslOpt.Cluster.Hosting;
using DslOpt.Evaluation;

namespace DslOpt.Cluster.Sending;

/// <summary>The workers that a client knows, and which of their slots it is using. Safe from any thread.</summary>
internal sealed class Roster(ClusterSettings settings)
{
    private static readonly TimeSpan Recheck = TimeSpan.FromMilliseconds(100);

    private readonly object gate = new();
    private readonly Dictionary<SiloAddress, Member> members = [];
    private readonly Dictionary<string, ModelIdentity> wanted = [];
    private Exception? lastError;
    private bool isClosed;

    public int SlotsFor(string model)
    {
        lock (gate)
        {
            return members.Values.Where(member => member.Accepts(model)).Sum(member => member.Slots);
        }
    }

    public void Want(ModelIdentity model)
    {
        lock (gate)
        {
            wanted[model.Digest] = model;
        }
    }

    /// <summary>Takes in the membership table's list.</summary>
    public void Update(HashSet<SiloAddress> active, Func<SiloAddress, IWorkerGrain> grainAt)
    {
        lock (gate)
        {
            foreach (var member in members.Values.Where(member => !active.Contains(member.Address)).ToList())
            {
                member.IsGone = members.Remove(member.Address);
                Log(member.Slots > 0 ? $"The worker {member} is gone." : null);
            }

            foreach (var address in active.Where(address => !members.ContainsKey(address)))
            {
                members[address] = new(address, grainAt(address));
            }
        }
    }

    /// <summary>
    /// The questions to put: about each model that a worker has not judged, or about any to see if a silent worker is back.
    /// </summary>
    public List<(Member Member, List<ModelIdentity> Models)> TakeGreetings()
    {
        lock (gate)
        {
            var greetings = members.Values.Where(member => !member.IsBeingGreeted)
                .Select(member => (Member: member, Models: wanted.Values
                    .Where((model, i) => !member.Refusals.ContainsKey(model.Digest) || (i == 0 && !member.IsAnswering)).ToList()))
                .Where(greeting => greeting.Models.Count > 0).ToList();
            greetings.ForEach(greeting => greeting.Member.IsBeingGreeted = true);
            return greetings;
        }
    }

    public void NoteOffer(Member member, ModelIdentity model, Offer offer)
    {
        lock (gate)
        {
            Log(member.Slots == 0 ? $"The worker {member} has joined with {offer.Slots} {(offer.Slots == 1 ? "slot" : "slots")}." : null);
            Log(offer.Refusal is not null && !member.Refusals.ContainsKey(model.Digest)
                ? $"The worker {member} refuses {model.Class}: {offer.Refusal}."
                : null);
            member.Refusals[model.Digest] = offer.Refusal;
            for (; member.Slots < Math.Min(offer.Slots, Modelling.Limits.Threads); member.Slots++)
            {
                member.FreeSeats.Push(Guid.NewGuid());
            }
        }
    }

    public void EndGreeting(Member member, Exception? error)
    {
        lock (gate)
        {
            member.IsBeingGreeted = false;
            NoteCall(member, error);
            Monitor.PulseAll(gate);
        }
    }

    /// <returns>Whether the worker is still worth asking.</returns>
    public bool NoteCall(Member member, Exception? error)
    {
        lock (gate)
        {
            member.NoteAnswer(error is null);
            lastError = error ?? lastError;
            return !isClosed && !member.IsGone && member.Silence < settings.Patience;
        }
    }

    public void NoteTrouble(Exception? error)
    {
        lock (gate)
        {
            lastError = error;
        }
    }

    /// <summary>Waits until a worker accepts each model and, for a moment, until the others have had their say.</summary>
    public void AwaitWorkers(List<ModelIdentity> models, CancellationToken cancellationToken)
    {
        lock (gate)
        {
            models.ForEach(model => Await(model, isUnderWay: false, cancellationToken));
            for (var start = Stopwatch.GetTimestamp(); Stopwatch.GetElapsedTime(start) < Timing.Refresh
                && !members.Values.All(member => HasHadItsSay(member, models[^1]));)
            {
                Monitor.Wait(gate, Recheck);
            }
        }
    }

    /// <summary>Waits for a slot on the worker that has most of them free. Null if cancelled.</summary>
    public Seat? TakeSeat(ModelIdentity model, bool isAlone, CancellationToken cancellationToken)
    {
        lock (gate)
        {
            if (Await(model, isUnderWay: true, cancellationToken) is not { } member)
            {
                return null;
            }

            var seat = new Seat(member, member.FreeSeats.Pop(), isAlone);
            member.IsReserved = isAlone;
            while (isAlone && member.FreeSeats.Count < member.Slots - 1 && !cancellationToken.IsCancellationRequested)
            {
                Monitor.Wait(gate, Recheck);
            }

            return seat;
        }
    }

    public void ReturnSeat(Seat seat)
    {
        lock (gate)
        {
            seat.Member.FreeSeats.Push(seat.Id);
            seat.Member.IsReserved &= !seat.IsAlone;
            Monitor.PulseAll(gate);
        }
    }

    public void Close()
    {
        lock (gate)
        {
            isClosed = true;
        }
    }

    private static bool HasHadItsSay(Member member, ModelIdentity model) =>
        member.Refusals.ContainsKey(model.Digest) || !member.IsAnswering;

    /// <summary>Waits for a worker that accepts the model and, for a run that is under way, has a free slot.</summary>
    private Member? Await(ModelIdentity model, bool isUnderWay, CancellationToken cancellationToken)
    {
        for (var lastHope = Stopwatch.GetTimestamp(); !cancellationToken.IsCancellationRequested; Monitor.Wait(gate, Recheck))
        {
            ObjectDisposedException.ThrowIf(isClosed, typeof(Workers));
            var accepting = members.Values.Where(member => member.Accepts(model.Digest)).ToList();
            if (accepting.Where(member => member.IsAnswering && (!isUnderWay || member is { FreeSeats.Count: > 0, IsReserved: false }))
                .MaxBy(member => member.FreeSeats.Count) is { } best)
            {
                return best;
            }

            var refusing = members.Values.FirstOrDefault(member => member.Refusals.GetValueOrDefault(model.Digest) is not null);
            if (accepting.Count == 0 && refusing is not null && members.Values.All(member => HasHadItsSay(member, model)))
            {
                throw new ClusterException($"The worker {refusing} refuses {model.Class}, and no other accepts it: "
                    + $"{refusing.Refusals[model.Digest]}. Start the workers from the same code and parameters.");
            }

            // The time that a run has already spent on silent workers counts too. A new run waits afresh, as a worker may have just joined.
            lastHope = accepting.Exists(member => member.IsAnswering) ? Stopwatch.GetTimestamp() : lastHope;
            var isSpent = isUnderWay && accepting.Count > 0
                && members.Values.All(member =>
                    member.Silence >= settings.Patience || member.Refusals.GetValueOrDefault(model.Digest) is not null);
            if (isSpent || Stopwatch.GetElapsedTime(lastHope) >= settings.Patience)
            {
                throw new ClusterException(
                    $"No worker of {settings} has answered for {Settings.Show(settings.Patience.TotalSeconds)} s. Start one, "
                        + "with the same settings, as the same user or with trusted certificates, and run again; "
                    + "a journal keeps all that was "
                    + $"finished.{(lastError is null ? "" : $" The last error: {lastError.GetBaseException().Message}")}",
                    lastError);
            }
        }

        return null;
    }

    private void Log(string? message)
    {
        if (message is not null)
        {
            settings.Log?.Invoke(message);
        }
    }
}
