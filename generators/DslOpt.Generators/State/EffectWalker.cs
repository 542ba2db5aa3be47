using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>Follows every call that an evaluation can make within the project, tracking which object each write lands in.</summary>
internal sealed class EffectWalker(ProblemClass problem, Bodies bodies)
{
    private const int MaxCallDepth = 100;
    private const int MaxCalls = 20_000;

    private readonly Effects effects = new();
    private readonly Dictionary<IMethodSymbol, List<Call>> calls = new(SymbolEqualityComparer.Default);
    private readonly List<(ISymbol Store, Origin Target)> lockedWrites = [];
    private readonly HashSet<ISymbol> looseReads = new(SymbolEqualityComparer.Default);
    private int depth;
    private int walked;

    public Effects Walk()
    {
        var root = new Call(Origin.Self, [], isGuarded: false);
        foreach (var member in problem.Simulations.Concat(problem.Outputs.Select(output => output.Symbol)))
        {
            Invoke(member, member.Getter(), null, Origin.Self, [], root, isGuarded: false);
        }

        foreach (var variable in problem.Variables.Where(variable => variable.Symbol.IsDeclaredIn(problem.Compilation)))
        {
            Invoke(variable.Symbol, variable.Symbol.Setter(), null, Origin.Self, [], root, isGuarded: false);
        }

        // A lock does not help if another thread can write between it and the read.
        foreach (var (_, target) in lockedWrites.Where(write => looseReads.Contains(write.Store)))
        {
            Mutate(target, isGuarded: false);
        }

        return effects;
    }

    private static bool IsTracked(ITypeSymbol? type) => type is { SpecialType: SpecialType.None or SpecialType.System_Object or SpecialType.System_Array or >= SpecialType.System_Collections_IEnumerable, TypeKind: not TypeKind.Enum };

