using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace DslOpt.Generators.State;

/// <summary>What a type says about the objects that a value can be or hold.</summary>
internal static class TypeFacts
{
    /// <summary>Whether a value of the type can lead to an object that changes.</summary>
    public static bool IsTracked(this ITypeSymbol? type) => type switch
    {
        null or { TypeKind: TypeKind.Enum or TypeKind.Error or TypeKind.Pointer } => false,
        { SpecialType: >= SpecialType.System_Void and <= SpecialType.System_UIntPtr or SpecialType.System_DateTime } => false,
        INamedTypeSymbol { IsValueType: true, IsRefLikeType: false } named when named.IsFramework() => HoldsTracked(named),

        // A library's struct without references, such as a quantity, is as good as a number.
        { IsUnmanagedType: true, TypeKind: TypeKind.Struct, DeclaringSyntaxReferences.IsEmpty: true } => false,
        _ => true,
    };

    /// <summary>An array of numbers, texts or the like, or of such arrays.</summary>
    public static bool IsPlainArray(this ITypeSymbol? type) =>
        type is IArrayTypeSymbol array && (!array.ElementType.IsTracked() || array.ElementType.IsPlainArray());

    public static bool IsFramework(this ISymbol symbol) => symbol.RootNamespace() is "System" or "Microsoft" or "DslOpt"
        && symbol.Locations.All(location => !location.IsInSource || symbol is ITypeSymbol { IsTupleType: true });

    public static string? RootNamespace(this ISymbol symbol)
    {
        var space = symbol.ContainingNamespace;
        while (space?.ContainingNamespace is { IsGlobalNamespace: false } outer)
        {
            space = outer;
        }

        return space?.Name;
    }

    /// <summary>An array's element type, or the type arguments of a type and of those that contain it.</summary>
    public static List<ITypeSymbol> Arguments(this ITypeSymbol? type) => type switch
    {
        IArrayTypeSymbol array => [array.ElementType],
        INamedTypeSymbol { IsAnonymousType: true } => [.. type.GetMembers().OfType<IPropertySymbol>().Select(property => property.Type)],
        INamedTypeSymbol named => [.. named.WithContainers().SelectMany(part => part.TypeArguments)],
        _ => [],
    };

    /// <summary>Whether it says nothing of what the value is.</summary>
    public static bool IsUnknown(this ITypeSymbol? type) =>
        type is null or ITypeParameterSymbol or IDynamicTypeSymbol or { SpecialType: SpecialType.System_Object };

    public static bool IsOpen(this ITypeSymbol? type) => type is ITypeParameterSymbol || type.Arguments().Exists(IsOpen);

    /// <summary>Whether the type is, derives from or implements <paramref name="other"/>, whatever the type arguments.</summary>
    public static bool Extends(this ITypeSymbol type, ITypeSymbol other)
    {
        var wanted = other.OriginalDefinition;
        return other.SpecialType == SpecialType.System_Object
            || (type is INamedTypeSymbol named && named.WithBases().Any(ancestor => ancestor.OriginalDefinition.Is(wanted)))
            || type.AllInterfaces.Any(implemented => implemented.OriginalDefinition.Is(wanted));
    }

    /// <summary>Whether the thing can be a value of the type.</summary>
    public static bool MayBe(this Thing thing, ITypeSymbol? type, Compilation compilation)
    {
        if (type.IsUnknown() || thing.Type.IsUnknown() || thing.Type.Is(type))
        {
            return true;
        }

        var (own, wanted) = (WithoutNullable(thing.Type!), WithoutNullable(type!));
        if (own.IsOpen() || wanted.IsOpen())
        {
            var isEitherInterface = own.TypeKind == TypeKind.Interface || wanted.TypeKind == TypeKind.Interface;
            return isEitherInterface || own.Extends(wanted) || wanted.Extends(own) || (own, wanted) is (IArrayTypeSymbol, IArrayTypeSymbol);
        }

        var conversion = ((CSharpCompilation)compilation).ClassifyConversion(own, wanted);
        if (!conversion.Exists || conversion.IsUserDefined)
        {
            return false;
        }

        return conversion.IsImplicit || !thing.IsExact;
    }

    /// <summary>
    /// Whether a delegate can only be told things: it returns nothing and is given nothing to fill. The runtime's
    /// <c>Delegates</c> draws the same line.
    /// </summary>
    public static bool OnlyReports(this IMethodSymbol function)
    {
        var returnsNothing = function.ReturnsVoid || function.ReturnType is INamedTypeSymbol { Name: "Task" or "ValueTask", Arity: 0 };
        return returnsNothing && !function.Parameters.Any(CanBeFilled);
    }

    private static bool CanBeFilled(IParameterSymbol parameter) => parameter switch
    {
        { RefKind: RefKind.Ref or RefKind.Out } or { Type.Name: "Span" } => true,
        { Type.SpecialType: SpecialType.System_String or SpecialType.System_Object } => false,
        _ => parameter.Type.IsReferenceType && !parameter.Type.Name.EndsWith("EventArgs", StringComparison.Ordinal),
    };

    private static bool HoldsTracked(INamedTypeSymbol type) =>
        type.Name is "Memory" or "ArraySegment" or "Enumerator" || type.Arguments().Exists(IsTracked);

    private static ITypeSymbol WithoutNullable(ITypeSymbol type) =>
        type.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T ? type.Arguments()[0] : type;
}
