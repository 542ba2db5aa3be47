using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Lowering;

/// <summary>
/// Which members of libraries have no effects. Only what is listed here may run while a class is recorded, so a file, a clock, a random
/// number or a process is never taken for data.
/// </summary>
internal static class KnownLibraries
{
    private static readonly HashSet<string> Numbers = ["Math", "MathF", "Double", "Single", "Int32", "Int64", "Decimal", "Convert"];

    private static readonly HashSet<string> PlainTypes =
    [
        "Boolean", "Char", "SByte", "Byte", "Int16", "UInt16", "UInt32", "UInt64", "Half", "Int128", "String", "StringComparer", "Enum",
        "TimeSpan", "DateTime", "DateTimeOffset", "DateOnly", "TimeOnly", "BitConverter", "Version",
    ];

    private static readonly HashSet<string> OnBits =
        ["BitIncrement", "BitDecrement", "ILogB", "ReciprocalEstimate", "ReciprocalSqrtEstimate"];

    private static readonly HashSet<string> Clocks = ["get_Now", "get_UtcNow", "get_Today"];

    private static readonly string[] Chance =
        ["Random", "Sample", "Shuffle", "Combinatorics", "Generate", "Control", "Optimization", "Providers"];

    private static readonly string[] ReadingPrefixes =
    [
        "get_", "Contains", "TryGet", "Get", "IndexOf", "LastIndexOf", "Find", "Exists",
        "TrueForAll", "To", "As", "Is", "Peek", "Clone", "Slice",
    ];

    private static readonly string[] MakingPrefixes = ["To", "Split", "GetValues", "GetNames", "GetBytes"];

    /// <summary>Null if the member may have effects.</summary>
    /// <param name="member">A method, an accessor or a field.</param>
    public static LibraryMember? Describe(ISymbol member)
    {
        var space = member.ContainingType.ContainingNamespace.ToDisplayString();
        var family = FamilyOf(member, space);
        if (member is IFieldSymbol field)
        {
            return field.IsStatic && (family is null || !field.IsReadOnly) ? null : new("Other", "fetches");
        }

        var method = (IMethodSymbol)member;
        if (family is null || Clocks.Contains(method.Name) || method.Name == "Shuffle")
        {
            return IsAutoGetter(method) ? new("Other", "fetches") : null;
        }

        return EffectOf(method, space) is { } effect ? new(family, effect) : null;
    }

    /// <summary>Whether the method has no effects, but the recorder has no version of it for values that depend on the variables.</summary>
    public static bool TakesOnlyData(IMethodSymbol method) =>
        Describe(method)?.Family is var family && (family == "Other" || (family == "Math" && OnBits.Contains(method.Name)));

    /// <summary>The kind and the parts of a library's struct that the recorder holds part by part.</summary>
    public static (string Kind, string[] Parts)? BundleOf(ITypeSymbol? type) => type?.FullName() switch
    {
        "System.Numerics.Complex" => ("Complex", ["Real", "Imaginary"]),
        "System.Numerics.Vector2" => ("Vector", ["X", "Y"]),
        "System.Numerics.Vector3" => ("Vector", ["X", "Y", "Z"]),
        "System.Collections.Generic.KeyValuePair" => ("Tuple", ["Key", "Value"]),
        "System.Tuple" => ("Tuple", ["Item1", "Item2", "Item3", "Item4", "Item5", "Item6", "Item7"]),
        _ => null,
    };

    /// <summary>The kind of collection that the recorder makes for this type, or null.</summary>
    public static string? CollectionOf(ITypeSymbol? type) => type is IArrayTypeSymbol ? "Array" : type?.FullName() switch
    {
        "System.Span" or "System.ReadOnlySpan" or "System.Collections.Immutable.ImmutableArray" => "Array",
        "System.Collections.Generic.Stack" => "Stack",
        "System.Collections.Generic.HashSet" => "Set",
        "System.Collections.Generic.Dictionary" => "Dictionary",
        "System.Collections.Generic.List" or "System.Collections.Generic.Queue" or "System.Collections.Immutable.ImmutableList" => "List",
        _ => IsArrayInterface(type) ? "List" : null,
    };

