using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Declarations;

/// <summary>A type as collections around an element: <c>List&lt;double[]&gt;</c> is two levels around double.</summary>
/// <param name="Element">What the innermost collection holds, or the type itself.</param>
/// <param name="Levels">The collections, outermost first.</param>
internal sealed record Nesting(ITypeSymbol Element, IReadOnlyList<ITypeSymbol> Levels)
{
    private static readonly string[] Fillable =
        ["List", "IList", "Dictionary", "IDictionary", "SortedDictionary", "SortedList", "OrderedDictionary"];

    public int Depth => Levels.Count;

    /// <summary>Every level can be filled by index or by key.</summary>
    public bool IsFillable => Levels.All(level => level is IArrayTypeSymbol
        || (level.FullName() == $"System.Collections.Generic.{level.Name}" && Fillable.Contains(level.Name)));

    public bool HasKeys => Levels.Any(IsDictionary);

    /// <summary>The type of the value in an element that is a name and a value, else null.</summary>
    public ITypeSymbol? NamedValue =>
        Depth > 0 && Element is INamedTypeSymbol { IsTupleType: true, TupleElements: [var name, var value] }
        && name.Type.SpecialType == SpecialType.System_String
            ? value.Type
            : null;

    /// <summary>A dictionary is a collection of its values, which its keys name.</summary>
    public static bool IsDictionary(ITypeSymbol level) => level is INamedTypeSymbol named && named.AllInterfaces.Append(named)
        .Any(face => face.FullName() is "System.Collections.Generic.IDictionary" or "System.Collections.Generic.IReadOnlyDictionary");

    /// <param name="type">The type.</param>
    /// <param name="element">A type that counts as an element even if it is a collection itself.</param>
    public static Nesting Of(ITypeSymbol type, ITypeSymbol? element = null)
    {
        var levels = new List<ITypeSymbol>();
        while (!type.Is(element) && ItemOf(type) is { } item && !levels.Contains(type, SymbolEqualityComparer.Default))
        {
            levels.Add(type);
            type = IsDictionary(type) && item is INamedTypeSymbol { TypeArguments: [_, var value] } ? value : item;
        }

        return new(type, levels);
    }

    /// <summary>
    /// What an array or a sequence holds, or null. A string is no sequence here, nor a class with members of the language.
    /// </summary>
    public static ITypeSymbol? ItemOf(ITypeSymbol? type)
    {
        // A number has dozens of interfaces, and this is asked of every member many times.
        if (IsNumber(type) || type is not INamedTypeSymbol { SpecialType: not SpecialType.System_String, IsRefLikeType: false } named)
        {
            return (type as IArrayTypeSymbol)?.ElementType;
        }

        var sequences = named.AllInterfaces.Append(named)
            .Where(face => face.OriginalDefinition.SpecialType == SpecialType.System_Collections_Generic_IEnumerable_T).ToList();
        return sequences is [var only] && !Attributes.HasRoles(named) ? only.TypeArguments[0] : null;
    }

    public static bool IsNumber(ITypeSymbol? type) => type?.SpecialType is SpecialType.System_Double or SpecialType.System_Single
        or SpecialType.System_Decimal or SpecialType.System_Int32 or SpecialType.System_Int64;
}
