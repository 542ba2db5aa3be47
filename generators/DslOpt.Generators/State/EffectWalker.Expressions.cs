using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>What each kind of expression gives.</summary>
internal sealed partial class EffectWalker
{
    /// <summary>Values that were asked for before the walk had come to them.</summary>
    private readonly HashSet<(Frame, IOperation)> awaited = [];

    public static bool IsOnlyAssigned(IOperation operation) => operation.Parent switch
    {
        ISimpleAssignmentOperation or IDeconstructionAssignmentOperation => ((IAssignmentOperation)operation.Parent).Target == operation,
        IArgumentOperation { Parameter.RefKind: RefKind.Out } => true,
        ITupleOperation tuple => IsOnlyAssigned(tuple),
        _ => false,
    };

    private static T? Enclosing<T>(IOperation operation, Func<T, IOperation, bool> isThroughChild)
        where T : class, IOperation
    {
        for (var child = operation; child.Parent is { } parent; child = parent)
        {
            if (parent is T found && isThroughChild(found, child))
            {
                return found;
            }
        }

        return null;
    }

    private Things Operands(IOperation operation) => new(operation.ChildOperations.SelectMany(child => frame[child]));

    private Things? Evaluate(IOperation operation) => operation switch
    {
        ILiteralOperation or IBlockOperation or IExpressionStatementOperation or INameOfOperation => null,
        { Parent: INameOfOperation } => null,
        IInstanceReferenceOperation instance => InstanceOf(instance),
        ILocalReferenceOperation local => ReadVariable(local.Local, local),
        IParameterReferenceOperation parameter => ReadVariable(parameter.Parameter, parameter),
        IMethodReferenceOperation or IAnonymousFunctionOperation or ILocalFunctionOperation => null,
        IMemberReferenceOperation or IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation
            when IsOnlyAssigned(operation) => null,
        IMemberReferenceOperation reference => ReadMember(reference),
        IArrayElementReferenceOperation element => ReadElement(element, element.ArrayReference),
        IImplicitIndexerReferenceOperation element => ReadFromEnd(element),
        IInvocationOperation call => Invoke(call),
        IObjectCreationOperation creation => Construct(creation),
        IDelegateCreationOperation function => MakeDelegate(function),
        IArgumentOperation argument => frame[argument.Value],
        IConversionOperation conversion => Convert(conversion),
        IBinaryOperation binary => Operate(binary, binary.OperatorMethod, binary.LeftOperand, binary.RightOperand),
        IUnaryOperation unary => Operate(unary, unary.OperatorMethod, unary.Operand),
        IConditionalAccessInstanceOperation =>
            frame[Enclosing<IConditionalAccessOperation>(operation, (access, child) => access.WhenNotNull == child)?.Operation],
        IConditionalAccessOperation access => frame[access.WhenNotNull],
        ISwitchExpressionOperation choice => new(choice.Arms.SelectMany(arm => frame[arm.Value])),
        IArrayCreationOperation or IArrayInitializerOperation or ITupleOperation => MakeContainer(operation),
        ICollectionExpressionOperation collection => MakeCollection(collection),
        ISpreadOperation spread => Spread(spread),
        IAnonymousObjectCreationOperation => MakeContainer(operation),
        IWithOperation copy => CopyOf(frame[copy.Operand], copy, copy.Type, copy.CloneMethod is not null),
        IAwaitOperation wait => Await(wait),
        IPatternOperation pattern => Match(pattern),
        IInterpolationOperation text => RunOnRequest(frame[text.Expression], "ToString", text),
        IDynamicInvocationOperation or IDynamicMemberReferenceOperation or IDynamicIndexerAccessOperation or IDynamicObjectCreationOperation
            or IFunctionPointerInvocationOperation => RunAnything(),
        ITypeParameterObjectCreationOperation creation => ConstructAny(creation),
        _ => Execute(operation) ?? (operation.Type.IsTracked() ? Operands(operation) : null),
    };