    public static bool IsArrayInterface(ITypeSymbol? type) => type?.OriginalDefinition.SpecialType
        is SpecialType.System_Collections_Generic_IEnumerable_T or SpecialType.System_Collections_Generic_IList_T
        or SpecialType.System_Collections_Generic_ICollection_T or SpecialType.System_Collections_Generic_IReadOnlyList_T
        or SpecialType.System_Collections_Generic_IReadOnlyCollection_T;

    public static bool IsSpan(ITypeSymbol? type) => type?.FullName() is "System.Span" or "System.ReadOnlySpan";

    private static string? FamilyOf(ISymbol member, string space)
    {
        var type = member.ContainingType;
        var isImmutable = space is "System.Collections.Immutable" or "System.Collections.Frozen";
        return (space, type.Name) switch
        {
            ("System", _) when Numbers.Contains(type.Name) => "Math",
            ("System", "Array" or "Span" or "ReadOnlySpan" or "MemoryExtensions") => "Collection",
            ("System", _) when PlainTypes.Contains(type.Name) => "Other",
            ("System.Linq", "Enumerable" or "ImmutableArrayExtensions") => "Query",
            ("System.Linq", "IGrouping" or "ILookup") => "Collection",
            ("System.Numerics", _) => BundleOf(type)?.Kind ?? (type.TypeKind == TypeKind.Interface ? "Math" : "Other"),
            _ when isImmutable && member.Name is "ToImmutableArray" or "ToImmutableList" => "Query",
            _ when isImmutable => Reads(member) ? "Collection" : "Other",
            ("System.Collections.Generic" or "System.Collections.ObjectModel", not ("IEnumerator" or "Enumerator")) => "Collection",
            ("System.Text", "StringBuilder") or ("System.Text.RegularExpressions", _) => "Other",
            ("System.Globalization", "CultureInfo") when member.Name == "get_InvariantCulture" => "Other",
            _ when space.StartsWith("MathNet.Numerics", StringComparison.Ordinal) && !IsByChance($"{space}.{type.Name}.{member.Name}") =>
                "Other",
            _ => null,
        };
    }

    private static bool IsByChance(string name) => Array.Exists(Chance, name.Contains);

    private static bool Reads(ISymbol member) =>
        Array.Exists(ReadingPrefixes, prefix => member.Name.StartsWith(prefix, StringComparison.Ordinal));

    private static bool IsAutoGetter(IMethodSymbol method) => method is { MethodKind: MethodKind.PropertyGet, IsStatic: false }
        && !method.IsOverridable()
        && method.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "CompilerGeneratedAttribute");

    private static string? EffectOf(IMethodSymbol method, string space)
    {
        var type = method.ContainingType;
        var isMathNet = space.StartsWith("MathNet", StringComparison.Ordinal);
        if (method.MethodKind == MethodKind.Constructor)
        {
            return "makes";
        }

        var isMutable = space is "System.Collections.Generic" or "System.Collections.ObjectModel" or "System.Text"
            || type.Name == "Builder";
        if (method.ReturnsVoid || (isMutable && !method.IsStatic && !Reads(method) && method.Name != "ConvertAll"))
        {
            // A matrix's methods that return nothing write into one of their arguments.
            var mayWriteArgument = isMathNet && method.Parameters.Any(parameter => parameter.Type.IsReferenceType);
            return mayWriteArgument ? null : "changes";
        }

        var isNew = space == "System.Linq"
            ? method.ReturnType is { TypeKind: TypeKind.Interface } && method.OriginalDefinition.ReturnType is not ITypeParameterSymbol
                && method.Name is not ("Cast" or "AsEnumerable")
            : isMathNet && method.MethodKind != MethodKind.PropertyGet && !method.Name.StartsWith("As", StringComparison.Ordinal);
        return isNew || Array.Exists(MakingPrefixes, prefix => method.Name.StartsWith(prefix, StringComparison.Ordinal))
            ? "makes"
            : "reads";
    }
}

/// <param name="Family">Which of the recorder's own libraries to ask first.</param>
/// <param name="Effect">"fetches" a stored value, "reads" its operands, "makes" a new object, or "changes" one.</param>
internal sealed record LibraryMember(string Family, string Effect);
