using DslOpt.Cli.Output;

namespace DslOpt.Cli.Models;

/// <summary>What a command has besides its arguments.</summary>
internal sealed record Session(Terminal Terminal, CompileCache Cache, CancellationToken Stop);
