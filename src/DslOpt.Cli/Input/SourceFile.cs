namespace DslOpt.Cli.Input;

/// <summary>A model's source, as it was saved. The compiler decodes it, so that a cached model needs no text.</summary>
/// <param name="Path">As it was given.</param>
/// <param name="Bytes">All of it.</param>
internal sealed record SourceFile(string Path, byte[] Bytes)
{
    /// <summary>For showing a line that threw.</summary>
    public string Text => field ??= new StreamReader(new MemoryStream(Bytes)).ReadToEnd();
}
