using DslOpt.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DslOpt.Generators.Declarations;

/// <summary>Reads a class's attributes, and those that it inherits, and checks that each member can play its role.</summary>
internal static class ProblemReader
{
    public static ProblemClass Read(INamedTypeSymbol type, Compilation compilation, CancellationToken cancellationToken)
    {
        var attribute = Attributes.Find(type, Attributes.Problem);
        var problem = new ProblemClass(type, compilation)
        {
            IsNoisy = attribute?.Value<bool>("Noisy") ?? type.WithBases().Any(ancestor => Attributes.Find(ancestor, Attributes.Problem)?.Value<bool>("Noisy") == true),
            IsThreadSafe = attribute?.Value<bool>("ThreadSafe") == true,
        };
        CheckExtensible(problem, cancellationToken);
        var roles = new HashSet<string?>();
        foreach (var (member, role) in AnnotatedMembers(type))
        {
            cancellationToken.ThrowIfCancellationRequested();
            roles.Add(Attributes.NameOf(role));
            if (Unfitness(member, Attributes.NameOf(role)!) is { } reason)
            {
                problem.Report(Rules.UnfitMember, member.Locations[0], $"'{member.Name}' cannot be a{(Attributes.NameOf(role) == Attributes.Objective ? "n" : "")} [{Attributes.ShortName(role)}]: {reason}");
            }
            else
            {
                Add(problem, member, role);
            }
        }

        if (!roles.Contains(Attributes.Variable))
        {
            problem.Report(Rules.Incomplete, type.Locations[0], $"'{type.Name}' has no variable; mark a property that the solver may choose with [Variable(min, max)]");
        }

        if (!roles.Contains(Attributes.Objective))
        {
            problem.Report(Rules.Incomplete, type.Locations[0], $"'{type.Name}' has no objective; mark the value to minimise or maximise with [Objective]");
        }

        return problem;
    }

    private static void CheckExtensible(ProblemClass problem, CancellationToken cancellationToken)
    {
        foreach (var type in problem.Type.WithContainers())
        {
            var isPartial = type.DeclaringSyntaxReferences.All(reference =>
                reference.GetSyntax(cancellationToken) is TypeDeclarationSyntax declaration && declaration.Modifiers.Any(SyntaxKind.PartialKeyword));
            var demand = type.IsFileLocal ? "must not be file-local" : !isPartial ? "must be partial" : null;
            if (demand is not null)
            {
                problem.IsExtensible = false;
                problem.Report(Rules.NotPartial, type.Locations[0], $"'{type.Name}' {demand}, so that the adapter of '{problem.Type.Name}' can be added to it");
            }
        }

        problem.IsExtensible &= problem.Type is { IsStatic: false, TypeKind: TypeKind.Class };
    }

    /// <summary>An override keeps its base member's place and roles; its own attribute replaces that of the same role.</summary>
    private static IEnumerable<(ISymbol Member, AttributeData Role)> AnnotatedMembers(INamedTypeSymbol type) =>
        from ancestor in type.WithBases().Reverse()
        from first in ancestor.GetMembers()
        where !first.IsOverride
        let member = first.OverrideIn(type)
        from roles in member.WithOverridden().SelectMany(Attributes.RolesOf).GroupBy(Attributes.NameOf)
        select (member, roles.First());

    private static void Add(ProblemClass problem, ISymbol member, AttributeData role)
    {
        switch (Attributes.NameOf(role))
        {
            case Attributes.Variable:
                problem.Variables.Add(VariableReader.Read(problem, member, role));
                break;
            case Attributes.Objective:
                problem.Objectives.Add(OutputReader.Objective(problem, member, role));
                break;
            case Attributes.Constraint:
                problem.Constraints.Add(OutputReader.Constraint(problem, member, role));
                break;
            default:
                problem.Simulations.Add((IMethodSymbol)member);
                break;
        }
    }

    private static string? Unfitness(ISymbol member, string role)
    {
        var type = member.ValueType();
        var element = type is IArrayTypeSymbol { IsSZArray: true } array ? array.ElementType : type;
        var isNumber = element?.SpecialType is SpecialType.System_Double or SpecialType.System_Int32;
        var typeName = type?.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat);
        return member switch
        {
            { IsStatic: true } => "it is static, so every candidate would share it",
            IPropertySymbol { IsIndexer: true } => "it is an indexer",
            IMethodSymbol { IsGenericMethod: true } => "it has type parameters",
            { CanBeReferencedByName: false } or IMethodSymbol { MethodKind: not MethodKind.Ordinary } => "it cannot be called by its name",
            IMethodSymbol method when role == Attributes.Simulation => SimulationUnfitness(method),
            _ when role == Attributes.Simulation => "it is not a method",
            IMethodSymbol { Parameters.IsEmpty: false } => "it has parameters",
            IPropertySymbol when member.Getter() is null => "it has no getter",
            _ when role == Attributes.Variable =>
                member is IFieldSymbol { IsReadOnly: false } || member.Setter() is not null
                    ? isNumber || element is { SpecialType: SpecialType.System_Boolean } or { TypeKind: TypeKind.Enum }
                        ? null
                        : $"its type is {typeName}; use double, int, bool, an enum, or an array of one of them"
                    : "it is read-only, so the solver cannot set it",
            _ when role == Attributes.Objective => isNumber && type is not IArrayTypeSymbol ? null : $"its type is {typeName}; use double or int",
            _ => type?.SpecialType is SpecialType.System_Boolean or SpecialType.System_Int32 || element?.SpecialType == SpecialType.System_Double
                ? null
                : $"its type is {typeName}; use bool, double, int or double[]",
        };
    }

    private static string? SimulationUnfitness(IMethodSymbol method) =>
        method.Parameters.Length > 1 || method.Parameters.Any(parameter => parameter.RefKind != RefKind.None || parameter.Type.FullName() != "System.Threading.CancellationToken")
            ? "its only parameter may be a CancellationToken"
        : method is { ReturnsVoid: true, IsAsync: true } ? "it is async void, so nothing can wait for it; return Task"
        : method.ReturnsVoid || (method.ReturnType is INamedTypeSymbol { IsGenericType: false } task && task.FullName() is "System.Threading.Tasks.Task" or "System.Threading.Tasks.ValueTask") ? null
        : "it must return void or Task, and store its results in members";
}
