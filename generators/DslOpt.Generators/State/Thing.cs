using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.State;

/// <summary>
/// Stands for objects at run time: either those that one expression makes during an evaluation, or those that were there
/// before it and lie at one path from the instance or from a static.
/// </summary>
internal sealed class Thing(ITypeSymbol? type)
{
    /// <summary>Null if it is not known.</summary>
    public ITypeSymbol? Type { get; } = type;

    /// <summary>Whether <see cref="Type"/> is the object's own, and not just one that it can be used as.</summary>
    public bool IsExact { get; init; }

    /// <summary>Members' names and <see cref="Steps"/>. It is empty for the instance, and null for a new object.</summary>
    public string[]? Path { get; init; }

    /// <summary>The member of the instance, or the static, at which the path starts.</summary>
    public ISymbol? Root { get; init; }

    public Thing? Parent { get; init; }

    /// <summary>Reached through a callback that only reports, so it may be the caller's own log or counter.</summary>
    public bool IsReportedTo { get; init; }

    public bool IsNew => Path is null;

    public bool IsStatic => Root is { IsStatic: true };

    public Dictionary<ISymbol, Things> Fields => field ??= new(SymbolEqualityComparer.Default);

    /// <summary>What a new array, collection or object of a library holds.</summary>
    public Things Items => field ??= [];

    /// <summary>What a new object is a view of, as a span is of its array. A write to it is a write to them.</summary>
    public Things Viewed => field ??= [];

    /// <summary>What a new object is a shallow copy of.</summary>
    public Things Copied => field ??= [];

    /// <summary>What a new delegate runs.</summary>
    public IMethodSymbol? Function { get; set; }

    /// <summary>For a lambda or a local function, the call in which it was made.</summary>
    public Frame? Home { get; set; }

    /// <summary>For a method group, its receivers.</summary>
    public Things Targets => field ??= [];
}

/// <summary>All that an expression's value may be.</summary>
internal sealed class Things : HashSet<Thing>
{
    public Things()
    {
    }

    public Things(IEnumerable<Thing> things)
        : base(things)
    {
    }

    /// <summary>Shared, so never added to.</summary>
    public static Things None { get; } = [];
}

/// <summary>The steps of a path that are not members. The runtime's <c>WrittenPlace</c> reads them.</summary>
internal static class Steps
{
    public const string Items = "[]";
    public const string Anything = "*";
    public const string Captured = "=>";
}
