using System.Diagnostics;

namespace DslOpt.Cluster.Sending;

/// <summary>One of a worker's slots, or with <paramref name="IsAlone"/> one while all the others are kept free.</summary>
internal sealed record Seat(Member Member, Guid Id, bool IsAlone);

/// <summary>What a client knows of one worker. It is changed only under the roster's lock.</summary>
internal sealed class Member(SiloAddress address, IWorkerGrain grain)
{
    private long? silentSince;

    public SiloAddress Address => address;

    public IWorkerGrain Grain => grain;

    /// <summary>Why it refuses each model that it was asked about, by digest; null where it accepts.</summary>
    public Dictionary<string, string?> Refusals { get; } = [];

    public Stack<Guid> FreeSeats { get; } = [];

    public int Slots { get; set; }

    /// <summary>Whether an order has it, or waits to have it, to itself.</summary>
    public bool IsReserved { get; set; }

    public bool IsBeingGreeted { get; set; }

    /// <summary>Whether its last call came back.</summary>
    public bool IsAnswering => silentSince is null;

    public TimeSpan Silence => silentSince is { } since ? Stopwatch.GetElapsedTime(since) : TimeSpan.Zero;

    /// <summary>Whether Orleans has taken it off the list.</summary>
    public bool IsGone { get; set; }

    public bool Accepts(string model) => Refusals.TryGetValue(model, out var refusal) && refusal is null;

    public void NoteAnswer(bool hasAnswered) => silentSince = hasAnswered ? null : silentSince ?? Stopwatch.GetTimestamp();

    public override string ToString() => address.Endpoint.ToString();
}
