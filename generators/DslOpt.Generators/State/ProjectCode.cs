using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.State;

/// <summary>Answers what a call through an interface, a virtual member or a delegate may run, from the whole compilation.</summary>
internal sealed class ProjectCode
{
    private static readonly ConditionalWeakTable<Compilation, ProjectCode> Known = new();

    private readonly Compilation compilation;
    private readonly ConcurrentDictionary<ISymbol, List<INamedTypeSymbol>> subtypes = new(SymbolEqualityComparer.Default);
    private List<IDelegateCreationOperation>? functions;

    private ProjectCode(Compilation compilation) => this.compilation = compilation;

    public List<INamedTypeSymbol> Types => field ??= [.. TypesIn(compilation.Assembly.GlobalNamespace)];

    public IEnumerable<SyntaxTree> Trees => compilation.SyntaxTrees.Where(tree => !tree.IsAdapter());

    public static ProjectCode Of(Compilation compilation) => Known.GetValue(compilation, static key => new(key));

    /// <summary>The member that runs when <paramref name="member"/> is called on an object of exactly <paramref name="type"/>.</summary>
    public static IEnumerable<ISymbol> Implementations(ISymbol member, INamedTypeSymbol type)
    {
        if (member.ContainingType.TypeKind != TypeKind.Interface)
        {
            return [member.OverrideIn(type)];
        }

        return type.AllInterfaces.Where(face => face.OriginalDefinition.Is(member.ContainingType.OriginalDefinition))
            .SelectMany(face => face.GetMembers(member.Name))
            .Where(candidate => candidate.OriginalDefinition.Is(member.OriginalDefinition))
            .Select(candidate => type.FindImplementationForInterfaceMember(candidate)?.OverrideIn(type))
            .OfType<ISymbol>();
    }

    /// <summary>The project's classes and structs whose objects can be values of the type.</summary>
    public List<INamedTypeSymbol> Subtypes(ITypeSymbol type) => subtypes.GetOrAdd(
        type.OriginalDefinition,
        _ => Types.FindAll(candidate => candidate is { TypeKind: TypeKind.Class or TypeKind.Struct } && candidate.Extends(type)));

    /// <summary>The lambdas and method groups that may be kept in an object.</summary>
    public List<IDelegateCreationOperation> StoredFunctions(Bodies bodies) => functions ??= FindFunctions(bodies);

    /// <summary>The expressions that are assigned to a field or property anywhere, its initialiser included.</summary>
    public IEnumerable<IOperation> ValuesOf(ISymbol member, Bodies bodies)
    {
        var assigned = Trees
            .SelectMany(tree => tree.GetRoot(bodies.CancellationToken).DescendantNodes().OfType<AssignmentExpressionSyntax>())
            .Where(assignment => assignment.Left.GetLastToken().ValueText == member.Name)
            .Where(assignment => bodies.ModelOf(assignment).GetSymbolInfo(assignment.Left).Symbol?.OriginalDefinition.Is(member) == true)
            .Select(assignment => assignment.Right);
        return assigned.Concat(InitialiserOf(member) is { } initialiser ? [initialiser.Value] : [])
            .Select(value => bodies.ModelOf(value).GetOperation(value, bodies.CancellationToken)).OfType<IOperation>();
    }

    public static EqualsValueClauseSyntax? InitialiserOf(ISymbol member) =>
        member.DeclaringSyntaxReferences.FirstOrDefault()?.GetSyntax() switch
        {
            VariableDeclaratorSyntax field => field.Initializer,
            PropertyDeclarationSyntax property => property.Initializer,
            _ => null,
        };

    private static IEnumerable<INamedTypeSymbol> TypesIn(INamespaceOrTypeSymbol container) =>
        container.GetMembers().OfType<INamespaceOrTypeSymbol>()
            .SelectMany(member => member is INamedTypeSymbol type ? TypesIn(type).Prepend(type) : TypesIn(member));

    /// <summary>A function that is handed to a method of the framework is run by it, unless that method fills a collection.</summary>
    private static bool MayBeKept(IDelegateCreationOperation function) =>
        function.Parent is not IArgumentOperation { Parent: IInvocationOperation { TargetMethod: var taker } }
        || !taker.IsFramework()
        || taker.OriginalDefinition.Parameters.Any(parameter => parameter.Type is ITypeParameterSymbol);

    private List<IDelegateCreationOperation> FindFunctions(Bodies bodies)
    {
        // Binding is costly, so only what looks like a function is bound.
        var nodes = Trees.SelectMany(tree => tree.GetRoot(bodies.CancellationToken).DescendantNodes()).ToList();
        var methodNames = new HashSet<string>(nodes.OfType<MethodDeclarationSyntax>().Select(method => method.Identifier.ValueText));
        methodNames.UnionWith(nodes.OfType<LocalFunctionStatementSyntax>().Select(local => local.Identifier.ValueText));
        var found = new List<IDelegateCreationOperation>();
        foreach (var node in nodes)
        {
            var candidate = node switch
            {
                AnonymousFunctionExpressionSyntax => node,
                SimpleNameSyntax name when methodNames.Contains(name.Identifier.ValueText) =>
                    name.Parent is MemberAccessExpressionSyntax access && access.Name == name ? access : name,
                _ => null,
            };
            if (candidate is { Parent: not InvocationExpressionSyntax }
                && bodies.ModelOf(candidate).GetOperation(candidate, bodies.CancellationToken) is { } operation
                && (operation as IDelegateCreationOperation ?? operation.Parent) is IDelegateCreationOperation function
                && MayBeKept(function))
            {
                found.Add(function);
            }
        }

        return found;
    }
}
