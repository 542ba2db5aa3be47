namespace DslOpt.Tables;

/// <summary>A table has a mistake, or can be read in two ways. The message names the file, the line and the cure.</summary>
public sealed class TableException : IOException
{
    internal TableException(string message)
        : base(message)
    {
    }
}
