using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.State;

/// <summary>What an evaluation runs, reads and writes. It decides what a copy must own, and whether threads are safe.</summary>
internal sealed class Effects
{
    /// <summary>The methods and accessors that an evaluation can run.</summary>
    public HashSet<IMethodSymbol> Reached { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>The instance's fields, properties and constructor parameters, and the static ones, that are used.</summary>
    public HashSet<ISymbol> Used { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Those that are assigned, or whose objects are changed.</summary>
    public HashSet<ISymbol> Written { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Those whose objects are changed outside any lock.</summary>
    public HashSet<ISymbol> Mutated { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Those that an evaluation gives a new object.</summary>
    public HashSet<ISymbol> Renewed { get; } = new(SymbolEqualityComparer.Default);

    /// <summary>Writes that reach something which copies of the instance would share: the member that leads there, and the reason.</summary>
    public List<(ISymbol? Root, string Reason)> Races { get; } = [];

    /// <summary>A subclass could run other code.</summary>
    public bool RunsOverridable { get; set; }

    public string? SharedState => Races.Where(race => race.Root is null || !Renewed.Contains(race.Root)).Select(race => race.Reason).FirstOrDefault();

    public static bool IsCloneable(ITypeSymbol? type) => type is { IsReferenceType: true, TypeKind: not (TypeKind.Array or TypeKind.Delegate) }
        && type.AllInterfaces.Any(implemented => implemented.FullName() == "System.ICloneable");

    /// <summary>A lambda that copies a collection of the framework, or null for any other type.</summary>
    public static string? CollectionCopy(ITypeSymbol? type) => type?.FullName() switch
    {
        "System.Collections.Generic.List" or "System.Collections.Generic.Queue" => "static __c => new(__c)",
        "System.Collections.Generic.Stack" => "static __c => new(new global::System.Collections.Generic.Stack<" + ((INamedTypeSymbol)type).TypeArguments[0].ToDisplayString(SymbolDisplayFormat.FullyQualifiedFormat) + ">(__c))",
        "System.Collections.Generic.Dictionary" or "System.Collections.Generic.HashSet" or "System.Collections.Generic.SortedDictionary" => "static __c => new(__c, __c.Comparer)",
        "System.Text.StringBuilder" => "static __c => new(__c.ToString())",
        _ => null,
    };

    /// <summary>Whether each copy of the instance gets its own copy of the member's object. An array written only under a lock is meant to be shared.</summary>
    public bool IsCopied(ISymbol member) => member.ValueType() is var type && type is IArrayTypeSymbol
        ? Mutated.Contains(member.OriginalDefinition) || !Guarded.Contains(member.OriginalDefinition)
        : Mutated.Contains(member.OriginalDefinition) && (IsCloneable(type) || CollectionCopy(type) is not null);

    /// <summary>Members whose objects are changed under a lock or atomically.</summary>
    public HashSet<ISymbol> Guarded { get; } = new(SymbolEqualityComparer.Default);
}
