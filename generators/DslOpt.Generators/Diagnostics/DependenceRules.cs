using DslOpt.Generators.Declarations;
using DslOpt.Generators.Usage;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Diagnostics;

/// <summary>OPT102 and OPT103: variables and formulas that have nothing to do with each other. Any doubt counts as a use.</summary>
internal sealed class DependenceRules(ProblemClass problem, CallGraph calls, Findings findings)
{
    private bool? mayHaveLentInstance;

    public void Check()
    {
        // A subclass will complete the model.
        if (!problem.Type.IsAbstract)
        {
            // An experiment reads every variable.
            if (!problem.PartClasses.Prepend(problem).Any(owner => owner.Variables.Exists(variable => variable.IsMeasured)))
            {
                CheckVariables();
            }

            CheckOutputs();
        }
    }

    private static bool IsPlainData(ITypeSymbol? type) => type is IArrayTypeSymbol array
        ? IsPlainData(array.ElementType)
        : type is { TypeKind: TypeKind.Enum } or { SpecialType: >= SpecialType.System_Void and <= SpecialType.System_String };

    private void CheckVariables()
    {
        var read = new HashSet<ISymbol>(
            calls.Evaluation.SelectMany(usage => usage.Reads).Concat(calls.Read).Select(member => member.Root()),
            SymbolEqualityComparer.Default);

        // A setter with code of its own may pass the value on, and the setter of one variable may read another.
        var unread = problem.Variables.FindAll(variable =>
            !read.Contains(variable.Symbol.Root()) && variable.Symbol.IsStorage(problem.Compilation));
        if (unread.Count == 0 || calls.Evaluation.Exists(MayReadAnything))
        {
            return;
        }

        var setters = calls.From(problem.Variables.Where(variable => !variable.Symbol.IsStorage(problem.Compilation))
            .Select(variable => variable.Symbol.Setter()!), []);
        foreach (var variable in unread.Where(variable =>
            !setters.Exists(usage => usage.IsOpaque || usage.Reads.Exists(member => member.Root().Is(variable.Symbol.Root())))))
        {
            var effect = variable.IsParameter ? "its tolerance or scatter has no effect" : "the solver will give it an arbitrary value";
            var message = $"No objective, constraint or simulation of '{problem.Type.Name}' reads '{variable.Name}', so {effect}";
            findings.Add(Rules.UnusedVariable, variable.Symbol.Locations[0], message);
        }
    }

    private void CheckOutputs()
    {
        var variables = new HashSet<ISymbol>(problem.Variables.Select(variable => variable.Symbol.Root()), SymbolEqualityComparer.Default);
        var leavesTraces = problem.Simulations.Count > 0 || problem.Parts.Count > 0
            || !problem.Variables.TrueForAll(variable => variable.Symbol.IsStorage(problem.Compilation))
            || calls.Evaluation.Exists(usage => usage.IsOpaque || usage.CallsLibrary || usage.Operations.Exists(IsLastingWrite));
        var dependent = calls.LeadingTo(usage => usage.Reads.Exists(member => variables.Contains(member.Root()))
            || (leavesTraces && (usage.CallsLibrary || usage.Reads.Exists(MayHoldTrace)))
            || MayReadAnything(usage));
        var outputs = problem.Outputs.Where(output => output is not ConstraintMember { MovingLimit: not null });
        foreach (var output in outputs.Where(output => !variables.Contains(output.Symbol.Root())))
        {
            var isIndependent = output.Symbol.IsStorage(problem.Compilation)
                ? !(leavesTraces && MayHoldTrace(output.Symbol))
                : !dependent.Contains(calls.Of(output.Symbol.Getter()!));
            if (isIndependent)
            {
                var effect = output is ObjectiveMember ? "every design is as good as any other" : "it holds for every design or for none";
                findings.Add(
                    Rules.IndependentOutput, findings.ExpressionOf(output.Symbol), $"'{output.Name}' depends on no variable, so {effect}");
            }
        }
    }

    private static bool IsLastingWrite(IOperation operation) =>
        operation.Kind is not (OperationKind.LocalReference or OperationKind.Discard or OperationKind.Tuple)
            && MethodUsage.IsWritten(operation);

    /// <summary>Whether code that ran earlier in the evaluation can have left something in it.</summary>
    private bool MayHoldTrace(ISymbol member) => member is IParameterSymbol || (member.IsStorage(problem.Compilation)
        && (member is IFieldSymbol { IsReadOnly: false } || member.Setter() is { IsInitOnly: false }
            || member.ValueType() is IArrayTypeSymbol || !IsPlainData(member.ValueType())));

    private bool MayReadAnything(MethodUsage usage) => usage.IsOpaque
        || (usage.Reads.Exists(member => member is not IMethodSymbol && !IsPlainData(member.ValueType()))
            && (mayHaveLentInstance ??= calls.MayHaveLentInstance()));
}