    /// <returns>Null if it is none of the statements and assignments.</returns>
    private Things? Execute(IOperation operation)
    {
        switch (operation)
        {
            case IDeconstructionAssignmentOperation assignment:
                Deconstruct(assignment.Target, frame[assignment.Value], assignment.Value);
                return frame[assignment.Value];
            case ISimpleAssignmentOperation { Parent: IAnonymousObjectCreationOperation } member:
                return frame[member.Value];
            case ICompoundAssignmentOperation compound:
                return Update(compound.Target, Operate(compound, compound.OperatorMethod, compound.Target, compound.Value));
            case IIncrementOrDecrementOperation step:
                return Update(step.Target, Operate(step, step.OperatorMethod, step.Target));
            case IAssignmentOperation assignment:
                Assign(assignment.Target, frame[assignment.Value]);
                Borrow(assignment is ISimpleAssignmentOperation { IsRef: true } ? assignment.Value : null);
                return Operands(assignment);
            case IVariableDeclaratorOperation declarator when declarator.GetVariableInitializer() is { } initializer:
                Declare(declarator, initializer.Value);
                break;
            case IVariableDeclarationGroupOperation { Parent: IUsingOperation or IUsingDeclarationOperation } group:
                RunOnRequest(new(group.GetDeclaredVariables().SelectMany(local => frame[local])), "Dispose", group);
                break;
            case IUsingOperation statement:
                RunOnRequest(frame[statement.Resources], "Dispose", statement);
                break;
            case IFieldInitializerOperation initializer:
                heap.Store(frame.Receiver, initializer.InitializedFields[0], frame[initializer.Value]);
                break;
            case IPropertyInitializerOperation initializer:
                heap.Store(frame.Receiver, initializer.InitializedProperties[0], frame[initializer.Value]);
                break;
            case IForEachLoopOperation loop:
                Iterate(loop);
                break;
            case IReturnOperation { ReturnedValue: { } value } exit:
                Return(exit, value);
                break;
            case IAddressOfOperation address:
                Borrow(address.Reference);
                break;
            case IEventAssignmentOperation subscription:
                Assign(subscription.EventReference, frame[subscription.HandlerValue]);
                break;
            default:
                return null;
        }

        return Things.None;
    }

    private Things RunAnything()
    {
        effects.MayRunAnything = true;
        return [heap.Step(heap.Self, Steps.Anything, null)];
    }

    private Things InstanceOf(IInstanceReferenceOperation instance)
    {
        switch (instance.ReferenceKind)
        {
            case InstanceReferenceKind.ContainingTypeInstance:
                return frame.Closures.Count > 0 ? CapturedThis(instance) : frame.Receiver;
            case InstanceReferenceKind.PatternInput:
                return InputOf(Enclosing<IRecursivePatternOperation>(instance, (_, _) => true));
            default:
                var initialiser = Enclosing<IObjectOrCollectionInitializerOperation>(instance, (_, _) => true);
                var owner = initialiser?.Parent is IMemberInitializerOperation member ? member.InitializedMember : initialiser?.Parent;
                return Later(owner);
        }
    }

    /// <summary>An initialiser is walked before the creation that it belongs to, so that value is there on the next walk.</summary>
    private Things Later(IOperation? owner)
    {
        heap.HasGrown |= owner is not null && awaited.Add((frame, owner));
        return frame[owner];
    }

    private Things ReadVariable(ISymbol variable, IOperation reference)
    {
        if (variable.IsPrimaryConstructorParameter())
        {
            return ReadField(frame.Closures.Count > 0 ? CapturedThis(reference) : frame.Receiver, variable, reference.Type, reference);
        }

        if (!frame.Declares(variable))
        {
            return ReadCaptured(variable, reference);
        }

        return reference.Type.IsTracked() ? frame[variable] : Things.None;
    }

