using DslOpt.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Numbers;

namespace DslOpt.Generators.Declarations;

/// <summary>Reads and checks [Tolerance] and [Scatter].</summary>
internal static class UncertaintyReader
{
    private const string LogNormal = "LogNormal";

    private static readonly string[] Distributions = ["Normal", LogNormal, "Uniform"];

    public static void Add(ProblemClass problem, ISymbol member, AttributeData attribute)
    {
        var amount = attribute.Positional<double>(0);
        var percent = attribute.Value<double>("Percent");
        var isScatter = Attributes.NameOf(attribute) == Attributes.Scatter;
        var distribution = isScatter ? Distributions.ElementAtOrDefault(attribute.Value<int>("Distribution") ?? 0) : null;
        var variable = Attributes.Inherited(member, Attributes.Variable);
        var mistake = MemberMistake(problem, member, isVariable: variable is not null)
            ?? (Fitness.LacksUnit(member, attribute) ? "needs the unit that its size is in; add [Unit]" : null)
            ?? SizeMistake(amount, percent)
            ?? (isScatter ? DistributionMistake(distribution, variable) : null);
        if (mistake is not null)
        {
            var message = $"The [{Attributes.ShortName(attribute)}] of '{member.Name}' {mistake}";
            problem.Report(Rules.BadUncertainty, Attributes.LocationOf(attribute, member), message);
            return;
        }

        problem.Uncertainties.Add(new(member, amount ?? percent!.Value, IsPercent: amount is null, distribution));
        if (variable is null && !problem.Variables.Exists(known => known.Symbol.Is(member)))
        {
            problem.Variables.Add(new VariableMember(member, attribute) { IsParameter = true, MinFrom = member, MaxFrom = member });
        }
    }

    private static string? MemberMistake(ProblemClass problem, ISymbol member, bool isVariable)
    {
        if (member.IsStatic)
        {
            return "needs a value that each copy can vary; make it an instance property, as in { get; init; } = 1";
        }

        if (member is IPropertySymbol { IsIndexer: true } || member.ValueType() is not { } type || !member.CanBeReferencedByName)
        {
            return "needs a field or a property";
        }

        var nesting = Nesting.Of(type);
        var isReal = nesting.Element.SpecialType is SpecialType.System_Double or SpecialType.System_Single or SpecialType.System_Decimal;
        if (!(isReal || Quantities.Is(nesting.Element)) || !nesting.IsFillable)
        {
            return "needs a double, a float, a decimal or a quantity, or an array, a List or a Dictionary of them. "
                + "For an object, mark its members, and the member that holds it with [Part]";
        }

        var isStored = member.IsStorage(problem.Compilation) || (member.Setter() is not null && member.Getter() is not null);
        return isVariable || isStored ? null : "needs a stored value, and this one is computed; mark the values that it is computed from";
    }

    private static string? SizeMistake(double? amount, double? percent)
    {
        if (amount is null == percent is null)
        {
            return amount is null ? "needs a size, as in (0.05) or (Percent = 1)" : "has both an amount and a Percent; keep one";
        }

        var size = amount ?? percent!.Value;
        return IsFinite(size) && size >= 0 ? null : $"is {Show(size)}; it must be finite and at least 0, and applies to both sides";
    }

    private static string? DistributionMistake(string? distribution, AttributeData? variable)
    {
        if (distribution is null)
        {
            return $"has a Distribution that is none of {string.Join(", ", Distributions)}";
        }

        var least = variable?.Value<double>("Min") ?? variable?.Positional<double>(0);
        return distribution == LogNormal && least <= 0
            ? $"is log-normal, so the lower bound must be above 0, not {Show(least.Value)}. Raise it, or use Distribution.Normal"
            : null;
    }
}
