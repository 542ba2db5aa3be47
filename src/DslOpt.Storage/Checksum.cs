using System.Buffers.Binary;
using System.Security.Cryptography;

namespace DslOpt.Storage;

/// <summary>SQLite finds damage to its structure but not to the values in a row, so each row carries a sum of its own.</summary>
internal static class Checksum
{
    /// <summary>The first eight bytes of the SHA-256, as a little-endian number.</summary>
    public static long Of(ReadOnlySpan<byte> bytes)
    {
        Span<byte> hash = stackalloc byte[SHA256.HashSizeInBytes];
        SHA256.HashData(bytes, hash);
        return BinaryPrimitives.ReadInt64LittleEndian(hash);
    }
}
