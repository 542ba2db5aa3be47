using DslOpt.Generators.Declarations;
using DslOpt.Generators.State;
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

    private List<INamedTypeSymbol> Problems =>
        problems ??= ProjectTypes.Of(compilation).FindAll(type => Attributes.Find(type, Attributes.Problem) is not null);

    public bool IsProblemOrBase(INamedTypeSymbol type) =>
        (bases ??= new(
            FindOwners().SelectMany(problem => problem.WithBases()).Select(ancestor => ancestor.OriginalDefinition),
            SymbolEqualityComparer.Default)).Contains(type);

    /// <summary>The members of problems and parts that hold objects of a class, and so could make it a part.</summary>
    public IEnumerable<ISymbol> HoldersOf(INamedTypeSymbol type) => ProjectTypes.Of(compilation).Where(IsProblemOrBase)
        .SelectMany(owner => owner.GetMembers())
        .Where(member => member is IFieldSymbol or IPropertySymbol { IsIndexer: false }
            && member is { IsStatic: false, IsImplicitlyDeclared: false })
        .Where(member => type.IsReferenceType && !Attributes.RolesOf(member).Any())
        .Where(member => Nesting.Of(member.ValueType()!).Element is var held && held.IsDeclaredIn(compilation) && type.Extends(held));

    /// <summary>Whether the member is in a problem's class, or an evaluation runs or reads it.</summary>
    public bool Contains(ISymbol? member, SemanticModel model, CancellationToken cancellationToken) => member?.ContainingType is { } type
        && (Attributes.Find(type, Attributes.Problem) is not null || IsProblemOrBase(type)
            || type.GetMembers().Any(sibling => Attributes.RolesOf(sibling).Any())
            || (helpers ??= FindHelpers(new Bodies(model, cancellationToken))).Contains(member));

    /// <summary>The problems, and the classes of their parts.</summary>
    private List<INamedTypeSymbol> FindOwners() =>
    [
        .. Problems,
        .. Problems.Where(problem => problem.WithBases().SelectMany(type => type.GetMembers())
            .Any(member => Attributes.Find(member, Attributes.Part) is not null))
            .SelectMany(problem => ProblemReader.Read(problem, compilation, CancellationToken.None).PartClasses).Select(part => part.Type),
    ];

    private HashSet<ISymbol> FindHelpers(Bodies bodies) => new(
        Problems.SelectMany(type => new CallGraph(ProblemReader.Read(type, compilation, bodies.CancellationToken), bodies).Evaluation)
            .SelectMany(usage => usage.Operations.OfType<IMemberReferenceOperation>()
                .Select(reference => reference.Member.OriginalDefinition).Append(usage.Method)),
        SymbolEqualityComparer.Default);
}
