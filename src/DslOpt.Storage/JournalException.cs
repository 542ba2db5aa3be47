namespace DslOpt.Storage;

/// <summary>A journal cannot be used. The message names the file, the cause and the cure; what the file held is still there.</summary>
public sealed class JournalException : IOException
{
    internal JournalException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}
