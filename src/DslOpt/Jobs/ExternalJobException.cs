namespace DslOpt;

/// <summary>A run of an <see cref="ExternalJob"/> failed, or lacks a result. The message has the last lines that it printed.</summary>
public sealed class ExternalJobException : Exception
{
    internal ExternalJobException(string message, int? exitCode, string? folder)
        : base(message) => (ExitCode, Folder) = (exitCode, folder);

    /// <summary>Null if the program did not end by itself.</summary>
    public int? ExitCode { get; }

    /// <summary>The run's folder, or null if <see cref="ExternalJob.KeptFailures"/> others are kept already.</summary>
    public string? Folder { get; }
}
