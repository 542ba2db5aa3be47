namespace DslOpt.Evaluation;

/// <summary>A failure that happened in another process. Only text crosses over, so the original type is never loaded.</summary>
internal sealed class RecordedFailure(string typeName, string message, string? trace = null) : Exception(message)
{
    public override string? StackTrace => trace ?? base.StackTrace;

    private string TypeName => typeName;

    /// <summary>The name of the type that was first thrown.</summary>
    public static string NameOf(Exception failure) => (failure as RecordedFailure)?.TypeName ?? failure.GetType().Name;

    public static string Format(Exception failure) => $"{NameOf(failure)}: {failure.Message}";

    public static RecordedFailure Parse(string text, string? trace = null) =>
        text.Split(": ", 2) is [var name, var message] ? new(name, message, trace) : new(nameof(Exception), text, trace);
}
