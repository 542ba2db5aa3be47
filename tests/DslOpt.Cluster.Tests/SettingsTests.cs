using System.Net;
using System.Security.Cryptography.X509Certificates;
using DslOpt.Cluster.Hosting;
using DslOpt.Cluster.Serving;

namespace DslOpt.Cluster.Tests;

/// <summary>Nothing here opens a socket.</summary>
public class SettingsTests : Farm
{
    // Reserved for documentation.
    private static readonly IPAddress Far = IPAddress.Parse("192.0.2.1");

    [Fact]
    public void AnAddressBeyondLoopbackRequiresTls()
    {
        ClusterSettings[] refused =
            [new() { Address = Far }, new() { Redis = $"{Far}:6379" }, new() { Redis = "localhost:1,redis.invalid:1,ssl=true" }];
        var secured = new ClusterSettings { Redis = $"{Far}:6379,ssl=false,password=secret", Certificate = Certificates.Create("own") };

        Assert.All(refused, settings =>
            Assert.Contains("requires mutual TLS", Assert.Throws<ArgumentException>(settings.Validate).Message));
        Assert.True(secured.RedisOptions() is { Ssl: true, SslClientAuthenticationOptions: not null });
        Assert.False(new ClusterSettings { Redis = "localhost:1,[::1]:2" }.RedisOptions().Ssl);
        Assert.DoesNotContain("secret", secured.ToString());
    }

    [Fact]
    public void BadSettingsAreNamed()
    {
        var root = Certificates.Create("root");
        (ClusterSettings Settings, string Message)[] refusals =
        [
            (new() { Name = "../x" }, "Name is '../x'"),
            (new() { Slots = 0 }, "Slots is 0"),
            (new() { Port = 65535 }, "Port is 65535"),
            (new() { Patience = TimeSpan.Zero }, "Patience in seconds is 0"),
            (new() { Address = IPAddress.Any }, "one address of this machine"),
            (new() { Address = Far, Certificate = root }, "Set Redis"),
            (new() { Redis = " " }, "names no server"),
            (new() { Authority = root }, "Certificate is missing"),
            (new() { Certificate = X509CertificateLoader.LoadCertificate(root.RawData) }, "no private key"),
            (new() { Certificate = Certificates.Create("old", root, daysLeft: -1) }, "valid only from"),
        ];

        Assert.All(refusals, refusal =>
            Assert.Contains(refusal.Message, Assert.ThrowsAny<ArgumentException>(refusal.Settings.Validate).Message));
    }

    [Fact]
    public async Task AProblemThatWouldRaceGetsOneSlot() =>
        Assert.Contains(
            "Slots is 2; it must be 1 for Racy",
            (await Assert.ThrowsAnyAsync<ArgumentException>(() => Start(Settings, new Racy()))).Message);

    [Fact]
    public void AWorkerRefusesAnotherReleaseAndADesignThatIsNotAllowed()
    {
        var strut = new Strut();
        var models = new HostedModels([strut.AsProblem()]);
        var digest = Assert.Single(models.Digests);
        double[][] designs = [[1], [6, 2], [1, 2.5], [double.NaN, 2]];

        Assert.All(designs, design =>
            Assert.Contains("not one that the model allows", models.Fulfil(new() { Model = digest, Design = design }, default).Refusal));
        Assert.Contains("does not host", models.Fulfil(new() { Model = "other", Design = [1, 2] }, default).Refusal);
        Assert.Contains("DslOpt is 0.0.0 here", models.RefusalOf("0.0.0", []));
        Assert.Empty(strut.Log);
        Assert.Equal([2 + 0.3, 1, 0], models.Fulfil(new() { Model = digest, Design = [2, 1] }, default).Readings);
    }

    [Fact]
    public async Task AnOrderWhoseClientHasGoneIsCancelled()
    {
        var models = new HostedModels([new Strut { OnCall = token => token.WaitHandle.WaitOne(TimeSpan.FromSeconds(30)) }.AsProblem()]);
        await using var workshop = new Workshop(models, 1);
        var (ticket, order) = (
            new Ticket(Guid.NewGuid(), 1, TimeSpan.Zero),
            new Order { Model = models.Digests.Single(), Design = [2, 1] });

        Assert.True((await workshop.Work(ticket, order) ?? await workshop.Work(ticket, order)).IsGivenUp);
    }

    [Theory, InlineData(""), InlineData("\0\0\0"), InlineData("\uFEFF\r\n")]
    public async Task AnEmptyListOfWorkersListsNone(string text)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Settings.MembersFile));
        await File.WriteAllTextAsync(Settings.MembersFile, text);

        Assert.Empty((await new FileMembership(Settings.MembersFile).ReadAll()).Members);
    }

    [Fact]
    public async Task ABrokenListOfWorkersIsNamedWithTheCure()
    {
        Directory.CreateDirectory(Path.GetDirectoryName(Settings.MembersFile));
        await File.WriteAllTextAsync(Settings.MembersFile, "{\"Version\":");
        var refusal = await Assert.ThrowsAsync<ClusterException>(new FileMembership(Settings.MembersFile).ReadAll);

        Assert.Contains("delete it", refusal.GetBaseException().Message);
    }

    /// <summary>As Windows does while a reader has the file open.</summary>
    [Fact]
    public async Task AReplacementThatIsRefusedForAMomentIsTriedAgain()
    {
        var attempts = 0;

        Assert.Equal(3, await FileMembership.Patiently(() => ++attempts < 3 ? throw new UnauthorizedAccessException() : attempts));
    }

    [Fact]
    public async Task TheListOfWorkersRefusesStaleWritesAndHidesFarWorkersFromAPlainClient()
    {
        var table = new FileMembership(Settings.MembersFile);
        MembershipEntry Entry(IPAddress address) =>
            new() { SiloAddress = SiloAddress.New(address, 1, 1), Status = SiloStatus.Active, ProxyPort = 2, HostName = "", SiloName = "" };
        var empty = await table.ReadAll();

        Assert.True(await table.InsertRow(Entry(IPAddress.Loopback), empty.Version.Next()));
        Assert.False(await table.InsertRow(Entry(Far), empty.Version.Next()));
        var current = await table.ReadAll();
        Assert.False(await table.InsertRow(Entry(IPAddress.Loopback), current.Version.Next()));
        Assert.False(await table.UpdateRow(Entry(IPAddress.Loopback), "stale", current.Version.Next()));
        Assert.True(await table.InsertRow(Entry(Far), current.Version.Next()));
        Assert.Equal("127.0.0.1", Assert.Single(await new Gateways(table, Settings).GetGateways()).Host);
    }
}
