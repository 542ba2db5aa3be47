using DslOpt.Generators.Declarations;
using DslOpt.Generators.Usage;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Diagnostics;

/// <summary>Which code of a project belongs to a model. The rest of the project is none of our business.</summary>
internal sealed class ModelCode(Compilation compilation)
{
    private List<INamedTypeSymbol>? problems;
    private HashSet<ISymbol>? bases;
    private HashSet<ISymbol>? helpers;

    private List<INamedTypeSymbol> Problems => problems ??= FindProblems(compilation.Assembly.GlobalNamespace);

    public bool IsProblemOrBase(INamedTypeSymbol type) =>
        (bases ??= new(Problems.SelectMany(problem => problem.WithBases()).Select(ancestor => ancestor.OriginalDefinition), SymbolEqualityComparer.Default)).Contains(type);

    /// <summary>Whether the member is in a problem's class, or an evaluation runs or reads it.</summary>
    public bool Contains(ISymbol? member, SemanticModel model, CancellationToken cancellationToken) => member?.ContainingType is { } type
        && (Attributes.Find(type, Attributes.Problem) is not null || IsProblemOrBase(type) || type.GetMembers().Any(sibling => Attributes.RolesOf(sibling).Any())
            || (helpers ??= FindHelpers(new Bodies(model, cancellationToken))).Contains(member));

    private static List<INamedTypeSymbol> FindProblems(INamespaceSymbol root)
    {
        var found = new List<INamedTypeSymbol>();
        for (var pending = new Stack<INamespaceOrTypeSymbol>([root]); pending.Count > 0;)
        {
            var container = pending.Pop();
            foreach (var child in container is INamespaceSymbol space ? space.GetMembers() : (IEnumerable<INamespaceOrTypeSymbol>)container.GetTypeMembers())
            {
                pending.Push(child);
            }

            if (container is INamedTypeSymbol type && Attributes.Find(type, Attributes.Problem) is not null)
            {
                found.Add(type);
            }
        }

        return found;
    }

    private HashSet<ISymbol> FindHelpers(Bodies bodies) => new(
        Problems.SelectMany(type => new CallGraph(ProblemReader.Read(type, compilation, bodies.CancellationToken), bodies).Evaluation)
            .SelectMany(usage => usage.Operations.OfType<IMemberReferenceOperation>().Select(reference => reference.Member.OriginalDefinition).Append(usage.Method)),
        SymbolEqualityComparer.Default);
}
