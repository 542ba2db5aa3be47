using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

internal enum UseKind
{
    Read,

    /// <summary>It gets a new value.</summary>
    Assign,

    /// <summary>An element or a member of its object does.</summary>
    Change,

    /// <summary>Its object goes to a library that is not known to leave it alone.</summary>
    MayChange,
}

/// <summary>A call on the way to a use.</summary>
internal sealed record CallChain(IOperation Site, CallChain? Outer)
{
    public IEnumerable<IOperation> Sites => Outer is null ? [Site] : Outer.Sites.Prepend(Site);
}

/// <param name="Member">The field or stored property.</param>
/// <param name="Kind">What is done with it.</param>
/// <param name="Site">The reference, or for a write the whole assignment or call.</param>
/// <param name="Start">The variable, simulation, objective or constraint that leads here.</param>
/// <param name="Calls">How it does.</param>
internal sealed record Use(ISymbol Member, UseKind Kind, IOperation Site, ISymbol Start, CallChain? Calls)
{
    /// <summary>The use and the calls that lead to it, innermost first.</summary>
    public IEnumerable<IOperation> Sites => Calls is null ? [Site] : Calls.Sites.Prepend(Site);
}

/// <summary>The reads and writes of members in the order of an evaluation: setters, simulations, objectives, constraints.</summary>
internal sealed class Timeline
{
    private const int DeepestCall = 50;

    private readonly HashSet<IMethodSymbol> entered = new(SymbolEqualityComparer.Default);
    private readonly ProblemClass problem;
    private readonly Bodies bodies;
    private readonly Effects effects;
    private ISymbol start;

    public Timeline(ProblemClass problem, Bodies bodies, Effects effects)
    {
        this.problem = problem;
        this.bodies = bodies;
        this.effects = effects;
        start = problem.Type;
        foreach (var variable in problem.Variables)
        {
            Begin(variable.Symbol, variable.Symbol.Setter());
        }

        foreach (var member in problem.Simulations.Concat(problem.Outputs.Select(output => output.Symbol)))
        {
            Begin(member, member.Getter());
        }
    }

    public List<Use> Uses { get; } = [];

    /// <summary>Whether every evaluation assigns the member before it reads it, so that what it held does not matter.</summary>
    public bool IsOverwritten(ISymbol member) =>
        Uses.Find(use => use.Member.Is(Heap.StoreOf(member))) is { Kind: UseKind.Assign } first && first.Sites.All(AlwaysRuns);

    public static bool AlwaysRuns(IOperation operation)
    {
        for (var child = operation; child.Parent is { } parent; child = parent)
        {
            var isStraight = parent switch
            {
                IBlockOperation block => !block.Operations.TakeWhile(statement => statement != child).Any(MayLeave),
                IUsingOperation or ILockOperation or IExpressionStatementOperation or IReturnOperation or IAwaitOperation => true,
                IAssignmentOperation and not ICoalesceAssignmentOperation or IMethodBodyOperation => true,
                _ => false,
            };
            if (!isStraight)
            {
                return false;
            }
        }

        return true;
    }

    private static bool MayLeave(IOperation statement) => statement.DescendantsAndSelf()
        .Any(inner => inner is IReturnOperation { IsImplicit: false } or IBranchOperation { BranchKind: BranchKind.GoTo });

    private void Begin(ISymbol member, IMethodSymbol? method)
    {
        start = member;
        entered.Clear();
        Enter(method, null, 0);
    }

