using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using Orleans.Connections.Security;

namespace DslOpt.Cluster;

/// <summary>
/// Who belongs to a cluster. The system's roots count for nothing, and host names are not checked: members are known by certificate.
/// </summary>
internal sealed class Trust(X509Certificate2 own, X509Certificate2? authority)
{
    public static bool IsCurrent(X509Certificate2 certificate) =>
        certificate.NotBefore <= DateTime.Now && DateTime.Now <= certificate.NotAfter;

    public bool Accepts(X509Certificate2? other)
    {
        if (other is null || authority is null)
        {
            return other is not null && IsCurrent(other) && other.RawDataMemory.Span.SequenceEqual(own.RawDataMemory.Span);
        }

        using var chain = new X509Chain { ChainPolicy = Policy() };
        return chain.Build(other);
    }

    public void Configure(TlsOptions tls)
    {
        tls.LocalCertificate = own;
        tls.RemoteCertificateMode = tls.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        tls.RemoteCertificateValidation = (other, _, _) => Accepts(other);
        tls.OnAuthenticateAsClient = (_, options) => options.TargetHost = "dslopt";
    }

    public SslClientAuthenticationOptions AsClientOf(string host) => new()
    {
        TargetHost = host,
        LocalCertificateSelectionCallback = (_, _, _, _, _) => own,
        CertificateChainPolicy = Policy(),
        RemoteCertificateValidationCallback = (_, other, _, _) => Accepts(other as X509Certificate2),
    };

    private X509ChainPolicy Policy() => new()
    {
        TrustMode = X509ChainTrustMode.CustomRootTrust,
        CustomTrustStore = { authority ?? own },
        RevocationMode = X509RevocationMode.NoCheck,
        DisableCertificateDownloads = true,
    };
}
