using System.ComponentModel;

namespace DslOpt.CompilerServices;

/// <summary>How a member is shown.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class Label(string name, string? unit, string? description)
{
    /// <summary>With the part that it belongs to, and the element if it stands for one.</summary>
    internal string Name => Element < 0 ? name : $"{name}[{Element}]";

    internal string MemberName => name;

    /// <summary>The name without the indices of the parts that it lies in.</summary>
    internal string Family => field ??= string.Join("[]", name.Split('[', ']').Where((_, piece) => piece % 2 == 0));

    internal string ArrayFamily => field ??= Family + "[]";

    internal string? Unit => unit;

    internal string? Description => description;

    /// <summary>For a constraint with a limit per element, which stands in the model once for each, its element. Otherwise -1.</summary>
    internal int Element { get; init; } = -1;

    /// <summary>The indices of each element of a collection that is not a plain row, as in "[1,2]".</summary>
    internal Lazy<string[]>? Indices { get; set; }

    /// <summary>Each evaluation names the elements itself.</summary>
    internal bool HasRowNames { get; set; }

    /// <summary>By the name that an evaluation gave the element, as in "[Brace 4]", if it gave one.</summary>
    internal string NameOf(int element, string? rowName) => rowName is null ? NameOf(element) : name + rowName;

    internal string NameOf(int element) => element < 0 ? Name : Name + (Indices?.Value[element] ?? $"[{element}]");
}