    private void Enter(IMethodSymbol? method, CallChain? calls, int depth)
    {
        if (method is null || depth > DeepestCall || !entered.Add(method.OriginalDefinition) || bodies.Of(method) is not { } body)
        {
            return;
        }

        foreach (var operation in EffectWalker.InOrder(body))
        {
            void Call(ISymbol? callee, IOperation? instance) =>
                Enter((instance is IInstanceReferenceOperation && !instance.IsBase()
                    ? callee?.OverrideIn(problem.Type)
                    : callee) as IMethodSymbol, new(operation, calls), depth + 1);

            void Write(IOperation target, UseKind kind)
            {
                switch (target)
                {
                    case ITupleOperation tuple:
                        tuple.Elements.ToList().ForEach(element => Write(element, kind));
                        break;
                    case IPropertyReferenceOperation property when kind == UseKind.Assign && StoreOf(target) is null
                        && property.Property.IsDeclaredIn(problem.Compilation):
                        Call(property.Property.Setter(), property.Instance);
                        break;
                    default:
                        Uses.AddRange(StoreOf(target) is { } store ? [new(store, kind, operation, start, calls)] : []);
                        if (Holder(target) is { } holder)
                        {
                            Write(holder, kind == UseKind.MayChange ? kind : UseKind.Change);
                        }

                        break;
                }
            }

            switch (operation)
            {
                case IAssignmentOperation assignment:
                    Write(assignment.Target, UseKind.Assign);
                    break;
                case IIncrementOrDecrementOperation step:
                    Write(step.Target, UseKind.Assign);
                    break;
                case IInvocationOperation invocation:
                    PlacesGivenTo(invocation).ToList().ForEach(given => Write(given.Place, given.Kind));
                    Call(
                        invocation.TargetMethod.MethodKind == MethodKind.LocalFunction ? null : invocation.TargetMethod,
                        invocation.Instance);
                    break;
                case IObjectCreationOperation creation:
                    Call(creation.Constructor, null);
                    break;
                case { Parent: INameOfOperation }:
                case var _ when EffectWalker.IsOnlyAssigned(operation):
                    break;
                case var _ when StoreOf(operation) is { } store:
                    Uses.Add(new(store, UseKind.Read, operation, start, calls));
                    break;
                case IPropertyReferenceOperation property:
                    Call(property.Property.Getter(), property.Instance);
                    break;
            }
        }
    }

    private static IOperation? Holder(IOperation place) => place switch
    {
        IArrayElementReferenceOperation element => element.ArrayReference,
        IImplicitIndexerReferenceOperation element => element.Instance,
        IMemberReferenceOperation member => member.Instance,
        IConversionOperation conversion => conversion.Operand,
        _ => null,
    };

    /// <summary>The receiver and the arguments that the call may change.</summary>
    private IEnumerable<(IOperation Place, UseKind Kind)> PlacesGivenTo(IInvocationOperation call)
    {
        var method = call.TargetMethod;
        var isSeen = method.IsDeclaredIn(problem.Compilation);
        var kind = isSeen || LibraryKnowledge.IsKnown(method) ? UseKind.Change : UseKind.MayChange;
        foreach (var argument in call.Arguments.Where(argument => argument.Parameter is not null))
        {
            var (place, parameter) = (argument.Value, argument.Parameter!);
            var stores = isSeen && place.Type.IsTracked() ? place.DescendantsAndSelf().Select(StoreOf).OfType<ISymbol>().ToList() : [];
            if (parameter.RefKind is RefKind.Ref or RefKind.Out)
            {
                yield return (place, parameter.RefKind == RefKind.Out ? UseKind.Change : kind);
            }
            else if (stores.Exists(IsChangedByUsersCode))
            {
                yield return (place, stores.Exists(effects.SurelyChanged.Contains) ? UseKind.Change : UseKind.MayChange);
            }
            else if (!isSeen && place.Type.IsTracked() && LibraryKnowledge.WritesArgument(method, parameter))
            {
                yield return (place, kind);
            }
        }

        if (call.Instance is { } receiver && !isSeen && LibraryKnowledge.WritesReceiver(method))
        {
            yield return (receiver, kind);
        }
    }

    /// <summary>The runtime's own writes, to variables and parts, come before every member and do not count.</summary>
    private bool IsChangedByUsersCode(ISymbol store) => effects.Changed.Any(member => Heap.StoreOf(member).Is(store))
        && effects.Changes.Any(change => change.Target.Root is { } root && Heap.StoreOf(root).Is(store));

    /// <summary>The field, stored property or constructor parameter that an expression names.</summary>
    public ISymbol? StoreOf(IOperation operation) => operation switch
    {
        IMemberReferenceOperation { Member: var member }
            when member.IsStorage(problem.Compilation) && member.IsDeclaredIn(problem.Compilation) => Heap.StoreOf(member),
        IParameterReferenceOperation { Parameter: var parameter } when parameter.IsPrimaryConstructorParameter() =>
            parameter.OriginalDefinition,
        _ => null,
    };
}
