using DslOpt.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DslOpt.Generators.Declarations;

/// <summary>
/// A limit from a member is read once, which is wrong if a variable, a tolerance or a scatter moves it. Such a constraint is rewritten
/// as its excess over the member, held to 0. That form is right for any limit, so members are followed by name alone.
/// </summary>
internal sealed class MovingLimits
{
    private readonly List<ProblemClass> classes;
    private readonly HashSet<string> variables;

    private MovingLimits(ProblemClass problem)
    {
        classes = [problem, .. problem.PartClasses];
        variables = [.. classes.SelectMany(owner => owner.Variables).Select(variable => variable.Name)];
    }

    public static void Rewrite(ProblemClass problem)
    {
        var limits = new MovingLimits(problem);
        foreach (var owner in limits.classes)
        {
            for (var i = 0; i < owner.Constraints.Count; i++)
            {
                owner.Constraints[i] = limits.Rewritten(owner, owner.Constraints[i]);
            }
        }
    }

    private static IEnumerable<string> NamesReadBy(ISymbol member) =>
        from declaration in member.DeclaringSyntaxReferences
        from name in declaration.GetSyntax().DescendantNodes(node => node is not AttributeListSyntax).OfType<SimpleNameSyntax>()
        where name.Parent is not MemberAccessExpressionSyntax { Name.Identifier.Text: "Length" }
        select name.Identifier.ValueText;

    private ConstraintMember Rewritten(ProblemClass owner, ConstraintMember constraint)
    {
        if (constraint.LimitSources.FirstOrDefault(Moves) is not { } source)
        {
            return constraint;
        }

        var hasOtherLimit = (constraint.AtLeast ?? constraint.AtMost) is not null
            || constraint.LimitSources.Any(other => !other.Is(source));
        if (hasOtherLimit)
        {
            var message = $"'{constraint.Name}' has two limits, and '{source.Name}' varies with the design, a tolerance or a scatter; "
                + "write one constraint for each limit";
            owner.Report(Rules.BadLimits, constraint.Location, message);
            return constraint;
        }

        return constraint with
        {
            AtLeast = constraint.AtLeastFrom is null ? null : 0,
            AtMost = constraint.AtMostFrom is null ? null : 0,
            AtLeastFrom = null,
            AtMostFrom = null,
            MovingLimit = source,
        };
    }

    private bool Moves(ISymbol source)
    {
        HashSet<string> seen = [source.Name];
        for (var pending = new Stack<ISymbol>([source]); pending.Count > 0;)
        {
            foreach (var name in NamesReadBy(pending.Pop()).Where(seen.Add))
            {
                var members = classes.SelectMany(owner => owner.Type.WithBases()).SelectMany(type => type.GetMembers(name));
                members.ToList().ForEach(pending.Push);
            }
        }

        return source is not IParameterSymbol && seen.Overlaps(variables);
    }
}
