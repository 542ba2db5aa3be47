using DslOpt.Generators.Declarations;
using DslOpt.Recording;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;
using static DslOpt.Generators.Lowering.Terms;

namespace DslOpt.Generators.Lowering;

// What can be read and assigned: variables, fields, properties and elements.
internal sealed partial class Lowerer
{
    private static Target At(string place) => new(() => place, value => Term(TermKind.Assign, place, value), place);

    private static string LengthOf(string collection) => Library(new("Collection", "reads"), "get_Length", "Array", null, -1, [collection]);

    private string? Read(IOperation operation)
    {
        var before = new List<string>();
        return TryTarget(operation, before, term => term)?.Read() is { } value ? Let(before, value) : null;
    }

    /// <summary>A target whose receiver and indices are computed once, by the terms that <paramref name="before"/> gains.</summary>
    private Target TargetOf(IOperation operation, List<string> before) =>
        TryTarget(operation, before, term => Keep(term, before)) ?? Unassignable(operation);

    private Target Unassignable(IOperation operation) => new(() => NotRead(operation), value => Let([value], NotRead(operation)), null);

    private string Address(IOperation operation)
    {
        var before = new List<string>();
        var variable = (operation as IDeclarationExpressionOperation)?.Expression ?? operation;
        if (variable is ILocalReferenceOperation { IsDeclaration: true } declared)
        {
            before.Add(Declare(declared.Local, Unset));
        }

        var place = variable is IDiscardOperation ? Unset : TryTarget(variable, before, term => term)?.Place;
        return place is null
            ? Unread("it takes a reference that is not read", escapes: true, operation)
            : Let(before, Term(TermKind.Address, place));
    }

    private Target? TryTarget(IOperation operation, List<string> before, Func<string, string> keep)
    {
        // Keeping a struct would copy it, so its place is kept.
        string? Owner(IOperation? instance, bool runsCode) => instance is null ? null
            : instance.Type is { IsValueType: true, IsRefLikeType: false } && IsVariable(instance)
                ? TryTarget(instance, before, keep)?.Read() ?? Expression(instance)
            : keep(runsCode ? Receiver(instance) : Expression(instance));

        switch (operation)
        {
            case ILocalReferenceOperation local:
                return At(PlaceOf(local.Local));
            case IParameterReferenceOperation { Parameter.ContainingSymbol: INamedTypeSymbol }:
                return At(This);
            case IParameterReferenceOperation { Parameter: var parameter }:
                var field = parameter.IsPrimaryConstructorParameter() ? Shapes.BackingFieldOf(parameter) : null;
                return At(field is null ? PlaceOf(parameter) : shapes.Field(field, This));
            case IDiscardOperation:
                return new(() => Unset, value => value, null);
            case IFieldReferenceOperation reference:
                return Member(reference.Field, Owner(reference.Instance, runsCode: false), [], isVirtual: false);
            case IPropertyReferenceOperation { Property.Name: "Value", Instance: IFieldReferenceOperation lazy } reference
                when lazy.Field is { IsStatic: true, IsReadOnly: true } && lazy.Type?.FullName() == "System.Lazy":
                // A static is made once and cannot see an instance, so it is data whatever makes it.
                var getter = reference.Property.GetMethod!;
                return At(Library(
                    new("Other", "fetches"), getter.Name, "Lazy", reference.Type, lowered.Thunks.NumberOf(getter, 0), [Expression(lazy)]));
            case IPropertyReferenceOperation reference:
                var owner = Owner(reference.Instance, runsCode: !reference.Property.IsStorage(compilation));
                return Member(
                    reference.Property,
                    owner,
                    Arguments(reference.Arguments).ConvertAll(term => keep(term)),
                    isVirtual: !reference.Instance.IsBase());
            case IArrayElementReferenceOperation { Indices: [{ Type.Name: "Index" or "Range" } index] } element:
                return Counted(Keep(Expression(element.ArrayReference), before), index, element.ArrayReference.Type, keep);
            case IArrayElementReferenceOperation element:
                return At(Term(
                    TermKind.Element,
                    [keep(Expression(element.ArrayReference)), .. element.Indices.Select(index => keep(Expression(index)))]));
            case IImplicitIndexerReferenceOperation element when KnownLibraries.CollectionOf(element.Instance.Type) is "Array" or "List":
                return Counted(Keep(Expression(element.Instance), before), element.Argument, element.Instance.Type, keep);
            default:
                return null;
        }
    }

    /// <summary>Whether a struct's method would work on the struct itself, and not on a copy.</summary>
    private static bool IsVariable(IOperation operation) => operation switch
    {
        ILocalReferenceOperation local => !local.Local.IsForEach,
        IParameterReferenceOperation parameter => parameter.Parameter.RefKind is RefKind.None or RefKind.Ref or RefKind.Out,
        IFieldReferenceOperation field =>
            !field.Field.IsReadOnly && (field.Instance is not { Type.IsValueType: true } || IsVariable(field.Instance)),
        IPropertyReferenceOperation property => property.Property.ReturnsByRef,
        _ => operation is IArrayElementReferenceOperation or IInstanceReferenceOperation,
    };

