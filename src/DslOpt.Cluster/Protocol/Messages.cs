namespace DslOpt.Cluster;

/// <summary>The one grain of a worker. Its key is the worker's address. Every message is numbers and text.</summary>
[Alias("dslopt.worker")]
internal interface IWorkerGrain : IGrainWithStringKey
{
    /// <summary>Asks whether the worker hosts the model with these facts.</summary>
    [Alias("greet")]
    Task<Offer> Greet(string release, Dictionary<string, string> model);

    /// <summary>Starts the order unless it is known, and waits a little for it. Asking again never starts it again.</summary>
    /// <returns>Null while the work goes on.</returns>
    [Alias("work")]
    Task<Reply?> Work(Ticket ticket, Order order);

    [Alias("cancel")]
    Task Cancel(Ticket ticket);
}

[GenerateSerializer, Immutable, Alias("dslopt.offer")]
internal sealed record Offer(int Slots, string? Refusal);

/// <param name="Seat">One of the client's places at the worker. Its next order tells the worker to forget the last reply.</param>
/// <param name="Number">Grows from order to order.</param>
/// <param name="Lease">The worker gives the order up if it is not asked about for this long.</param>
[GenerateSerializer, Immutable, Alias("dslopt.ticket")]
internal sealed record Ticket(Guid Seat, long Number, TimeSpan Lease);

[GenerateSerializer, Immutable, Alias("dslopt.order")]
internal sealed record Order
{
    /// <summary>The digest of the model's identity.</summary>
    [Id(0)]
    public required string Model { get; init; }

    [Id(1)]
    public double[] Design { get; init; } = [];

    [Id(2)]
    public ulong NoiseKey { get; init; }

    [Id(3)]
    public TimeSpan? Timeout { get; init; }

    /// <summary>A study's run to do, as JSON, in place of a design.</summary>
    [Id(4)]
    public string? Run { get; init; }
}

/// <summary>With nothing set, the worker gave the order up, and another must do it.</summary>
[GenerateSerializer, Immutable, Alias("dslopt.reply")]
internal sealed record Reply
{
    [Id(0)]
    public double[]? Readings { get; init; }

    /// <summary>The type and message of what the user's code threw.</summary>
    [Id(1)]
    public string? Failure { get; init; }

    [Id(2)]
    public string? Trace { get; init; }

    /// <summary>Why the order is not one that the worker takes.</summary>
    [Id(3)]
    public string? Refusal { get; init; }

    /// <summary>The finished run, as JSON.</summary>
    [Id(4)]
    public string? Run { get; init; }

    public bool IsGivenUp => this is { Readings: null, Run: null, Failure: null, Refusal: null };
}
