namespace DslOpt.Tables;

/// <summary>A file that a user named.</summary>
internal static class InputFile
{
    private const int Megabyte = 1 << 20;
    private const int MostNeighbours = 1000;

    /// <summary>A file that tells its length is refused unread; a pipe, as soon as it passes the limit.</summary>
    public static byte[] Bytes(string path, int megabytes)
    {
        RequireExisting(path);
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        var (limit, length) = ((long)megabytes * Megabyte, file.CanSeek ? file.Length : 0);
        using var bytes = new MemoryStream(length <= limit ? (int)length : 0);
        var block = new byte[1 << 16];
        for (int count; length <= limit && (count = file.Read(block)) > 0; length = Math.Max(length, bytes.Length))
        {
            bytes.Write(block, 0, count);
        }

        if (length > limit)
        {
            throw new TableException($"{path} is larger than the limit of {megabytes} MB.");
        }

        return bytes.Capacity == bytes.Length ? bytes.GetBuffer() : bytes.ToArray();
    }

    public static void RequireExisting(string path)
    {
        if (Directory.Exists(path))
        {
            throw new IOException($"{path} is a folder; name the files in it.");
        }

        if (!File.Exists(path))
        {
            var folder = Path.GetDirectoryName(path) ?? "";
            var searched = folder.Length == 0 ? "." : folder;
            var neighbours = (Directory.Exists(searched) ? Directory.EnumerateFiles(searched).Take(MostNeighbours) : [])
                .Where(other => Path.GetExtension(other).ToUpperInvariant() is ".CS" or ".CSV" or ".XLSX" or ".DLL")
                .Select(other => Path.Join(folder, Path.GetFileName(other))).Order(StringComparer.Ordinal);
            throw new FileNotFoundException(Suggestions.Unknown("file", path, neighbours), path);
        }
    }
}
