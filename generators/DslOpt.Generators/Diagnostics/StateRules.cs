using DslOpt.Generators.Declarations;
using DslOpt.Generators.State;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Diagnostics;

/// <summary>OPT112 and OPT114: values that belong to another design than the one being evaluated. Any doubt keeps it quiet.</summary>
internal sealed class StateRules(ProblemClass problem, Effects effects, Findings findings)
{
    private readonly Timeline timeline = new(problem, effects.Bodies, effects);

    private ILookup<ISymbol, Use> Writes =>
        field ??= timeline.Uses.Where(use => use.Kind != UseKind.Read)
            .ToLookup<Use, ISymbol>(use => use.Member, SymbolEqualityComparer.Default);

    /// <summary>A doubtful write may keep a warning back, but is never the ground for one.</summary>
    private ILookup<ISymbol, Use> SureWrites =>
        field ??= timeline.Uses.Where(use => use.Kind is UseKind.Assign or UseKind.Change)
            .ToLookup<Use, ISymbol>(use => use.Member, SymbolEqualityComparer.Default);

    private DesignDependence Dependence => field ??= new(problem, effects.Bodies, timeline, SureWrites);

    private DesignDependence PossibleDependence => field ??= new(problem, effects.Bodies, timeline, Writes);

    public void Check()
    {
        var firstUses = timeline.Uses.GroupBy<Use, ISymbol>(use => use.Member, SymbolEqualityComparer.Default).Select(uses => uses.First());
        var reported = new HashSet<IOperation>();
        foreach (var read in firstUses.Where(use => use.Kind == UseKind.Read && Outlasts(use.Member)))
        {
            if (StaleCache(read) is { } test && reported.Add(test))
            {
                Report(read, $"'{read.Member.Name}' is filled for the first design and never cleared, so later designs get its results. "
                    + "Compute them in a [Simulation], which runs once for each design");
            }
            else if (LaterWriter(read) is { } writer)
            {
                Report(read, $"'{read.Start.Name}' reads '{read.Member.Name}' before '{writer.Name}' computes it, "
                    + "so it gets the previous design's value. "
                    + "Compute it in a [Simulation], which runs before both");
            }
            else if (IsLazyOfDesign(read.Member))
            {
                Report(read, $"'{read.Member.Name}' is computed once, from the first design, so later designs get its value. "
                    + "Use a property, or compute it in a [Simulation]");
            }
        }

        foreach (var read in effects.ReadsOfOriginal.Where(read => !effects.Written.Contains(read.Value)))
        {
            var message = $"{Findings.Quote(read.Key.Syntax)} is reached through the static '{read.Value.Name}', "
                + "which leads to the caller's instance. "
                + "The solver sets the variables of a copy, so this value never changes. Pass the variable as an argument";
            findings.Add(Rules.ReadsOriginal, read.Key.Syntax.GetLocation(), message);
        }
    }

    private static bool IsWithin(IOperation part, IOperation? whole) =>
        whole?.Syntax.SyntaxTree == part.Syntax.SyntaxTree && whole.Syntax.Span.Contains(part.Syntax.Span);

    private static IOperation? ConditionOf(IOperation operation) => operation switch
    {
        IConditionalOperation choice => choice.Condition,
        ICoalesceOperation either => either.Value,
        ICoalesceAssignmentOperation fill => fill.Target,
        _ => null,
    };

    /// <summary>Whether the test decides if the code runs: it lies in a branch, or after one that returns.</summary>
    private static bool Decides(IOperation test, IOperation site)
    {
        var isAfterExit = test.Descendants().Any(inner => inner is IReturnOperation)
            && IsWithin(site, test.Parent) && site.Syntax.SpanStart >= test.Syntax.Span.End;
        return isAfterExit || IsWithin(site, test);
    }

    private void Report(Use read, string message) => findings.Add(Rules.StaleState, read.Site.Syntax.GetLocation(), message);

    /// <summary>Objects of a class that an evaluation constructs may be new each time, and their caches with them.</summary>
    private bool Outlasts(ISymbol member) => member.IsStatic || !effects.Reached.Any(method =>
        method.MethodKind == MethodKind.Constructor && method.ContainingType.Extends(member.ContainingType))
        && !member.ContainingType.IsValueType;

    /// <summary>The test that lets a result be computed once, whatever the design, if nothing else ever touches what it tests.</summary>
    private IOperation? StaleCache(Use read)
    {
        var test = read.Site.Parent;
        while (test is not null && !IsWithin(read.Site, ConditionOf(test)))
        {
            test = test.Parent;
        }

        if (test is null || !SureWrites.Contains(read.Member))
        {
            return null;
        }

        bool IsDecided(Use write) => write.Sites.Any(site => Decides(test, site));
        var condition = ConditionOf(test)!;
        var tested = timeline.Uses.Where(use => use.Sites.Any(site => IsWithin(site, condition))).Select(use => use.Member)
            .Where(Writes.Contains).ToList();
        var isNeverReset = tested.TrueForAll(member => Writes[member].All(IsDecided));
        var results = Writes.SelectMany(writes => writes).Where(write => IsDecided(write) && Writes[write.Member].All(IsDecided));
        return isNeverReset && !PossibleDependence.Of(condition, read.Calls, ignored: tested) && results.Any(Dependence.Of) ? test : null;
    }

    /// <summary>The objective or constraint that computes, from the design, what an earlier one reads without computing it.</summary>
    private ISymbol? LaterWriter(Use read)
    {
        var isOutput = problem.Outputs.Any(output => output.Symbol.Is(read.Start));
        var computesItself = Writes[read.Member].Any(write => write.Start.Is(read.Start));
        return isOutput && !computesItself ? SureWrites[read.Member].FirstOrDefault(Dependence.Of)?.Start : null;
    }

    private bool IsLazyOfDesign(ISymbol member) => member.ValueType()?.FullName() == "System.Lazy" && !Writes.Contains(member)
        && ProjectCode.Of(problem.Compilation).ValuesOf(member, effects.Bodies)
            .SelectMany(value => value.DescendantsAndSelf().OfType<IDelegateCreationOperation>())
            .Any(function => Dependence.Of(function, null, []));
}