    private static bool IsAssigned(IOperation operation) => operation.Parent switch
    {
        IAssignmentOperation assignment => assignment.Target == operation,
        IIncrementOrDecrementOperation => true,
        IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } => true,
        IVariableInitializerOperation { Parent: IVariableDeclaratorOperation { Symbol.RefKind: RefKind.Ref } } => true,
        ITupleOperation tuple => IsAssigned(tuple),
        _ => false,
    };

    private Origin Walk(IMethodSymbol method, IOperation body, Call call)
    {
        effects.Reached.Add(method.OriginalDefinition);
        var known = calls.TryGetValue(method.OriginalDefinition, out var list) ? list : calls[method.OriginalDefinition] = [];
        if (known.Find(call.IsLike) is { } earlier)
        {
            return earlier.Result;
        }

        if (depth == MaxCallDepth || ++walked > MaxCalls)
        {
            effects.Races.Add((null, "its code is too large to follow"));
            return Origin.Fresh;
        }

        known.Add(call);
        depth++;
        var operations = body.DescendantsAndSelf().ToList();
        call.Locks.AddRange(operations.OfType<ILockOperation>().Where(guard => OriginOf(guard.LockedValue, call).Place != Place.Self).Select(guard => guard.Body.Syntax.Span));
        foreach (var operation in operations)
        {
            bodies.CancellationToken.ThrowIfCancellationRequested();
            Visit(operation, call);
        }

        depth--;
        return call.Result;
    }

    private void Visit(IOperation operation, Call call)
    {
        switch (operation)
        {
            case IVariableDeclaratorOperation declarator when declarator.GetVariableInitializer() is { } initializer:
                call.Bind(declarator.Symbol, OriginOf(initializer.Value, call));
                break;
            case ISimpleAssignmentOperation { Target: ILocalReferenceOperation local } assignment:
                call.Bind(local.Local, OriginOf(assignment.Value, call));
                break;
            case IForEachLoopOperation { LoopControlVariable: IVariableDeclaratorOperation item } each:
                call.Bind(item.Symbol, ItemOf(OriginOf(each.Collection, call), item.Symbol.Type));
                break;
            case IIsPatternOperation test:
                foreach (var pattern in test.Pattern.DescendantsAndSelf())
                {
                    if (((pattern as IDeclarationPatternOperation)?.DeclaredSymbol ?? (pattern as IRecursivePatternOperation)?.DeclaredSymbol) is { } declared)
                    {
                        call.Bind(declared, pattern == test.Pattern ? OriginOf(test.Value, call) : OriginOf(test.Value, call).Deeper);
                    }
                }

                break;
            case IReturnOperation exit:
                call.Result = call.Result.Or(OriginOf(exit.ReturnedValue, call));
                break;
            case IMemberReferenceOperation or IInvocationOperation or IObjectCreationOperation or IParameterReferenceOperation or IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation:
                Follow(operation, call);
                break;
        }
    }

    private Origin OriginOf(IOperation? operation, Call call) => !IsTracked(operation?.Type) ? Origin.Fresh : operation switch
    {
        IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } => call.Receiver,
        ILocalReferenceOperation local => call.OriginOf(local.Local),
        IConversionOperation conversion => OriginOf(conversion.Operand, call),
        ICoalesceOperation either => OriginOf(either.Value, call).Or(OriginOf(either.WhenNull, call)),
        IConditionalOperation either => OriginOf(either.WhenTrue, call).Or(OriginOf(either.WhenFalse, call)),
        IAssignmentOperation assignment => OriginOf(assignment.Target, call),
        IConditionalAccessOperation access => OriginOf(access.WhenNotNull, call),
        IConditionalAccessInstanceOperation instance => OriginOf(AccessOf(instance)?.Operation, call),
        IMemberReferenceOperation or IInvocationOperation or IParameterReferenceOperation or IArrayElementReferenceOperation or IImplicitIndexerReferenceOperation => Follow(operation, call),
        _ => Origin.Fresh,
    };

    private static IConditionalAccessOperation? AccessOf(IOperation instance)
    {
        var child = instance;
        while (child.Parent is { } parent && !(parent is IConditionalAccessOperation access && access.WhenNotNull == child))
        {
            child = parent;
        }

        return child.Parent as IConditionalAccessOperation;
    }

    private static Origin ItemOf(Origin container, ITypeSymbol? item) =>
        container.Place == Place.Held && (item is IArrayTypeSymbol or { IsValueType: true }) && container.Root!.ValueType() is IArrayTypeSymbol ? container : container.Deeper;

    /// <summary>Records what a reference or a call does, once, and gives the origin of its value.</summary>
    private Origin Follow(IOperation operation, Call call)
    {
        if (call.Followed.TryGetValue(operation, out var origin))
        {
            return origin;
        }

        var isGuarded = call.IsGuardedAt(operation) || operation.Parent?.Parent is IInvocationOperation { TargetMethod.ContainingType.Name: "Interlocked" or "Volatile" };
        return call.Followed[operation] = operation switch
        {
            IParameterReferenceOperation { Parameter: var parameter } when parameter.IsPrimaryConstructorParameter() => Access(parameter, call.Receiver, operation, call, isGuarded),
            IParameterReferenceOperation reference => call.OriginOf(reference.Parameter),
            IArrayElementReferenceOperation element => AccessItem(element.ArrayReference, operation, call, isGuarded),
            IImplicitIndexerReferenceOperation element => AccessItem(element.Instance, operation, call, isGuarded),
            IFieldReferenceOperation field => Access(field.Field, OriginOf(field.Instance, call), operation, call, isGuarded),
            IPropertyReferenceOperation property => Invoke(
                property.Property, IsAssigned(property) ? property.Property.Setter() ?? property.Property.Getter() : property.Property.Getter(), operation, OriginOf(property.Instance, call), property.Arguments, call, isGuarded),
            IInvocationOperation { TargetMethod.MethodKind: MethodKind.LocalFunction } local => BindLocalFunction(local, call),
            IInvocationOperation invocation => Invoke(invocation.TargetMethod, invocation.TargetMethod, operation, OriginOf(invocation.Instance, call), invocation.Arguments, call, isGuarded),
            IMethodReferenceOperation { Method.MethodKind: not MethodKind.LocalFunction } reference => Invoke(reference.Method, reference.Method, operation, OriginOf(reference.Instance, call), [], call, isGuarded),
            IObjectCreationOperation { Constructor: { } constructor } creation => Invoke(constructor, constructor, operation, Origin.Fresh, creation.Arguments, call, isGuarded),
            _ => Origin.Fresh,
        };
    }

    /// <summary>A local function's body is part of the body that holds it.</summary>
    private Origin BindLocalFunction(IInvocationOperation invocation, Call call)
    {
        foreach (var argument in invocation.Arguments.Where(argument => argument.Parameter is not null))
        {
            call.Bind(argument.Parameter!, OriginOf(argument.Value, call));
        }

        return Origin.Fresh;
    }

    private Origin AccessItem(IOperation container, IOperation item, Call call, bool isGuarded)
    {
        var origin = OriginOf(container, call);
        if (IsAssigned(item))
        {
            Mutate(origin, isGuarded);
        }

        NoteLocking((container as IMemberReferenceOperation)?.Member.OriginalDefinition ?? origin.Root, origin, item, call, isGuarded);
        return ItemOf(origin, item.Type);
    }

    private void NoteLocking(ISymbol? store, Origin target, IOperation? reference, Call call, bool isGuarded)
    {
        if (store is null || reference is null || target.Place < Place.Held)
        {
            return;
        }

        if (IsAssigned(reference) && call.IsGuardedAt(reference))
        {
            lockedWrites.Add((store, target));
        }
        else if (!isGuarded)
        {
            looseReads.Add(store);
        }
    }

    private Origin Access(ISymbol member, Origin owner, IOperation? reference, Call call, bool isGuarded)
    {
        member = member.OriginalDefinition;
        var isOwn = owner.Place == Place.Self || (member.IsStatic && member.IsDeclaredIn(problem.Compilation));
        if (isOwn)
        {
            effects.Used.Add(member);
        }

        if (member.IsStatic && (!isOwn || member.GetAttributes().Any(attribute => attribute.AttributeClass?.Name == "ThreadStaticAttribute")))
        {
            return Origin.Fresh;
        }

        if (reference is not null && IsAssigned(reference))
        {
            Mutate(member.IsStatic ? new(Place.Shared, member) : isOwn ? new(Place.Inline, member) : owner, isGuarded);
            if (owner.Place == Place.Self && reference.Parent is ISimpleAssignmentOperation assignment && OriginOf(assignment.Value, call).Place == Place.Fresh)
            {
                effects.Renewed.Add(member);
            }
        }

        var isStruct = member.ValueType()!.IsValueType;
        NoteLocking(isStruct ? member : null, member.IsStatic ? new(Place.Shared, member) : owner, reference, call, isGuarded);
        return member.IsStatic ? new(Place.Shared, member) : isOwn ? new(isStruct ? Place.Inline : Place.Held, member) : isStruct ? owner : owner.Deeper;
    }

    private Origin Invoke(ISymbol member, IMethodSymbol? method, IOperation? reference, Origin receiver, IReadOnlyList<IArgumentOperation> arguments, Call call, bool isGuarded)
    {
        var instance = (reference as IMemberReferenceOperation)?.Instance ?? (reference as IInvocationOperation)?.Instance;
        if (receiver.Place == Place.Self && member.IsOverridable() && !instance.IsBase())
        {
            member = member.OverrideIn(problem.Type);
            method = method?.MethodKind == MethodKind.PropertySet ? member.Setter() : member.Getter();
            effects.RunsOverridable |= member.IsOverridable() && !problem.Type.IsSealed;
        }

        if (member.IsStorage(problem.Compilation) || method is null)
        {
            return Access(member, receiver, reference, call, isGuarded);
        }

        var origins = arguments.Select(argument => OriginOf(argument.Value, call)).ToArray();
        if (bodies.Of(method) is not { } body)
        {
            return InvokeUnseen(method, reference, receiver, arguments, origins, isGuarded);
        }

        var callee = new Call(receiver, origins, isGuarded);
        for (var i = 0; i < origins.Length; i++)
        {
            callee.Bind(arguments[i].Parameter ?? (ISymbol)method, origins[i]);
        }

        if (receiver.Place != Place.Self && member.IsOverridable() && method.MethodKind != MethodKind.PropertyGet && instance?.Type?.IsSealed != true)
        {
            Mutate(receiver, isGuarded);
        }

        return Walk(method, body, callee);
    }

    private Origin InvokeUnseen(IMethodSymbol method, IOperation? reference, Origin receiver, IReadOnlyList<IArgumentOperation> arguments, Origin[] origins, bool isGuarded)
    {
        for (var i = 0; i < origins.Length; i++)
        {
            if (LibraryKnowledge.WritesArgument(method, arguments[i].Parameter))
            {
                Mutate(origins[i], isGuarded);
            }
        }

        if (receiver.Place == Place.Self)
        {
            if (method.ContainingType.SpecialType != SpecialType.System_Object && !method.IsDeclaredIn(problem.Compilation))
            {
                effects.Races.Add((null, $"the code of '{(method.AssociatedSymbol ?? method).Name}' is in another assembly, where its state cannot be seen"));
            }

            return Origin.Fresh;
        }

        if (LibraryKnowledge.WritesReceiver(method, reference is not null && IsAssigned(reference)))
        {
            Mutate(receiver, isGuarded || LibraryKnowledge.IsThreadSafe(method.ContainingType));
        }

        var source = method.IsStatic && origins.Length > 0 ? origins[0] : receiver;
        return LibraryKnowledge.IsView(method.ReturnType) ? source : method.MethodKind == MethodKind.PropertyGet && !method.IsStatic ? receiver.Deeper : Origin.Fresh;
    }

    private void Mutate(Origin target, bool isGuarded)
    {
        if (target.Root is not { } root)
        {
            return;
        }

        effects.Written.Add(root);
        if (target.Place == Place.Inline)
        {
            return;
        }

        (isGuarded ? effects.Guarded : effects.Mutated).Add(root);
        var type = root.ValueType();
        var isOwned = !root.IsStatic && (Effects.IsCloneable(type) || (target.Place == Place.Held && (type is IArrayTypeSymbol || Effects.CollectionCopy(type) is not null)));
        if (!isGuarded && !isOwned)
        {
            effects.Races.Add((root, root.IsStatic ? $"an evaluation writes to the static '{root.Name}'" : $"an evaluation may write to the object in '{root.Name}', which all copies share"));
        }
    }
}
