using DslOpt.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Numbers;

namespace DslOpt.Generators.Declarations;

/// <summary>Reads and checks the arguments of [Objective] and [Constraint].</summary>
internal static class OutputReader
{
    private const double DefaultTolerance = 1e-6;

    public static ObjectiveMember Objective(ProblemClass problem, ISymbol member, AttributeData attribute)
    {
        var objective = new ObjectiveMember(member, attribute, attribute.Positional<int>(0) == 1, attribute.Value<double>("Weight"));
        if (objective.Weight is { } weight && !(IsFinite(weight) && weight >= 0))
        {
            problem.Report(Rules.UnfitMember, objective.Location, $"The Weight of '{member.Name}' is {Show(weight)}; it must be finite and at least 0. To maximise, use Goal.Maximize");
        }

        return objective;
    }

    public static ConstraintMember Constraint(ProblemClass problem, ISymbol member, AttributeData attribute)
    {
        var (atLeast, atMost) = (attribute.Value<double>("AtLeast"), attribute.Value<double>("AtMost"));
        var (equalTo, tolerance) = (attribute.Value<double>("EqualTo"), attribute.Value<double>("Tolerance"));
        var isRule = member.ValueType()!.SpecialType == SpecialType.System_Boolean;
        var mistake =
            isRule && (atLeast ?? atMost ?? equalTo ?? tolerance) is not null ? "is a bool, so it takes no limits; return the number instead, or remove them"
            : equalTo is not null && (atLeast ?? atMost) is not null ? "has EqualTo together with AtLeast or AtMost; keep one kind of limit"
            : tolerance is { } given && !(IsFinite(given) && given >= 0) ? $"has the Tolerance {Show(given)}; it must be finite and at least 0"
            : new[] { atLeast, atMost, equalTo }.FirstOrDefault(limit => limit is { } value && !IsFinite(value)) is { } bad ? $"has the limit {Show(bad)}; a limit must be finite, or left out"
            : atLeast > atMost ? $"must be at least {Show(atLeast.Value)} and at most {Show(atMost.Value)}, which no value is"
            : null;
        var constraint = equalTo is not null
            ? new ConstraintMember(member, attribute, equalTo, equalTo, tolerance ?? DefaultTolerance) { IsExact = tolerance is null }
            : new ConstraintMember(member, attribute, atLeast, atLeast is null && !isRule ? atMost ?? 0 : atMost, tolerance ?? 0);
        if (mistake is not null)
        {
            problem.Report(Rules.BadLimits, constraint.Location, $"'{member.Name}' {mistake}");
        }

        return constraint;
    }
}
