using System.Buffers;
using System.Globalization;
using System.Text;
using System.Text.Unicode;

namespace DslOpt.Cli.Input;

/// <summary>A user's file, decoded.</summary>
/// <param name="Path">As it was given.</param>
/// <param name="Text">Without a byte-order mark.</param>
/// <param name="Doubt">What the user should know if the encoding had to be guessed.</param>
internal sealed record TextFile(string Path, string Text, string? Doubt)
{
    private const int Megabyte = 1 << 20;
    private const int Western = 1252;

    /// <param name="path">The file.</param>
    /// <param name="megabytes">The largest size accepted.</param>
    /// <param name="encoding">The name or number of the code page to take if the file is not Unicode.</param>
    public static TextFile Read(string path, int megabytes, string? encoding) => Decode(path, Bytes(path, megabytes), encoding);

    public static TextFile Decode(string path, byte[] bytes, string? encoding)
    {
        var legacy = encoding is null ? null : EncodingNamed(encoding);
        var (unicode, mark) = UnicodeOf(bytes);
        var text = (unicode ?? legacy ?? CodePagesEncodingProvider.Instance.GetEncoding(Western)!).GetString(bytes.AsSpan(mark));
        if (text.Contains('\0', StringComparison.Ordinal) || bytes is [(byte)'P', (byte)'K', 3, 4, ..])
        {
            throw new UsageException($"{path} is not plain text: it has NUL characters or is an archive.");
        }

        var doubt = (unicode ?? legacy) is null
            ? $"{path} is not UTF-8 (line {FirstBadLine(bytes)}), so it was read as Windows-1252. If names or units look wrong, "
                + "give its code page, as in --encoding windows-1251."
            : null;
        return new(path, text.TrimStart('\uFEFF').TrimEnd('\u001A'), doubt);
    }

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
            throw new UsageException($"{path} is larger than the limit of {megabytes} MB.");
        }

        return bytes.Capacity == bytes.Length ? bytes.GetBuffer() : bytes.ToArray();
    }

    public static void RequireExisting(string path)
    {
        if (Directory.Exists(path))
        {
            throw new UsageException($"{path} is a folder; name the files in it.");
        }

        if (!File.Exists(path))
        {
            var folder = System.IO.Path.GetDirectoryName(path) ?? "";
            var neighbours = Directory.Exists(folder.Length == 0 ? "." : folder)
                ? Directory.EnumerateFiles(folder.Length == 0 ? "." : folder).Take(1000)
                : [];
            throw Names.Unknown("file", path, neighbours
                .Where(other => System.IO.Path.GetExtension(other).ToUpperInvariant() is ".CS" or ".CSV" or ".XLSX" or ".DLL")
                .Select(other => System.IO.Path.Join(folder, System.IO.Path.GetFileName(other))).Order(StringComparer.Ordinal));
        }
    }

    private static (Encoding? Encoding, int Mark) UnicodeOf(byte[] bytes) => bytes switch
    {
        [0xEF, 0xBB, 0xBF, ..] => (Utf8.IsValid(bytes) ? Encoding.UTF8 : null, 3),
        [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
        [0, 0, 0xFE, 0xFF, ..] => (new UTF32Encoding(bigEndian: true, byteOrderMark: false), 4),
        [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
        [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
        _ when bytes.AsSpan().Count((byte)0) > bytes.Length / 8 =>
            (ZerosAt(bytes, 1) >= ZerosAt(bytes, 0) ? Encoding.Unicode : Encoding.BigEndianUnicode, 0),
        _ => (Utf8.IsValid(bytes) ? Encoding.UTF8 : null, 0),
    };

    /// <summary>UTF-16 without a mark shows its byte order by the zero half of each ASCII character.</summary>
    private static int ZerosAt(byte[] bytes, int parity) => bytes.Take(4096).Where((value, i) => value == 0 && i % 2 == parity).Count();

    private static int FirstBadLine(ReadOnlySpan<byte> bytes)
    {
        var good = 0;
        while (Rune.DecodeFromUtf8(bytes[good..], out _, out var length) == OperationStatus.Done)
        {
            good += length;
        }

        return 1 + Math.Max(bytes[..good].Count((byte)'\n'), bytes[..good].Count((byte)'\r'));
    }

    private static Encoding EncodingNamed(string name)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            return int.TryParse(name, CultureInfo.InvariantCulture, out var page) ? Encoding.GetEncoding(page) : Encoding.GetEncoding(name);
        }
        catch (Exception unknown) when (unknown is ArgumentException or NotSupportedException)
        {
            throw Names.Unknown("encoding", name, Encoding.GetEncodings().Select(known => known.Name));
        }
    }
}
