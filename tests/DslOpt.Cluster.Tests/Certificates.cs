using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace DslOpt.Cluster.Tests;

internal static class Certificates
{
    /// <summary>A root if there is no issuer.</summary>
    public static X509Certificate2 Create(string name, X509Certificate2? issuer = null, int daysLeft = 1)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={name}", key, HashAlgorithmName.SHA256);
        request.CertificateExtensions.Add(new X509BasicConstraintsExtension(issuer is null, false, 0, true));
        var now = DateTimeOffset.UtcNow;
        using var made = issuer is null
            ? request.CreateSelfSigned(now.AddDays(-9), now.AddDays(9))
            : request.Create(issuer, now.AddDays(-8), now.AddDays(daysLeft), Guid.NewGuid().ToByteArray()).CopyWithPrivateKey(key);

        // Windows' TLS cannot use a key that was never stored.
        return X509CertificateLoader.LoadPkcs12(made.Export(X509ContentType.Pkcs12), null, X509KeyStorageFlags.Exportable);
    }
}
