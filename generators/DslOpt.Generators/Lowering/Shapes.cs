using DslOpt.Generators.Declarations;
using DslOpt.Recording;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Lowering.Terms;

namespace DslOpt.Generators.Lowering;

/// <summary>The user's types that lowered code touches: their fields, their supertypes and their overrides.</summary>
internal sealed class Shapes(LoweredClass lowered)
{
    private readonly Compilation compilation = lowered.Problem.Compilation;
    private readonly Dictionary<ISymbol, int> numbers = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, List<IFieldSymbol>> fields = new(SymbolEqualityComparer.Default);
    private readonly Dictionary<ISymbol, VirtualMember> virtuals = new(SymbolEqualityComparer.Default);

    public List<INamedTypeSymbol> Types { get; } = [];

    /// <summary>As reflection spells it.</summary>
    public static string NameOf(INamedTypeSymbol type) => type.ContainingType is { } outer
        ? $"{NameOf(outer)}+{type.MetadataName}"
        : type.ContainingNamespace.IsGlobalNamespace ? type.MetadataName : $"{NameOf(type.ContainingNamespace)}.{type.MetadataName}";

    public bool IsOwn(ITypeSymbol? type) =>
        type is INamedTypeSymbol
        {
            TypeKind: TypeKind.Class or TypeKind.Struct
            or TypeKind.Interface, IsAnonymousType: false, IsTupleType: false
        }
        && type.IsDeclaredIn(compilation);

    public int NumberOf(INamedTypeSymbol type)
    {
        type = type.OriginalDefinition;
        if (!numbers.TryGetValue(type, out var number))
        {
            number = numbers[type] = Types.Count;
            Types.Add(type);
        }

        return number;
    }

    /// <summary>Gives a shape to every type of the project that is one of these.</summary>
    public void AddSubtypesOf(ITypeSymbol? type)
    {
        if (IsOwn(type))
        {
            ProjectTypes.SubtypesOf((INamedTypeSymbol)type!, compilation).ForEach(subtype => NumberOf(subtype));
        }
    }

    /// <summary>The field behind an auto-property or a captured parameter of a primary constructor, if there is one.</summary>
    public static IFieldSymbol? BackingFieldOf(ISymbol member) => member.OriginalDefinition.ContainingType.GetMembers()
        .OfType<IFieldSymbol>()
        .FirstOrDefault(field =>
            member is IParameterSymbol ? field.Name == $"<{member.Name}>P" : field.AssociatedSymbol.Is(member.OriginalDefinition));

    public string Field(IFieldSymbol field, string owner)
    {
        field = field.OriginalDefinition;
        NumberOf(field.ContainingType);
        var cell = FieldsOf(field.ContainingType).FindIndex(known => known.Is(field));
        return field.IsStatic
            ? Term(TermKind.Static, NameOf(field.ContainingType), field.MetadataName)
            : Term(TermKind.Field, Word(cell), field.MetadataName, owner);
    }

    /// <summary>The word by which shapes know a virtual or an interface's member, and the routines that it may run.</summary>
    public VirtualMember Virtual(IMethodSymbol method)
    {
        var root = (IMethodSymbol)method.Root();
        if (virtuals.TryGetValue(root, out var known))
        {
            return known;
        }

        var member = virtuals[root] = new(virtuals.Count, []);
        foreach (var type in ProjectTypes.SubtypesOf(root.ContainingType, compilation))
        {
            if (type is { IsAbstract: false, TypeKind: not TypeKind.Interface } && ImplementationOf(root, type) is { } implementation)
            {
                member.Routines[NumberOf(type)] = lowered.RoutineOf(implementation);
            }
        }

        return member;
    }

    public string Default(ITypeSymbol? type)
    {
        if (CodeOf(type) is var code and not TypeCode.Object)
        {
            return Term(TermKind.Number, code.ToString(), "0");
        }

        return type switch
        {
            INamedTypeSymbol { IsTupleType: true } tuple =>
                Term(TermKind.Bundle, ["Tuple", .. tuple.TupleElements.Select(item => Default(item.Type))]),
            INamedTypeSymbol { TypeKind: TypeKind.Struct } own when IsOwn(own) => Term(TermKind.New, Word(NumberOf(own))),
            _ when KnownLibraries.BundleOf(type) is { Kind: not "Tuple" } bundle =>
                Term(TermKind.Bundle, [bundle.Kind, .. bundle.Parts.Select(_ => Constant(bundle.Kind == "Vector" ? (object)0f : 0d))]),
            { IsReferenceType: true } or { OriginalDefinition.SpecialType: SpecialType.System_Nullable_T } => Null,
            _ => Unset,
        };
    }

    public List<string> Write()
    {
        // A field's default may bring a further shape.
        var cells = new List<List<string>>();
        for (var number = 0; number < Types.Count; number++)
        {
            cells.Add(FieldsOf(Types[number])
                .ConvertAll(field => Term(TermKind.Cell, NameOf(field.ContainingType), field.MetadataName, Default(field.Type))));
        }

        return [.. Types.Select((type, number) => Write(type, number, cells[number]))];
    }

    private static string NameOf(INamespaceSymbol space) =>
        space.ContainingNamespace.IsGlobalNamespace ? space.MetadataName : $"{NameOf(space.ContainingNamespace)}.{space.MetadataName}";

    private static IMethodSymbol? ImplementationOf(IMethodSymbol root, INamedTypeSymbol type)
    {
        if (root.ContainingType.TypeKind != TypeKind.Interface)
        {
            return (IMethodSymbol)root.OverrideIn(type);
        }

        var declared = type.AllInterfaces.SelectMany(face => face.GetMembers(root.Name)).Where(member => member.OriginalDefinition.Is(root))
            .ToList();
        return declared is [var only] ? type.FindImplementationForInterfaceMember(only)?.OverrideIn(type) as IMethodSymbol : null;
    }

    private string Write(INamedTypeSymbol type, int number, List<string> cells)
    {
        var hasOwnEquals = type.WithBases().TakeWhile(ancestor => ancestor.SpecialType != SpecialType.System_ValueType)
            .Any(ancestor => ancestor.GetMembers("Equals").Any(member => !member.IsImplicitlyDeclared));
        var equality = hasOwnEquals ? "own" : type.IsRecord || type.IsValueType ? "parts" : "identity";
        var supertypes = type.WithBases().Concat(type.AllInterfaces).Select(other => other.OriginalDefinition).Where(numbers.ContainsKey);
        var overrides = virtuals.Values.Where(member => member.Routines.ContainsKey(number)).OrderBy(member => member.Number)
            .Select(member => $"{Word(member.Number)} {Word(member.Routines[number])}");
        return Term(TermKind.Shape, [
            NameOf(type),
            type.IsValueType ? "struct" : "class",
            equality,
            .. cells,
            Term(TermKind.Supertypes, supertypes.Select(other => Word(numbers[other]))),
            Term(TermKind.Overrides, overrides)]);
    }

    private List<IFieldSymbol> FieldsOf(INamedTypeSymbol type)
    {
        if (!fields.TryGetValue(type, out var known))
        {
            var own = type.WithBases().Reverse().Where(IsOwn).SelectMany(ancestor => ancestor.OriginalDefinition.GetMembers());
            known = fields[type] = [.. own.OfType<IFieldSymbol>().Where(field => !field.IsStatic)];
        }

        return known;
    }
}

/// <param name="Number">Its word.</param>
/// <param name="Routines">The routine that it runs on each shape.</param>
internal sealed record VirtualMember(int Number, Dictionary<int, int> Routines);
