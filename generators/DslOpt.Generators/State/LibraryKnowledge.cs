using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.State;

/// <summary>What is assumed of code that cannot be seen. A method is taken to change its object unless something says otherwise.</summary>
internal static class LibraryKnowledge
{
    private static readonly string[] ReadingPrefixes = ["Contains", "TryGet", "Get", "IndexOf", "LastIndexOf", "Find", "Exists", "TrueForAll", "To", "Equals", "Compare", "BinarySearch", "CopyTo", "Peek", "As", "Clone", "Is", "Slice"];

    private static readonly string[] ThreadSafeNamespaces = ["System.Collections.Concurrent", "System.Threading", "System.Net.Http", "System.Text.RegularExpressions"];

    private static readonly string[] ImmutableNamespaces = ["System.Collections.Immutable", "System.Collections.Frozen"];

    public static bool IsThreadSafe(ITypeSymbol type) => IsIn(type, ThreadSafeNamespaces) || type.FullName() == "System.IProgress";

    /// <summary>A span or memory, which is another way to reach what it was made from.</summary>
    public static bool IsView(ITypeSymbol type) => type.FullName() is "System.Span" or "System.Memory";

    public static bool WritesReceiver(IMethodSymbol method, bool isAssigned)
    {
        var type = method.ContainingType;
        if (method.IsStatic || method.MethodKind == MethodKind.PropertyGet)
        {
            return isAssigned;
        }

        var isInert = (type.IsValueType && !IsView(type)) || type.TypeKind == TypeKind.Delegate || type.SpecialType == SpecialType.System_String || IsIn(type, ImmutableNamespaces);
        var isFramework = IsIn(type, ["System"]);
        return !isInert && !(isFramework && Array.Exists(ReadingPrefixes, prefix => method.Name.StartsWith(prefix, StringComparison.Ordinal)));
    }

    public static bool WritesArgument(IMethodSymbol method, IParameterSymbol? parameter) => parameter is not null && method.Name is not ("AsSpan" or "AsMemory")
        && (IsView(parameter.Type)
            || (method.Name is "Clear" or "Fill" or "Copy" or "CopyTo" or "BlockCopy" or "Sort" or "Reverse" or "Shuffle" && parameter.Name is "array" or "destinationArray" or "dst" or "keys" or "items" or "values"));

    private static bool IsIn(ITypeSymbol type, string[] namespaces) => Array.Exists(namespaces, name => type.FullName().StartsWith(name + ".", StringComparison.Ordinal));
}
