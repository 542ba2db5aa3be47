using System.Runtime;
using System.Text;
using DslOpt.Cli.Input;

namespace DslOpt.Cli.Models;

/// <summary>A compiled model: its assembly, with line numbers, and the warnings that compiling gave.</summary>
internal sealed record Compiled(byte[] Image, string Warnings);

/// <summary>
/// Compiled models, found by their sources' content. It only saves time, so a cache that cannot be read or written is no error.
/// </summary>
internal sealed class CompileCache(string? folder)
{
    private const int MostEntries = 200;
    private const string Extension = ".model";

    public static CompileCache ForUser()
    {
        var root = Environment.GetEnvironmentVariable("XDG_CACHE_HOME") is { Length: > 0 } given ? given
            : OperatingSystem.IsWindows() ? Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData)
            : Environment.GetEnvironmentVariable("HOME") is { Length: > 0 } home ? Path.Join(home, ".cache")
            : null;
        return new(Environment.GetEnvironmentVariable("DSLOPT_CACHE") is { Length: > 0 } own ? own
            : root is null ? null
            : Path.Join(root, "dslopt"));
    }

    /// <summary>Lets a second core compile the methods that the last such command needed.</summary>
    public void SpeedUpStart(string[] args)
    {
        if (args is ["solve" or "check" or "sweep", ..] && Directory.Exists(folder))
        {
            ProfileOptimization.SetProfileRoot(folder);
            ProfileOptimization.StartProfile(args[0] + ".profile");
        }
    }

    public Compiled GetOrAdd(List<SourceFile> sources, Func<Compiled> compile)
    {
        var key = KeyOf(sources);
        var path = Path.Join(folder, $"{Hash(key):x16}{Extension}");
        if (folder is not null && Read(path, key) is { } found)
        {
            return found;
        }

        // A start that loaded the compiler must not be the pattern for the next.
        ProfileOptimization.StartProfile(null);
        var compiled = compile();
        if (folder is not null)
        {
            Write(path, key, compiled);
        }

        return compiled;
    }

    /// <summary>All that the assembly depends on. An entry holds its whole key, so a clash of hashes cannot load another model.</summary>
    private static byte[] KeyOf(List<SourceFile> sources)
    {
        var key = new StringBuilder().Append(Environment.Version).Append('\n');
        foreach (var part in new[] { "DslOpt.dll", "DslOpt.Generators.dll", "DslOpt.Cli.dll" })
        {
            var file = new FileInfo(Path.Join(AppContext.BaseDirectory, part));
            key.Append(file.Length).Append(' ').Append(file.LastWriteTimeUtc.Ticks).Append('\n');
        }

        sources.ForEach(source => key.Append(source.Path).Append('\0').Append(source.Bytes.Length).Append('\0'));
        var bytes = new List<byte>(Encoding.UTF8.GetBytes(key.ToString()));
        sources.ForEach(source => bytes.AddRange(source.Bytes));
        return [.. bytes];
    }

    /// <summary>FNV-1a. A cryptographic hash would cost the time of loading its native library.</summary>
    private static ulong Hash(ReadOnlySpan<byte> bytes)
    {
        var hash = 14695981039346656037;
        foreach (var value in bytes)
        {
            hash = (hash ^ value) * 1099511628211;
        }

        return hash;
    }

    private static Compiled? Read(string path, byte[] key)
    {
        try
        {
            var entry = File.Exists(path) ? File.ReadAllBytes(path) : [];
            if (entry.Length < key.Length + sizeof(ulong) || !entry.AsSpan().StartsWith(key)
                || BitConverter.ToUInt64(entry, entry.Length - sizeof(ulong)) != Hash(entry.AsSpan(..^sizeof(ulong))))
            {
                return null;
            }

            using var reader = new BinaryReader(new MemoryStream(entry, key.Length, entry.Length - key.Length));
            return new(reader.ReadBytes(reader.ReadInt32()), reader.ReadString());
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    private void Write(string path, byte[] key, Compiled compiled)
    {
        using var entry = new MemoryStream();
        using var writer = new BinaryWriter(entry);
        writer.Write(key);
        writer.Write(compiled.Image.Length);
        writer.Write(compiled.Image);
        writer.Write(compiled.Warnings);
        writer.Write(Hash(entry.ToArray()));
        try
        {
            // Entries are code that will be run, so only their owner may write them.
            var directory = OperatingSystem.IsWindows()
                ? Directory.CreateDirectory(folder!)
                : Directory.CreateDirectory(folder!, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
            Output.OutputFile.Replace(path, entry.ToArray());
            foreach (var old in directory.GetFiles("????????????????" + Extension).OrderByDescending(file => file.LastWriteTimeUtc)
                .Skip(MostEntries))
            {
                old.Delete();
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            // The next start compiles again.
        }
    }
}
