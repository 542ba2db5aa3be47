using System.ComponentModel;

namespace DslOpt.CompilerServices;

/// <summary>How a member is shown.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Label(string name, string? unit, string? description)
{
    internal string Name => name;

    internal string? Unit => unit;

    internal string? Description => description;
}
