using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>Whether code can be seen to use the value of a variable, through locals, arguments, calls and members.</summary>
internal sealed class DesignDependence(ProblemClass problem, Bodies bodies, Timeline timeline, ILookup<ISymbol, Use> writes)
{
    public bool Of(Use write) => Of(write.Site, write.Calls, []);

    /// <param name="code">An expression or a statement.</param>
    /// <param name="calls">How its method was called.</param>
    /// <param name="ignored">Members to take for constant.</param>
    public bool Of(IOperation code, CallChain? calls, List<ISymbol> ignored)
    {
        var seen = new HashSet<ISymbol>(ignored, SymbolEqualityComparer.Default);
        var pending = new Stack<(IOperation? Code, CallChain? Calls)>([(code, calls)]);
        while (pending.Count > 0)
        {
            var (current, chain) = pending.Pop();
            foreach (var operation in current?.DescendantsAndSelf().Where(IsValue) ?? [])
            {
                if (operation is IMemberReferenceOperation { Member: var member } && Attributes.IsSetByRuntime(member))
                {
                    return true;
                }

                if (SymbolOf(operation) is { } symbol && seen.Add(symbol))
                {
                    SourcesOf(operation, symbol, chain).ToList().ForEach(pending.Push);
                }

                // A setter's value is the variable itself.
                if (operation
                    is IParameterReferenceOperation { Parameter.ContainingSymbol: IMethodSymbol { AssociatedSymbol: { } property } }
                    && Attributes.IsSetByRuntime(property))
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>An array's length is the same for every design.</summary>
    private static bool IsValue(IOperation operation) =>
        operation.Parent is not (INameOfOperation or IDeclarationExpressionOperation
            or IPropertyReferenceOperation { Property.Name: "Length" or "Count" })
        && !EffectWalker.IsOnlyAssigned(operation);

    private ISymbol? SymbolOf(IOperation operation) => timeline.StoreOf(operation) ?? operation switch
    {
        IMemberReferenceOperation reference => reference.Member.OverrideIn(problem.Type),
        IInvocationOperation call => call.TargetMethod.OverrideIn(problem.Type),
        ILocalReferenceOperation local => local.Local,
        IParameterReferenceOperation parameter => parameter.Parameter,
        _ => null,
    };

    private IEnumerable<(IOperation? Code, CallChain? Calls)> SourcesOf(IOperation reference, ISymbol symbol, CallChain? calls)
    {
        if (timeline.StoreOf(reference) is not null)
        {
            return writes[symbol].Select(write => ((IOperation?)write.Site, write.Calls));
        }

        if (symbol is IParameterSymbol parameter)
        {
            var arguments = calls?.Site.ChildOperations.OfType<IArgumentOperation>() ?? [];
            var argument = arguments.FirstOrDefault(given => given.Parameter?.OriginalDefinition.Is(parameter) == true);
            return [((IOperation?)argument ?? (calls?.Site as IAssignmentOperation)?.Value, calls?.Outer)];
        }

        return symbol is ILocalSymbol
            ? Definitions(reference, symbol).Select(definition => ((IOperation?)definition, calls))
            : [(bodies.Of(symbol.Getter()), new CallChain(reference, calls))];
    }

    private static IEnumerable<IOperation> Definitions(IOperation reference, ISymbol local)
    {
        var body = reference;
        while (body.Parent is { } outer)
        {
            body = outer;
        }

        bool Names(IOperation? target) => target?.DescendantsAndSelf().Any(part =>
            ((part as ILocalReferenceOperation)?.Local ?? (part as IVariableDeclaratorOperation)?.Symbol).Is(local)) == true;

        return body.Descendants().Select(operation => operation switch
        {
            IVariableDeclaratorOperation declarator when declarator.Symbol.Is(local) => declarator,
            IAssignmentOperation assignment when Names(assignment.Target) => assignment.Value,
            IForEachLoopOperation loop when Names(loop.LoopControlVariable) => loop.Collection,
            _ => null,
        }).OfType<IOperation>();
    }
}
