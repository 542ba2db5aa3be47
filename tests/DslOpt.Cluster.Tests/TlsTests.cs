using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using System.Security.Cryptography.X509Certificates;

namespace DslOpt.Cluster.Tests;

public class TlsTests : Farm
{
    private static readonly X509Certificate2 Root = Certificates.Create("root");

    [Fact]
    public async Task OnlyAClientWithACertificateOfTheAuthorityIsServed()
    {
        var (hosted, trusted) = (new Strut(), Settings with { Authority = Root, Certificate = Certificates.Create("client", Root) });
        var worker = await Start(trusted with { Certificate = Certificates.Create("worker", Root) }, hosted);
        Assert.Equal(Print(new Strut().Solve(Plain)), Print(new Strut().Solve(Plain with { Workers = Client(trusted) })));
        hosted.Log.Clear();

        // The second trusts the worker, so only the worker can refuse it.
        ClusterSettings[] strangers = [Settings, trusted with { Certificate = Certificates.Create("client", Certificates.Create("root")) }];
        var attempts = strangers.Select(settings =>
            new Strut().SolveAsync(Plain with { Workers = Client(settings with { Patience = TimeSpan.FromSeconds(3) }) })).ToList();
        foreach (var attempt in attempts)
        {
            Assert.Contains("trusted certificates", (await Assert.ThrowsAsync<ClusterException>(() => attempt)).Message);
        }

        Assert.Empty(hosted.Log);
        foreach (var endpoint in new[] { worker.Endpoint, worker.ClientEndpoint })
        {
            Assert.True(await IsGreeted(endpoint, trusted.Certificate));
            Assert.False(await IsGreeted(endpoint, null));
        }
    }

    [Fact]
    public void TrustIsInOneCertificateOrOneAuthority()
    {
        var (own, sibling) = (Certificates.Create("own", Root), Certificates.Create("sibling", Root));

        Assert.True(new Trust(own, null).Accepts(own));
        Assert.False(new Trust(own, null).Accepts(sibling));
        Assert.True(new Trust(own, Root).Accepts(sibling));
        Assert.False(new Trust(own, Root).Accepts(Certificates.Create("expired", Root, daysLeft: -1)));
        Assert.False(new Trust(own, Root).Accepts(Certificates.Create("root")));
        Assert.False(new Trust(own, Root).Accepts(null));
    }

    /// <summary>Whether the worker keeps a TLS connection open, where it would close one that it refuses.</summary>
    private static async Task<bool> IsGreeted(System.Net.IPEndPoint endpoint, X509Certificate2 certificate)
    {
        using var socket = new TcpClient();
        await socket.ConnectAsync(endpoint);
        await using var stream = new SslStream(socket.GetStream());
        using var wait = new CancellationTokenSource(TimeSpan.FromSeconds(certificate is null ? 10 : 0.5));
        try
        {
            var options = new Trust(certificate, Root).AsClientOf("dslopt");
            options.ApplicationProtocols = [new("Orleans1")];
            await stream.AuthenticateAsClientAsync(options);
            return await stream.ReadAsync(new byte[1], wait.Token) > 0;
        }
        catch (Exception error) when (error is IOException or AuthenticationException or OperationCanceledException)
        {
            return error is OperationCanceledException;
        }
    }
}
