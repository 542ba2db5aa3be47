using System.ComponentModel;

namespace DslOpt.CompilerServices;

/// <summary>Receives, from generated code, everything besides the design that an evaluation depends on.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class IdentityBuilder
{
    internal IdentityBuilder()
    {
    }

    internal SortedDictionary<string, string> Sources { get; } = new(StringComparer.Ordinal);

    internal SortedDictionary<string, object?> Parameters { get; } = new(StringComparer.Ordinal);

    /// <summary>A member that an evaluation runs, with a hash of its code that ignores comments and layout.</summary>
    public void Source(string member, string hash) => Sources[member] = hash;

    /// <summary>A field or property that an evaluation reads and never writes.</summary>
    public void Parameter(string name, object? value) => Parameters[name] = value;
}