    private string Receiver(IOperation instance) =>
        instance.Type is { IsValueType: true, IsReadOnly: false } && shapes.IsOwn(instance.Type) && !IsVariable(instance)
            ? Term(TermKind.Clone, Expression(instance))
            : Expression(instance);

    /// <summary>An element counted from the end, or a range of elements.</summary>
    private Target? Counted(string collection, IOperation index, ITypeSymbol? type, Func<string, string> keep)
    {
        string? Position(IOperation? operand, string otherwise) => operand switch
        {
            null => otherwise,
            IUnaryOperation { OperatorKind: UnaryOperatorKind.Hat } fromEnd =>
                Apply(nameof(BinaryOperatorKind.Subtract), LengthOf(collection), Expression(fromEnd.Operand)),
            IConversionOperation { Operand.Type.SpecialType: SpecialType.System_Int32 } plain => Expression(plain.Operand),
            _ => null,
        };

        if (index is not IRangeOperation range)
        {
            return Position(index, "") is { } position ? At(Term(TermKind.Element, collection, keep(position))) : null;
        }

        if ((Position(range.LeftOperand, Int(0)), Position(range.RightOperand, LengthOf(collection))) is not ({ } from, { } to))
        {
            return null;
        }

        var before = new List<string>();
        var start = Keep(from, before);
        var name = KnownLibraries.IsSpan(type) ? "Slice" : "GetRange";
        var count = Apply(nameof(BinaryOperatorKind.Subtract), to, start);
        return At(Let(before, Library(new("Collection", "makes"), name, "Array", null, -1, [collection, start, count])));
    }

    private Target Member(ISymbol member, string? owner, List<string> indices, bool isVirtual)
    {
        var type = member.ContainingType;
        if (owner is not null && ItemOf(member) is >= 0 and var item)
        {
            return At(Item(item, owner));
        }

        if (type.OriginalDefinition.SpecialType == SpecialType.System_Nullable_T)
        {
            return At(member.Name == "HasValue" ? Not(IsNull(owner!)) : Convert(owner!, type, type.TypeArguments[0]));
        }

        if (member is IPropertySymbol { IsIndexer: true } && KnownLibraries.IsSpan(type))
        {
            return At(Term(TermKind.Element, [owner!, .. indices]));
        }

        if (member is IPropertySymbol property && !(shapes.IsOwn(type) && property.IsStorage(compilation) && !property.IsOverridable()))
        {
            return Accessors(property, owner, indices, isVirtual);
        }

        if (!shapes.IsOwn(type))
        {
            return new(
                () => CallLibrary(member, owner, []),
                value => UnreadWith($"it writes to {TitleOf(member)}", escapes: true, [owner ?? Null, value]),
                null);
        }

        var field = member as IFieldSymbol ?? Shapes.BackingFieldOf(member)!;
        var isUnsteady = field.IsVolatile || (field.IsStatic
            && (type.IsGenericType || field.GetAttributes().Any(mark => mark.AttributeClass?.Name == "ThreadStaticAttribute")));
        var target = At(shapes.Field(field, owner ?? Null));
        return isUnsteady
            ? target with { Read = () => Unread($"it reads '{member.Name}', which may differ between threads or types", escapes: false) }
            : FixedLambdaOf(member, field) is { } lambda ? target with { Read = () => Expression(lambda) }
            : target;
    }

    private static int ItemOf(ISymbol member) => member switch
    {
        IFieldSymbol { ContainingType: { IsTupleType: true } tuple } field =>
            tuple.TupleElements.ToList()
                .FindIndex(item => (item.CorrespondingTupleField ?? item).Name == (field.CorrespondingTupleField ?? field).Name),
        { ContainingType.IsAnonymousType: true } =>
            member.ContainingType.GetMembers().OfType<IPropertySymbol>().ToList().FindIndex(other => other.Name == member.Name),
        _ => Array.IndexOf(KnownLibraries.BundleOf(member.ContainingType)?.Parts ?? [], member.Name),
    };

    private Target Accessors(IPropertySymbol property, string? owner, List<string> indices, bool isVirtual)
    {
        string Get() =>
            property.Getter() is { } getter
                ? Call(getter, owner, indices, isVirtual)
                : Unread("it uses code that does not compile", escapes: true);
        string Set(string value)
        {
            // A constructor assigns a property without a setter through its field.
            if (property.Setter() is not { } setter)
            {
                return shapes.IsOwn(property.ContainingType) && Shapes.BackingFieldOf(property) is { } field
                    ? Term(TermKind.Assign, shapes.Field(field, owner ?? Null), value)
                    : UnreadWith($"it writes through {TitleOf(property)}", escapes: true, [owner ?? Null, value]);
            }

            return Call(setter, owner, [.. indices, value], isVirtual);
        }

        return new(Get, Set, null);
    }

