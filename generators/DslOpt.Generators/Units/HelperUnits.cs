using DslOpt.Generators.Declarations;
using DslOpt.Generators.State;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Units;

/// <summary>The units of what helpers return, worked out from their bodies.</summary>
internal sealed class HelperUnits(Compilation compilation, Bodies bodies)
{
    /// <summary>Helpers that each call several others with arguments could take exponential time.</summary>
    private const int MostCalls = 500;

    private static readonly (Quantity?, List<Mismatch>) Nothing = (null, []);

    private readonly Dictionary<ISymbol, (Quantity?, List<Mismatch>)> known = new(SymbolEqualityComparer.Default);
    private readonly HashSet<ISymbol> running = new(SymbolEqualityComparer.Default);
    private int calls;

    /// <summary>With nothing known of its arguments.</summary>
    public (Quantity? Result, List<Mismatch> Mismatches) Of(ISymbol helper, int depth) =>
        known.TryGetValue(helper.OriginalDefinition, out var found) ? found : known[helper.OriginalDefinition] = Of(helper, depth, []);

    public (Quantity? Result, List<Mismatch> Mismatches) Of(ISymbol helper, int depth, List<(IParameterSymbol, Quantity?)> arguments)
    {
        helper = helper.OriginalDefinition;
        bodies.CancellationToken.ThrowIfCancellationRequested();
        if (helper.IsOverridable() || BodyOf(helper) is not { } body || ++calls > MostCalls || !running.Add(helper))
        {
            return Nothing;
        }

        var flow = new UnitFlow(this, helper, depth);
        var result = flow.Run(body, arguments);
        running.Remove(helper);
        return (result, flow.Mismatches);
    }

    private IOperation? BodyOf(ISymbol helper)
    {
        if (helper is not IFieldSymbol)
        {
            return bodies.Of(helper.Getter());
        }

        var initialiser = helper.IsDeclaredIn(compilation) ? ProjectCode.InitialiserOf(helper) : null;
        return initialiser is null ? null : bodies.ModelOf(initialiser).GetOperation(initialiser, bodies.CancellationToken);
    }
}
