using System.Runtime.CompilerServices;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Declarations;

/// <summary>The types that a project declares, listed once for each compilation.</summary>
internal static class ProjectTypes
{
    private static readonly ConditionalWeakTable<Compilation, List<INamedTypeSymbol>> Known = new();

    public static List<INamedTypeSymbol> Of(Compilation compilation) => Known.GetValue(compilation, Find);

    /// <summary>The type itself, and those that derive from it or implement it, whatever their type arguments.</summary>
    public static List<INamedTypeSymbol> SubtypesOf(INamedTypeSymbol type, Compilation compilation) => Of(compilation)
        .FindAll(candidate =>
            candidate.WithBases().Concat(candidate.AllInterfaces).Any(other => other.OriginalDefinition.Is(type.OriginalDefinition)));

    private static List<INamedTypeSymbol> Find(Compilation compilation)
    {
        var found = new List<INamedTypeSymbol>();
        for (var pending = new Stack<INamespaceOrTypeSymbol>([compilation.Assembly.GlobalNamespace]); pending.Count > 0;)
        {
            var container = pending.Pop();
            foreach (var child in container is INamespaceSymbol space
                ? space.GetMembers()
                : (IEnumerable<INamespaceOrTypeSymbol>)container.GetTypeMembers())
            {
                pending.Push(child);
            }

            if (container is INamedTypeSymbol type)
            {
                found.Add(type);
            }
        }

        return found;
    }
}
