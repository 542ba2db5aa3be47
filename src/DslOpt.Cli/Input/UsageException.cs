namespace DslOpt.Cli.Input;

/// <summary>A mistake that the user can correct. The message is all that they see of it.</summary>
internal sealed class UsageException(string message) : Exception(message);
