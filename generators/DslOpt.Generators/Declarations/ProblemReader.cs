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
            IsNoisy = attribute?.Value<bool>("Noisy")
                ?? type.WithBases().Any(ancestor => Attributes.Find(ancestor, Attributes.Problem)?.Value<bool>("Noisy") == true),
            IsThreadSafe = attribute?.Value<bool>("ThreadSafe") == true,
        };
        CheckExtensible(problem, cancellationToken);
        var roles = ReadMembers(problem, cancellationToken);
        roles.UnionWith(ReadParts(problem, cancellationToken));
        MovingLimits.Rewrite(problem);
        if (!roles.Contains(Attributes.Variable))
        {
            var message = $"'{type.Name}' has no variable; mark a property that the solver may choose with [Variable(min, max)], "
                + "or an object that has variables with [Part]";
            problem.Report(Rules.Incomplete, type.Locations[0], message);
        }

        if (!roles.Overlaps([Attributes.Objective, Attributes.Residuals, Attributes.Constraint]))
        {
            var message = $"'{type.Name}' has no objective and no constraint; mark the value to minimise or maximise with [Objective]";
            problem.Report(Rules.Incomplete, type.Locations[0], message);
        }

        return problem;
    }

    /// <returns>The roles that it met, those of unfit members too.</returns>
    private static HashSet<string> ReadMembers(ProblemClass problem, CancellationToken cancellationToken)
    {
        var roles = new HashSet<string>();
        foreach (var (member, attribute) in AnnotatedMembers(problem.Type))
        {
            cancellationToken.ThrowIfCancellationRequested();
            var role = Attributes.NameOf(attribute)!;

            // A class that is a problem of its own may also serve as a part, and leaves its objective behind.
            var isObjective = role is Attributes.Objective or Attributes.Residuals;
            if (isObjective && problem.Whole is not null && Attributes.Find(problem.Type, Attributes.Problem) is not null)
            {
                continue;
            }

            roles.Add(role);
            if (role is Attributes.Tolerance or Attributes.Scatter)
            {
                UncertaintyReader.Add(problem, member, attribute);
            }
            else if (role == Attributes.Measured)
            {
                MeasuredReader.Add(problem, member, attribute);
            }
            else if (Fitness.Objection(problem, member, attribute) is { } reason)
            {
                var article = role switch { Attributes.Objective => "an ", Attributes.Residuals => "", _ => "a " };
                problem.Report(
                    Rules.UnfitMember,
                    member.Locations[0],
                    $"'{member.Name}' cannot be {article}[{Attributes.ShortName(attribute)}]: {reason}");
            }
            else
            {
                Add(problem, member, attribute);
            }
        }

        return roles;
    }

    /// <summary>Reads every class that a part can be of, and the classes of their parts in turn.</summary>
    private static HashSet<string> ReadParts(ProblemClass problem, CancellationToken cancellationToken)
    {
        var roles = new HashSet<string>();
        var seen = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        for (var pending = new Queue<PartMember>(problem.Parts); pending.Count > 0;)
        {
            foreach (var type in Fitness.PartClassesOf(pending.Dequeue().ElementType, problem.Compilation).Where(seen.Add))
            {
                var part = new ProblemClass(type, problem.Compilation) { Whole = problem };
                roles.UnionWith(ReadMembers(part, cancellationToken));
                part.Parts.ForEach(pending.Enqueue);
                problem.PartClasses.Insert(
                    problem.PartClasses.TakeWhile(other => other.Type.WithBases().Count() >= type.WithBases().Count()).Count(), part);
            }
        }

        return roles;
    }

    private static void CheckExtensible(ProblemClass problem, CancellationToken cancellationToken)
    {
        foreach (var type in problem.Type.WithContainers())
        {
            var isPartial = type.DeclaringSyntaxReferences.All(reference =>
                reference.GetSyntax(cancellationToken) is TypeDeclarationSyntax declaration
                    && declaration.Modifiers.Any(SyntaxKind.PartialKeyword));
            var demand = type.IsFileLocal ? "must not be file-local" : !isPartial ? "must be partial" : null;
            if (demand is not null)
            {
                problem.IsExtensible = false;
                var message = $"'{type.Name}' {demand}, so that the adapter of '{problem.Type.Name}' can be added to it";
                problem.Report(Rules.NotPartial, type.Locations[0], message);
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
            case Attributes.Residuals:
                problem.Objectives.Add(OutputReader.Residuals(problem, member, role));
                break;
            case Attributes.Constraint:
                problem.Constraints.Add(OutputReader.Constraint(problem, member, role));
                break;
            case Attributes.Part:
                problem.Parts.Add(new PartMember(member, role));
                break;
            default:
                problem.Simulations.Add((IMethodSymbol)member);
                break;
        }
    }
}
