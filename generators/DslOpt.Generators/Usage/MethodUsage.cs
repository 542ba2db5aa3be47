using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Usage;

/// <summary>What one method's own body names, lambdas and local functions included.</summary>
internal sealed class MethodUsage
{
    private readonly ProblemClass problem;

    public MethodUsage(ProblemClass problem, IMethodSymbol method, IOperation? body)
    {
        (this.problem, Method) = (problem, method);
        IsOwn = IsOfProblem(method);
        Operations = body is null ? [] : [.. body.DescendantsAndSelf()];
        IsOpaque = body is null && IsOwn && !method.IsStatic;
        Operations.ForEach(Visit);
    }

    public IMethodSymbol Method { get; }

    /// <summary>It belongs to the problem's class or to a base class.</summary>
    public bool IsOwn { get; }

    public List<IOperation> Operations { get; }

    /// <summary>The fields, stored properties and constructor parameters that it reads.</summary>
    public List<ISymbol> Reads { get; } = [];

    /// <summary>The methods and accessors of this project that it may run, and all those of the problem.</summary>
    public List<IMethodSymbol> Calls { get; } = [];

    /// <summary>It may read any member: it hands <c>this</c> on, its code cannot be seen, or it is not finished.</summary>
    public bool IsOpaque { get; private set; }

    /// <summary>It makes a delegate, which may be kept and run later.</summary>
    public bool MakesDelegate { get; private set; }

    /// <summary>It calls a library, other than for arithmetic, and so may learn what other code has left there.</summary>
    public bool CallsLibrary { get; private set; }

    public static bool IsWritten(IOperation operation) => operation.Parent switch
    {
        IAssignmentOperation assignment => assignment.Target == operation,
        IIncrementOrDecrementOperation or IArgumentOperation { Parameter.RefKind: RefKind.Ref or RefKind.Out } => true,
        ITupleOperation tuple => IsWritten(tuple),
        _ => false,
    };

    private bool IsOfProblem(ISymbol member) =>
        problem.Type.WithBases().Any(type => type.OriginalDefinition.Is(member.ContainingType?.OriginalDefinition));

    private void Visit(IOperation operation)
    {
        switch (operation)
        {
            case IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } when IsOwn:
                IsOpaque |= ((operation.Parent as IMemberReferenceOperation)?.Member
                    ?? (operation.Parent as IInvocationOperation)?.TargetMethod) is not { } member
                    || member.ContainingType?.SpecialType == SpecialType.System_Object;
                break;
            case IInvalidOperation or IDynamicInvocationOperation or IDynamicMemberReferenceOperation
                or IObjectCreationOperation { Type.Name: "NotImplementedException" }:
            case { Type.TypeKind: TypeKind.Error }:
                IsOpaque = true;
                break;
            case IDelegateCreationOperation:
                MakesDelegate = true;
                break;
            case IParameterReferenceOperation { Parameter: var parameter } when parameter.IsPrimaryConstructorParameter():
                Reads.Add(parameter);
                break;
            case IMemberReferenceOperation reference when reference.Parent is not INameOfOperation:
                Use(reference.Member, reference, reference.Instance);
                break;
            case IInvocationOperation call:
                Use(call.TargetMethod, call, call.Instance);
                break;
            case IObjectCreationOperation { Constructor: { } constructor }:
                Use(constructor, operation, null);
                break;
        }
    }

    private void Use(ISymbol member, IOperation use, IOperation? instance)
    {
        var isOwn = IsOfProblem(member);
        member = isOwn && !instance.IsBase() ? member.OverrideIn(problem.Type) : member;
        if (member is IFieldSymbol { IsConst: true } or IMethodSymbol { MethodKind: MethodKind.LocalFunction })
        {
            return;
        }

        if (!isOwn && !member.IsDeclaredIn(problem.Compilation))
        {
            CallsLibrary |= member.ContainingType?.Name is not ("Math" or "Double" or "Enumerable" or "Array");
            return;
        }

        var isStorage = member.IsStorage(problem.Compilation);
        if (use.Parent is not ISimpleAssignmentOperation assignment || assignment.Target != use)
        {
            Reads.Add(member);
            Follow(isStorage ? null : member.Getter());
        }

        Follow(!isStorage && IsWritten(use) ? member.Setter() : null);
    }

    private void Follow(IMethodSymbol? method)
    {
        if (method is not null)
        {
            Calls.Add(method.OriginalDefinition);
        }
    }
}
