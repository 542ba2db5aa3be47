using System.Net;
using System.Security.Cryptography.X509Certificates;
using StackExchange.Redis;

namespace DslOpt.Cluster;

/// <summary>How workers and clients find and trust each other. As it stands it names a cluster on this machine's loopback.</summary>
public sealed record ClusterSettings
{
    private const int LongestName = 64;

    /// <summary>Keeps clusters apart: up to 64 letters, digits, hyphens and underscores.</summary>
    public string Name { get; init; } = "dslopt";

    /// <summary>
    /// Where a cluster on one machine lists its workers and keeps its secret. When null, a folder in the user's local application data.
    /// </summary>
    public string? Folder { get; init; }

    /// <summary>The Redis server that lists the workers of a cluster across machines, as a StackExchange.Redis connection string.</summary>
    public string? Redis { get; init; }

    /// <summary>
    /// This process's certificate, with its private key. Any address beyond loopback requires one. When null, the cluster
    /// admits only the user who started it, by a certificate of its own in <see cref="Folder"/>.
    /// </summary>
    public X509Certificate2? Certificate { get; init; }

    /// <summary>
    /// The root certificate that signed those of all members. When null, every member must hold <see cref="Certificate"/> itself.
    /// </summary>
    public X509Certificate2? Authority { get; init; }

    /// <summary>For a worker: the one address of this machine on which it listens, and at which others reach it.</summary>
    public IPAddress Address { get; init; } = IPAddress.Loopback;

    /// <summary>For a worker: the port for other workers; clients use the next one. When null, two free ports are chosen.</summary>
    public int? Port { get; init; }

    /// <summary>
    /// For a worker: how many evaluations or runs it does at once. When null, one per core, or 1 if a problem is not safe on threads.
    /// </summary>
    public int? Slots { get; init; }

    /// <summary>
    /// For a worker: your own algorithms, which studies may then run on it with any settings. The built-in ones need no listing.
    /// </summary>
    public IReadOnlyList<Algorithm> Algorithms { get; init; } = [];

    /// <summary>
    /// For a client: how long it goes on without an answer from any worker, from 1 s to a day. It does not limit a simulation.
    /// </summary>
    public TimeSpan Patience { get; init; } = TimeSpan.FromSeconds(60);

    /// <summary>Told, from any thread, when a worker joins, is lost or refuses a model.</summary>
    public Action<string>? Log { get; init; }

    internal string MembersFile => Path.Combine(
        Folder ?? Path.Combine(
            Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.Create),
            "DslOpt",
            "clusters"),
        $"{Name}.json");

    internal string SecretFile => Path.ChangeExtension(MembersFile, ".pfx");

    /// <summary>Leaves out the connection string, which may hold a password.</summary>
    public override string ToString() =>
        $"the cluster '{Name}' ({(Redis is null ? "on this machine" : "listed in Redis")}{(Certificate is null ? "" : ", with TLS")})";

    internal bool MayUse(IPAddress address) => Certificate is not null || IPAddress.IsLoopback(address);

    /// <summary>Opens no connection.</summary>
    internal void Validate()
    {
        if (Name is not { Length: > 0 and <= LongestName }
            || !Name.All(character => char.IsAsciiLetterOrDigit(character) || character is '-' or '_'))
        {
            throw Settings.Refusal(nameof(Name), $"'{Name}'", $"1 to {LongestName} letters, digits, hyphens and underscores");
        }

        Settings.Require(nameof(Port), Port ?? 1, 1, IPEndPoint.MaxPort - 1);
        Settings.Require(nameof(Slots), Slots ?? 1, 1, Modelling.Limits.Threads);
        Settings.Require("Patience in seconds", Patience.TotalSeconds, 1, TimeSpan.SecondsPerDay);
        if (Address is null || Address.Equals(IPAddress.Any) || Address.Equals(IPAddress.IPv6Any))
        {
            throw Settings.Refusal(nameof(Address), Address, "one address of this machine that the others can reach");
        }

        if (!MayUse(Address))
        {
            throw NeedsTls($"Address {Address}");
        }

        if (!IPAddress.IsLoopback(Address) && Redis is null)
        {
            throw new ArgumentException(
                $"Address {Address} is for a cluster across machines, which lists its workers in Redis. Set Redis.");
        }

        ValidateCertificate();
        _ = RedisOptions();
    }

    internal ConfigurationOptions? RedisOptions()
    {
        if (Redis is null)
        {
            return null;
        }

        var options = string.IsNullOrWhiteSpace(Redis) ? new() : ConfigurationOptions.Parse(Redis);
        if (options.EndPoints.Count == 0)
        {
            throw new ArgumentException("Redis names no server; it must start with host:port.");
        }

        var far = options.EndPoints.FirstOrDefault(server =>
            server is not DnsEndPoint { Host: "localhost" } && !(server is IPEndPoint known && IPAddress.IsLoopback(known.Address)));
        if (far is not null && Certificate is null)
        {
            throw NeedsTls($"The Redis server {(far as DnsEndPoint)?.Host ?? far.ToString()}");
        }

        options.Ssl |= far is not null;
        if (options.Ssl && Certificate is not null)
        {
            options.SslClientAuthenticationOptions = new Trust(Certificate, Authority).AsClientOf;
        }

        return options;
    }

    private static ArgumentException NeedsTls(string what) =>
        new($"{what} is beyond loopback, which requires mutual TLS. Set Certificate.");

    private void ValidateCertificate()
    {
        var fault = Certificate is null ? (Authority is null ? null : "is missing, and Authority is of no use without it")
            : !Certificate.HasPrivateKey ? "has no private key"
            : !Trust.IsCurrent(Certificate)
                ? $"is valid only from {Certificate.NotBefore.ToUniversalTime():u} to {Certificate.NotAfter.ToUniversalTime():u}"
            : null;
        if (fault is not null)
        {
            throw new ArgumentException($"Certificate {fault}.");
        }
    }
}
