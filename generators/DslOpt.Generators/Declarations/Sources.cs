using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Declarations;

/// <summary>Finds the members that settings such as MinFrom name.</summary>
internal static class Sources
{
    public static ISymbol? Find(ProblemClass problem, AttributeData attribute, string setting)
    {
        if (attribute.Text(setting) is not { } name)
        {
            return null;
        }

        // Generated code can capture a constructor's parameter only inside the class itself.
        var parameters = problem.Type.InstanceConstructors.SelectMany(constructor => constructor.Parameters)
            .Where(parameter => parameter.Name == name && parameter.IsPrimaryConstructorParameter())
            .Where(parameter => problem.Whole is null || !problem.Type.GetMembers($"<{name}>P").IsEmpty);
        return problem.Type.WithBases().SelectMany(type => type.GetMembers(name)).FirstOrDefault(member => IsReadable(problem, member))
            ?? parameters.FirstOrDefault();
    }

    /// <summary>What is wrong with a setting that names a number, or for a collection one number per element. Null if nothing is.</summary>
    public static string? NumberMistake(AnnotatedMember member, string setting, ISymbol? source)
    {
        if (member.Attribute.Text(setting) is not { } name)
        {
            return null;
        }

        if (source is null)
        {
            return Missing(setting, name);
        }

        var nesting = Nesting.Of(source.ValueType()!);
        if (nesting.HasKeys && !(nesting.Depth == 1 && member.Nesting is { Depth: 1, HasKeys: true }))
        {
            return $"takes {setting} from the dictionary '{name}', so it must be a dictionary with the same keys";
        }

        var isAmount = Nesting.IsNumber(nesting.Element) || (Quantities.Is(nesting.Element) && nesting.Element.Is(member.ElementType));
        var isFit = isAmount && (nesting.Depth == 0 || member.IsArray);
        return isFit
            ? null
            : $"takes {setting} from '{name}', which must be a number{(member.IsArray ? ", or a collection of numbers" : "")}";
    }

    public static string Missing(string setting, string name) =>
        $"takes {setting} from '{name}', but the class has no such field or property that the problem can read";

    private static bool IsReadable(ProblemClass problem, ISymbol member)
    {
        var hasValue = member is IFieldSymbol || member.Getter() is { Parameters.IsEmpty: true, IsGenericMethod: false };
        var isInReach = !member.IsStatic || member is IFieldSymbol { IsConst: true }
            || (problem.Whole is { } whole
                ? member.IsReachableFrom(whole) || !member.ContainingType.IsGenericType
                : member.IsVisibleIn(problem));
        return hasValue && isInReach;
    }
}
