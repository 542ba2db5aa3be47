using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Usage;

/// <summary>Which methods an evaluation can run. Each body is read once, however many members lead to it.</summary>
internal sealed class CallGraph(ProblemClass problem, Bodies bodies)
{
    private readonly Dictionary<IMethodSymbol, MethodUsage> known = new(SymbolEqualityComparer.Default);

    /// <summary>Everything that the simulations, the objectives and the constraints lead to.</summary>
    public List<MethodUsage> Evaluation =>
        field ??= From(problem.Simulations.Concat(Read.Select(member => member.Getter()).OfType<IMethodSymbol>()), []);

    /// <summary>The members that the runtime reads for each design.</summary>
    public IEnumerable<ISymbol> Read => Outputs.Select(output => output.Symbol)
        .Concat(Outputs.OfType<ConstraintMember>().Select(constraint => constraint.MovingLimit).OfType<ISymbol>());

    private IEnumerable<OutputMember> Outputs => problem.Outputs.Concat(problem.PartClasses.SelectMany(part => part.Outputs));

    public MethodUsage Of(IMethodSymbol method) =>
        known.TryGetValue(method = method.OriginalDefinition, out var usage)
            ? usage
            : known[method] = new(problem, method, bodies.Of(method));

    /// <summary>The methods that the roots lead to and that are not yet in <paramref name="seen"/>, which gains them.</summary>
    public List<MethodUsage> From(IEnumerable<IMethodSymbol> roots, HashSet<MethodUsage> seen)
    {
        var reached = roots.Select(Of).Where(seen.Add).ToList();
        for (var i = 0; i < reached.Count; i++)
        {
            bodies.CancellationToken.ThrowIfCancellationRequested();
            reached.AddRange(reached[i].Calls.Select(Of).Where(seen.Add));
        }

        return reached;
    }

    /// <summary>The methods of an evaluation that have a quality, and those that lead to one.</summary>
    public HashSet<MethodUsage> LeadingTo(Predicate<MethodUsage> quality)
    {
        var callers = Evaluation.SelectMany(caller => caller.Calls, (caller, callee) => (caller, callee))
            .ToLookup(call => Of(call.callee), call => call.caller);
        var found = Evaluation.FindAll(quality);
        var seen = new HashSet<MethodUsage>(found);
        for (var i = 0; i < found.Count; i++)
        {
            found.AddRange(callers[found[i]].Where(seen.Add));
        }

        return seen;
    }

    /// <summary>Whether code outside an evaluation, such as a constructor, may have put <c>this</c> or a lambda into an object.</summary>
    public bool MayHaveLentInstance() => problem.Type.WithBases().SelectMany(type => type.GetMembers()).OfType<IMethodSymbol>()
        .Where(method => !method.IsStatic && (!method.IsDeclaredIn(problem.Compilation)
            || (method.BodySyntax(problem.Compilation) is { } body && !body.SyntaxTree.IsAdapter())))
        .Select(Of).Except(Evaluation).Any(usage => usage.IsOpaque || usage.MakesDelegate);
}
