using DslOpt.Generators.Declarations;
using DslOpt.Generators.Usage;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Diagnostics;

/// <summary>OPT108: an objective or constraint that may give two values for one design.</summary>
internal sealed class PurityRule(ProblemClass problem, CallGraph calls, Findings findings)
{
    private static readonly HashSet<string> Changers =
        ["Add", "AddRange", "Append", "AppendLine", "Dequeue", "Enqueue", "Insert", "Pop", "Push", "Remove", "RemoveAt"];

    public void Check()
    {
        var seen = new HashSet<MethodUsage>();
        foreach (var output in problem.Outputs)
        {
            foreach (var usage in calls.From([output.Symbol.Getter()!], seen))
            {
                usage.Operations.ForEach(operation => Check(output, usage, operation));
            }
        }
    }

    /// <summary>
    /// What it reads that differs from call to call. A <c>Random</c> that the formula itself seeds gives the same numbers each time.
    /// </summary>
    public static string? Unrepeatable(IOperation operation)
    {
        var (member, instance) = operation switch
        {
            IPropertyReferenceOperation property => (property.Property, property.Instance),
            IInvocationOperation call => (call.TargetMethod, call.Instance),
            IObjectCreationOperation { Arguments.IsEmpty: true } creation => (creation.Constructor, null),
            _ => default((ISymbol?, IOperation?)),
        };
        return (member?.ContainingType?.Name, member?.Name) switch
        {
            ("Random", "Shared" or ".ctor") or ("RandomNumberGenerator", _) or ("Guid", "NewGuid") or ("Noise", _) when IsFramework() =>
                "random numbers",
            ("Random", _)
                when instance is IMemberReferenceOperation { Member: { Name: not "Shared" } held } && (held.IsStatic || IsOnThis(instance))
                    && IsFramework() => "random numbers",
            ("DateTime" or "DateTimeOffset", "Now" or "UtcNow" or "Today") or ("Environment", "TickCount" or "TickCount64")
                or ("TimeProvider", "GetUtcNow" or "GetLocalNow" or "GetTimestamp")
                or ("Stopwatch", "GetTimestamp" or "Elapsed" or "ElapsedMilliseconds" or "ElapsedTicks") when IsFramework() => "the clock",
            _ => null,
        };

        bool IsFramework() =>
            member!.ContainingType.FullName() is var name
                && (name == "DslOpt.Noise" || name.StartsWith("System.", StringComparison.Ordinal));
    }

    private static bool IsOnThis(IOperation? operation) =>
        operation
            is IMemberReferenceOperation { Instance: IInstanceReferenceOperation { ReferenceKind: InstanceReferenceKind.ContainingTypeInstance } };

    /// <summary>Filling something in on first use gives every evaluation the same value.</summary>
    private static bool IsFirstUse(IMemberReferenceOperation target)
    {
        for (IOperation? inner = target; inner is not null; inner = inner.Parent)
        {
            if (inner is ICoalesceAssignmentOperation or ICoalesceOperation
                || (inner is IConditionalOperation { Condition: var test }
                    && test.Descendants().Any(part => part is ILiteralOperation { ConstantValue: { HasValue: true, Value: null } })
                    && test.Descendants().OfType<IMemberReferenceOperation>().Any(tested => tested.Member.Is(target.Member))))
            {
                return true;
            }
        }

        return false;
    }

    private void Check(OutputMember output, MethodUsage usage, IOperation operation)
    {
        if (!problem.IsNoisy && Unrepeatable(operation) is { } source)
        {
            findings.Add(Rules.Unrepeatable, operation.Syntax.GetLocation(), $"'{output.Name}' reads {source}, "
                + "so one design can give different values. If that is meant, declare [Problem(Noisy = true)]");
        }
        else if (operation is IMemberReferenceOperation target && IsState(target, usage)
            && (MethodUsage.IsWritten(target) ? !IsFirstUse(target) : IsGrown(target, usage)))
        {
            findings.Add(
                Rules.Unrepeatable,
                target.Syntax.GetLocation(),
                $"'{output.Name}' writes to '{target.Member.Name}', so values can depend on what was evaluated before. Use a local, "
                + "or move the work to a [Simulation]");
        }
    }

    /// <summary>The elements of an array are not meant: each copy of the instance has its own, as scratch space.</summary>
    private bool IsState(IMemberReferenceOperation target, MethodUsage usage) =>
        (target.Member.IsStatic ? target.Member.IsDeclaredIn(problem.Compilation) : usage.IsOwn && IsOnThis(target))
        && !(target.Parent is IArgumentOperation { Parameter: { RefKind: RefKind.Ref } parameter }
            && parameter.IsDeclaredIn(problem.Compilation) && !Assigns(parameter))
        && usage.Method.MethodKind != MethodKind.PropertySet
        && target.Member is IFieldSymbol or IPropertySymbol { IsIndexer: false };

    private bool Assigns(IParameterSymbol parameter) => parameter.ContainingSymbol is IMethodSymbol method
        && calls.Of(method).Operations.Exists(operation =>
            operation is IParameterReferenceOperation use && use.Parameter.Ordinal == parameter.Ordinal && MethodUsage.IsWritten(use));

    /// <summary>A list that gains or loses items, and that the method does not empty first.</summary>
    private static bool IsGrown(IMemberReferenceOperation target, MethodUsage usage) =>
        target.Parent is IInvocationOperation { TargetMethod: var method } && Changers.Contains(method.Name)
        && method.ContainingType.FullName() is "System.Collections.Generic.List" or "System.Collections.Generic.Queue"
            or "System.Collections.Generic.Stack" or "System.Text.StringBuilder"
        && !usage.Operations.Exists(other =>
            other is IInvocationOperation { TargetMethod.Name: "Clear", Instance: IMemberReferenceOperation cleared }
                && cleared.Member.Is(target.Member));
}
