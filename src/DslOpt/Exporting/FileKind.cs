namespace DslOpt.Exporting;

/// <summary>A kind of file that is written for the user. It replaces no file of another kind.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Extensions">A text file with one of these is of the kind.</param>
/// <param name="Marks">So is one, whatever its name, whose first line has one of these.</param>
internal sealed record FileKind(string Name, string[] Extensions, string[] Marks)
{
    /// <summary>
    /// Enough for the heading of a table of many variables. A journal or a workbook has a zero byte within its first twenty.
    /// </summary>
    private const int BytesRead = 1 << 16;

    public static FileKind Page { get; } = new("an HTML page", [".html", ".htm"], ["<!DOCTYPE html>"]);

    public static FileKind Table { get; } = new("a CSV table", [".csv"], [",objective,feasible,evaluations,", ",is knee", ",is feasible"]);

    public static FileKind Trials { get; } = new("a table of trials", [".csv"], ["Trial,"]);

    public static FileKind Export { get; } = new("an exported model", [".nl", ".mps", ".col", ".row"], []);

    /// <exception cref="IOException">Writing to the path would lose more than an earlier file of this kind.</exception>
    public void RequireAt(string path)
    {
        if (!MayReplace(path))
        {
            throw new IOException($"{path} exists and is not {Name}, so it was left as it is. Give the output another name.");
        }
    }

    private bool MayReplace(string path)
    {
        if (new FileInfo(path) is not { Exists: true, Length: > 0 })
        {
            return true;
        }

        using var reader = new StreamReader(new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete));
        var block = new char[BytesRead];
        var start = new string(block, 0, reader.ReadBlock(block));
        var firstLine = start.Split('\n', 2)[0];
        return !start.Contains('\0', StringComparison.Ordinal)
            && (Extensions.Contains(Path.GetExtension(path), StringComparer.OrdinalIgnoreCase)
                || Array.Exists(Marks, mark => firstLine.Contains(mark, StringComparison.Ordinal)));
    }
}
