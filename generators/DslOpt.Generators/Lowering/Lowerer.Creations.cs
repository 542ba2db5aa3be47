using DslOpt.Recording;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using static DslOpt.Generators.Lowering.Terms;

namespace DslOpt.Generators.Lowering;

// New objects, tuples, arrays and collections.
internal sealed partial class Lowerer
{
    /// <summary>The object that the nearest initialiser fills.</summary>
    private string initialized = Null;

    private string? Creation(IOperation operation) => operation switch
    {
        IObjectCreationOperation { Constructor: { } constructor } creation => Initialized(New(constructor, creation), creation.Initializer),
        IWithOperation { CloneMethod: var clone } copy when !HasOwnCopyConstructor(clone?.ContainingType) =>
            Initialized(Term(TermKind.Clone, Expression(copy.Operand)), copy.Initializer),
        ITupleOperation tuple => Term(TermKind.Bundle, ["Tuple", .. tuple.Elements.Select(Expression)]),
        IAnonymousObjectCreationOperation anonymous =>
            Term(
                TermKind.Bundle,
                ["Tuple", .. anonymous.Initializers.Select(item => Expression((item as IAssignmentOperation)?.Value ?? item))]),
        IArrayCreationOperation array => NewArray(array),
        IArrayInitializerOperation items => Term(TermKind.Collection, ["Array", .. Leaves(items)]),
        ICollectionExpressionOperation collection when KnownLibraries.CollectionOf(collection.Type) is { } kind =>
            Term(TermKind.Collection, [kind, .. collection.Elements.Select(element => CollectionItem(element, collection.Type!))]),
        { Syntax: StackAllocArrayCreationExpressionSyntax or ImplicitStackAllocArrayCreationExpressionSyntax } =>
            StackAllocation(operation),
        _ => null,
    };

    private static bool HasOwnCopyConstructor(INamedTypeSymbol? type) => type is not null && type.InstanceConstructors.Any(constructor =>
        !constructor.IsImplicitlyDeclared && constructor.Parameters is [{ Type: var only }]
            && SymbolEqualityComparer.Default.Equals(only, type));

    private string New(IMethodSymbol constructor, IObjectCreationOperation creation)
    {
        var (type, arguments) = (constructor.ContainingType, Arguments(creation.Arguments));
        if (shapes.IsOwn(type))
        {
            var before = new List<string>();
            var made = Keep(Term(TermKind.New, Word(shapes.NumberOf(type))), before);
            return Let([.. before, Call(constructor, made, arguments, isVirtual: false)], made);
        }

        if (type.IsValueType && arguments.Count == 0 && shapes.Default(type) is var zero and not Unset)
        {
            return zero;
        }

        if (KnownLibraries.BundleOf(type) is { } bundle && (bundle.Kind == "Tuple" || arguments.Count == bundle.Parts.Length))
        {
            return Term(TermKind.Bundle, [bundle.Kind, .. arguments]);
        }

        return (KnownLibraries.CollectionOf(type), constructor.Parameters) switch
        {
            ({ } kind, []) => Term(TermKind.Collection, kind),
            ({ } kind, [{ Name: "capacity" }]) => Let(arguments, Term(TermKind.Collection, kind)),
            ({ } kind, [{ Name: "collection" or "dictionary" }]) => Term(TermKind.Collection, kind, Term(TermKind.Spread, arguments)),
            _ => CallLibrary(constructor, null, arguments),
        };
    }

    private string Initialized(string value, IObjectOrCollectionInitializerOperation? initializer)
    {
        if (initializer is null)
        {
            return value;
        }

        var (steps, outer) = (new List<string>(), initialized);
        var made = initialized = Keep(value, steps);
        steps.AddRange(initializer.Initializers.Select(item => item is IMemberInitializerOperation inner
            ? Initialized(Expression(inner.InitializedMember), inner.Initializer)
            : Expression(item)));
        initialized = outer;
        return Let(steps, made);
    }

    private string NewArray(IArrayCreationOperation array)
    {
        if (array.Initializer is not { } items)
        {
            return Term(
                TermKind.Array,
                [shapes.Default((array.Type as IArrayTypeSymbol)?.ElementType), .. array.DimensionSizes.Select(Expression)]);
        }

        var lengths = array.DimensionSizes.Length == 1
            ? []
            : array.DimensionSizes.Select(size => Word(size.ConstantValue.Value as int? ?? 0));
        return Term(TermKind.Collection, ["Array", .. lengths, .. Leaves(items)]);
    }

    private IEnumerable<string> Leaves(IArrayInitializerOperation items) =>
        items.ElementValues.SelectMany(item => item is IArrayInitializerOperation inner ? Leaves(inner) : [Expression(item)]);

    private string CollectionItem(IOperation element, ITypeSymbol collection)
    {
        if (element is not ISpreadOperation spread)
        {
            return Expression(element);
        }

        var items = Expression(spread.Operand);
        var wanted = (collection as IArrayTypeSymbol)?.ElementType ?? ((INamedTypeSymbol)collection).TypeArguments[0];
        if (spread.ElementConversion is { IsIdentity: true } or { IsReference: true })
        {
            return Term(TermKind.Spread, items);
        }

        var (item, number) = (nextSlot++, lowered.Reserve());
        var converted = spread.ElementConversion.MethodSymbol is { } method && !IsBuiltIn(method)
            ? Call(method, null, [Local(item)], isVirtual: false)
            : Convert(Local(item), spread.ElementType, wanted);
        lowered.Routines[number].Text = Routine(0, isIterator: false, [item], Term(TermKind.Return, converted));
        return Term(
            TermKind.Spread,
            Library(new("Query", "makes"), "Select", "Enumerable", null, -1, [items, Term(TermKind.Lambda, Word(number))]));
    }

    /// <summary>Its operands are the length, then any items.</summary>
    private string? StackAllocation(IOperation allocation)
    {
        var element = allocation.Type is INamedTypeSymbol { TypeArguments: [var only] }
            ? only
            : (allocation.Type as IPointerTypeSymbol)?.PointedAtType;
        return allocation.ChildOperations.Select(Expression).ToList() switch
        {
            [var length] => Term(TermKind.Array, shapes.Default(element), length),
            [] => null,
            var operands => Term(TermKind.Collection, ["Array", .. operands.Skip(1)]),
        };
    }
}
