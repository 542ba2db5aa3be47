using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace DslOpt.Cluster;

/// <summary>
/// The certificate of a cluster that was given none. The first member makes it, in a file that only its owner can read, so the owner's
/// other processes are admitted and no one else's.
/// </summary>
internal static class OwnerSecret
{
    /// <summary>It never leaves the machine, so nothing is gained by letting it run out.</summary>
    private const int Years = 100;

    /// <exception cref="ClusterException">The file is open to others, or holds no certificate.</exception>
    public static X509Certificate2 LoadOrCreate(string path)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        using var file = OwnerOnlyFile.OpenOrCreate(path);
        if (!OperatingSystem.IsWindows() && (File.GetUnixFileMode(file.SafeFileHandle) & ~OwnerOnlyFile.Mode) != 0)
        {
            throw new ClusterException($"{path} is the cluster's secret, but is open to other users. Stop its workers and delete the file, "
                + "or set a Folder whose files have permissions.");
        }

        if (file.Length == 0)
        {
            file.Write(Create());
            file.Flush(flushToDisk: true);
            file.Position = 0;
        }

        var bytes = new byte[file.Length];
        file.ReadExactly(bytes);
        try
        {
            return X509CertificateLoader.LoadPkcs12(bytes, null);
        }
        catch (CryptographicException)
        {
            throw new ClusterException($"{path} is not the cluster's secret. Stop the cluster's workers and delete it.");
        }
    }

    private static byte[] Create()
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var now = DateTimeOffset.UtcNow;
        using var certificate =
            new CertificateRequest("CN=dslopt", key, HashAlgorithmName.SHA256).CreateSelfSigned(now.AddYears(-1), now.AddYears(Years));
        return certificate.Export(X509ContentType.Pkcs12);
    }
}
