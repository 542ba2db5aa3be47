using DslOpt.Cli.Output;

namespace DslOpt.Cli.Models;

/// <summary>What a command has besides its arguments.</summary>
internal sealed record Session(Terminal Terminal, CompileCache Cache, CancellationToken Stop)
{
    /// <summary>For work that has no best so far to show, such as reading a large class.</summary>
    /// <exception cref="OperationCanceledException">The user has stopped it.</exception>
    public void UntilStopped(Action work)
    {
        if (!Interruption.Run(() => Stop.IsCancellationRequested, work))
        {
            throw new OperationCanceledException(Stop);
        }
    }
}
