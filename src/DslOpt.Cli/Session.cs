using DslOpt.Cli.Models;
using DslOpt.Cli.Output;

namespace DslOpt.Cli;

/// <summary>What a command has besides its arguments.</summary>
internal sealed record Session(Terminal Terminal, CompileCache Cache, CancellationToken Stop);

internal static class ExitCode
{
    public const int Done = 0;
    public const int NotFeasible = 1;
    public const int Mistake = 2;

    public static int Of(bool isFeasible) => isFeasible ? Done : NotFeasible;
}

/// <summary>A mistake that the user can correct. The message is all that they see of it.</summary>
internal sealed class UsageException(string message) : Exception(message);
