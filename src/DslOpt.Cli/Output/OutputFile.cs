using System.Text;
using DslOpt.Cli.Input;
using DslOpt.Exporting;

namespace DslOpt.Cli.Output;

/// <summary>A file that a command will write. It is tried before the work starts, so that a long run is not lost to a wrong path.</summary>
internal sealed class OutputFile
{
    /// <summary>What SQLite and the journal add to a journal's name for the files beside it.</summary>
    private static readonly string[] SideFiles = ["", "-wal", "-shm", "-journal", "-lock"];

    private readonly string path;
    private readonly FileKind kind;

    private OutputFile(string path, FileKind kind) => (this.path, this.kind) = (path, kind);

    /// <param name="path">Null if none was asked for.</param>
    /// <param name="kind">What will be written.</param>
    /// <param name="others">The command's other files, which it must not replace.</param>
    public static OutputFile? Prepare(string? path, FileKind kind, params IEnumerable<string?> others)
    {
        if (path is null)
        {
            return null;
        }

        if (string.IsNullOrWhiteSpace(path) || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            throw new UsageException($"'{path}' is not the name of a file to write.");
        }

        var taken = others.OfType<string>().SelectMany(other => SideFiles.Select(side => Resolve(other) + side));
        if (taken.Contains(Resolve(path), StringComparer.OrdinalIgnoreCase) || path.EndsWith(".cs", StringComparison.OrdinalIgnoreCase))
        {
            throw new UsageException(
                $"{path} is a source file, or one that this command uses for something else. Give the output another name.");
        }

        if (!IsDevice(path))
        {
            kind.RequireAt(Resolve(path));
        }

        try
        {
            Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!);
            if (!IsDevice(path))
            {
                File.Create(DraftOf(path), 1, FileOptions.DeleteOnClose).Dispose();
            }
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            throw new UsageException($"{path} cannot be written: {failure.Message}");
        }

        return new(path, kind);
    }

    /// <summary>The old file stays whole until the new one is.</summary>
    public static void Replace(string path, byte[] content)
    {
        var draft = DraftOf(path);
        try
        {
            File.WriteAllBytes(draft, content);
            File.Move(draft, path, overwrite: true);
        }
        finally
        {
            File.Delete(draft);
        }
    }

    public void Write(string text, Terminal terminal)
    {
        if (IsDevice(path))
        {
            File.AppendAllText(path, text);
            return;
        }

        // Another program may have made the file during the run.
        kind.RequireAt(Resolve(path));
        Replace(Resolve(path), Encoding.UTF8.GetBytes(text));
        terminal.Note($"Wrote {path}");
    }

    public void Write(Action<TextWriter> write, Terminal terminal)
    {
        using var text = new StringWriter();
        write(text);
        Write(text.ToString(), terminal);
    }

    private static bool IsDevice(string path) =>
        Path.GetFullPath(path) is "/dev/stdout" or "/dev/stderr" or "/dev/null" || path.StartsWith("/dev/fd/", StringComparison.Ordinal);

    private static string DraftOf(string path) => $"{path}.{Guid.NewGuid():N}.tmp";

    private static string Resolve(string path) =>
        (File.Exists(path) ? File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)?.FullName : null)
            ?? Path.GetFullPath(path);
}