    /// <summary>
    /// The lambda that a read-only member is declared with, if nothing else is ever stored there and it captures nothing.
    /// </summary>
    private IOperation? FixedLambdaOf(ISymbol member, IFieldSymbol field)
    {
        var isFixed = field.IsReadOnly && member.Setter() is null && field.Type.TypeKind == TypeKind.Delegate;
        if (!isFixed || InitializerOf(member.OriginalDefinition) is not { } syntax)
        {
            return null;
        }

        var isAssigned = member.ContainingType.HandWrittenParts(lowered.Bodies.CancellationToken).SelectMany(part => part.ChildNodes())
            .OfType<ConstructorDeclarationSyntax>().SelectMany(constructor => constructor.DescendantTokens())
            .Any(token => token.ValueText == member.Name);
        var value = (lowered.Bodies.ModelOf(syntax).GetOperation(syntax) as ISymbolInitializerOperation)?.Value;
        if (isAssigned || value
            is not IDelegateCreationOperation { Target: IAnonymousFunctionOperation or IMethodReferenceOperation { Instance: null } }
            || value.Descendants().Any(inner =>
                inner is IParameterReferenceOperation { Parameter: var parameter } && parameter.IsPrimaryConstructorParameter())
            || value.Descendants().Any(inner => inner is IMemberReferenceOperation { Member.Name: var name } && name == member.Name))
        {
            return null;
        }

        NoteCaptures(value);
        return value;
    }

    private string Assignment(IOperation operation)
    {
        var before = new List<string>();
        switch (operation)
        {
            case IDeconstructionAssignmentOperation parts:
                return Deconstruct(parts.Target, Expression(parts.Value), parts.Value.Type);
            case ISimpleAssignmentOperation { IsRef: false } simple:
                var plain = TryTarget(simple.Target, before, term => term) ?? Unassignable(simple.Target);
                return Let(before, Storing(plain, Expression(simple.Value), simple));
            case ICoalesceAssignmentOperation coalesce:
                var cache = TargetOf(coalesce.Target, before);
                var held = Keep(cache.Read(), before);
                return Let(before, OrElse(held, Storing(cache, Expression(coalesce.Value), coalesce)));
            case ICompoundAssignmentOperation { InConversion.MethodSymbol: null, OutConversion.MethodSymbol: null } compound:
                var target = TargetOf(compound.Target, before);
                var result = Operate(
                    compound.OperatorKind,
                    compound.OperatorMethod,
                    compound.Type,
                    target.Read(),
                    Expression(compound.Value),
                    compound.IsChecked);
                return Let(before, Storing(target, Narrowed(result, compound.Type, compound.IsChecked), compound));
            case IIncrementOrDecrementOperation step when IsBuiltIn(step.OperatorMethod):
                var counter = TargetOf(step.Target, before);
                var old = step.IsPostfix && IsUsed(step) ? Keep(counter.Read(), before) : counter.Read();
                var kind = step.Kind == OperationKind.Increment ? BinaryOperatorKind.Add : BinaryOperatorKind.Subtract;
                var stored = Storing(counter, Narrowed(Apply(WordOf(kind, step.IsChecked), old, Int(1)), step.Type, step.IsChecked), step);
                return step.IsPostfix && IsUsed(step) ? Let([.. before, stored], old) : Let(before, stored);
            default:
                return NotRead(operation);
        }
    }

    private static bool IsUsed(IOperation operation) =>
        operation.Parent is not (IExpressionStatementOperation or IObjectOrCollectionInitializerOperation);

    /// <summary>Arithmetic on the small and unsigned types gives a wider one.</summary>
    private static string Narrowed(string value, ITypeSymbol? type, bool isChecked) =>
        CodeOf(WithoutNullable(type)) is TypeCode.Int32 or TypeCode.Int64 or >= TypeCode.Single ? value : AsNumber(value, type, isChecked);

    /// <summary>An assignment that gives the value, which a setter does not.</summary>
    private string Storing(Target target, string value, IOperation assignment)
    {
        if (target.Place is not null || !IsUsed(assignment))
        {
            return target.Write(value);
        }

        var before = new List<string>();
        var kept = Keep(value, before);
        return Let([.. before, target.Write(kept)], kept);
    }

    /// <param name="Read">Spells its value.</param>
    /// <param name="Write">Spells an assignment to it.</param>
    /// <param name="Place">Its term, if it is a cell and not a pair of accessors.</param>
    private sealed record Target(Func<string> Read, Func<string, string> Write, string? Place);
}