    private Things ReadMember(IMemberReferenceOperation reference)
    {
        var owners = frame[reference.Instance];
        if (reference.Member.ContainingType is { IsTupleType: true } or { IsAnonymousType: true })
        {
            return heap.Items(owners, reference.Type);
        }

        if (reference is not IPropertyReferenceOperation property)
        {
            return ReadField(owners, reference.Member, reference.Type, reference);
        }

        return Call(new(property.Property.Getter(), property, owners, property.Instance, property.Arguments));
    }

    private Things ReadElement(IOperation element, IOperation array)
    {
        foreach (var container in frame[array].Where(thing => !thing.IsNew))
        {
            NoteRead(container, element);
        }

        var isRange = element is IArrayElementReferenceOperation { Indices: [{ Type.Name: "Range" }] };
        return isRange ? CopyOf(frame[array], element, element.Type) : heap.Items(frame[array], element.Type);
    }

    private Things ReadFromEnd(IImplicitIndexerReferenceOperation element)
    {
        Get(frame[element.Instance], element.LengthSymbol);
        return Call(new(element.IndexerSymbol.Getter(), element, frame[element.Instance], element.Instance, []));
    }

    private Things Convert(IConversionOperation conversion)
    {
        var values = frame[conversion.Operand];
        if (conversion.OperatorMethod is { } method)
        {
            return Operate(conversion, method, conversion.Operand);
        }

        if (conversion.Type is IPointerTypeSymbol)
        {
            NoteChange(values, null, null);
        }

        return conversion.Type.IsTracked() ? values : Things.None;
    }

    private Things Operate(IOperation operation, IMethodSymbol? method, params IOperation[] operands)
    {
        if (method is not null)
        {
            // An operator that changes its left side is a method of that side.
            var receiver = method.IsStatic ? null : operands[0];
            var values = operands.Skip(method.IsStatic ? 0 : 1).Select(operand => frame[operand]).ToArray();
            return Call(new(method, operation, frame[receiver], receiver, []) { Values = values });
        }

        if (operation.Type?.SpecialType == SpecialType.System_String)
        {
            RunOnRequest(Operands(operation), "ToString", operation);
        }

        return operation.Type.IsTracked() ? Operands(operation) : Things.None;
    }

    private Things MakeContainer(IOperation operation)
    {
        var parts = Operands(operation);
        if (operation is IArrayInitializerOperation)
        {
            return parts;
        }

        Things container = [heap.New(operation, operation.Type, isExact: operation is IArrayCreationOperation)];
        heap.StoreItems(container, parts);
        return container;
    }

    private Things Spread(ISpreadOperation spread)
    {
        NoteItemsRead(frame[spread.Operand]);
        return Enumerate(frame[spread.Operand], spread.ElementType, spread);
    }

    private Things MakeCollection(ICollectionExpressionOperation collection)
    {
        var container = MakeContainer(collection);
        if (collection.ConstructMethod is { } maker && maker.IsDeclaredIn(Compilation))
        {
            var made = Call(new(maker, collection, container, null, []) { Values = [container] });
            var adders = collection.Type!.GetMembers("Add").OfType<IMethodSymbol>();
            adders.ToList().ForEach(add => Call(new(add, collection, container, null, []) { Values = [Operands(collection)] }));
            return [.. container, .. made];
        }

        return container;
    }

    private Things CopyOf(Things originals, object site, ITypeSymbol? type, bool runsConstructor = false)
    {
        var copy = heap.New(site, type);
        heap.Add(copy.Copied, originals);
        var constructors = runsConstructor && type is INamedTypeSymbol record ? record.InstanceConstructors : [];
        foreach (var constructor in constructors.Where(candidate =>
            candidate is { IsImplicitlyDeclared: false, Parameters: [var only] } && only.Type.Is(type)))
        {
            Call(new(constructor, site, [copy], null, []) { Values = [originals] });
        }

        return [copy];
    }

    private Things Await(IAwaitOperation wait)
    {
        // A method of the project gives its result in place of its task.
        var tasks = frame[wait.Operation];
        return wait.Type.IsTracked() ? [.. heap.Those(tasks, wait.Type), .. heap.Items(tasks, wait.Type)] : Things.None;
    }
}
