using DslOpt.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Numbers;

namespace DslOpt.Generators.Declarations;

/// <summary>Reads and checks the arguments of [Objective], [Residuals] and [Constraint].</summary>
internal static class OutputReader
{
    private const double DefaultTolerance = 1e-6;

    private static readonly string[] Limits = ["AtLeast", "AtMost", "EqualTo"];
    private static readonly string[] Losses = ["Squares", "Huber", "Cauchy"];

    public static ObjectiveMember Objective(ProblemClass problem, ISymbol member, AttributeData attribute)
    {
        var objective = new ObjectiveMember(member, attribute, attribute.Positional<int>(0) == 1, attribute.Value<double>("Weight"));
        if (objective.Weight is { } weight && !(IsFinite(weight) && weight >= 0))
        {
            var message =
                $"The Weight of '{member.Name}' is {Show(weight)}; it must be finite and at least 0. To maximise, use Goal.Maximize";
            problem.Report(Rules.UnfitMember, objective.Location, message);
        }

        return objective;
    }

    public static ObjectiveMember Residuals(ProblemClass problem, ISymbol member, AttributeData attribute)
    {
        var residuals = Objective(problem, member, attribute);
        var (loss, scale) = (attribute.Value<int>("Loss") ?? 0, attribute.Value<double>("Scale"));
        var mistake = loss < 0 || loss >= Losses.Length ? $"has the Loss {loss}; use Loss.Squares, Loss.Huber or Loss.Cauchy"
            : scale is { } size && !(IsFinite(size) && size > 0) ? $"has the Scale {Show(size)}; it must be finite and above 0"
            : scale is not null && loss == 0 ? "has a Scale, which only a robust loss uses; add Loss = Loss.Huber or Loss.Cauchy"
            : null;
        if (mistake is not null)
        {
            problem.Report(Rules.UnfitMember, residuals.Location, $"'{member.Name}' {mistake}");
        }

        return residuals with { Weight = residuals.Weight ?? 1, Loss = Losses[mistake is null ? loss : 0], Scale = scale ?? 1 };
    }

    public static ConstraintMember Constraint(ProblemClass problem, ISymbol member, AttributeData attribute)
    {
        var (equalTo, equalToFrom) = (attribute.Value<double>("EqualTo"), Sources.Find(problem, attribute, "EqualToFrom"));
        var tolerance = attribute.Value<double>("Tolerance");
        var isEquality = equalTo is not null || equalToFrom is not null;
        var constraint = new ConstraintMember(
            member, attribute, attribute.Value<double>("AtLeast") ?? equalTo, attribute.Value<double>("AtMost") ?? equalTo, tolerance ?? 0)
        {
            AtLeastFrom = Sources.Find(problem, attribute, "AtLeastFrom") ?? equalToFrom,
            AtMostFrom = Sources.Find(problem, attribute, "AtMostFrom") ?? equalToFrom,
        };
        if ((SettingsMistake(constraint) ?? SourceMistake(constraint) ?? ValueMistake(constraint)) is { } mistake)
        {
            problem.Report(Rules.BadLimits, constraint.Location, $"'{member.Name}' {mistake}");
        }

        if (isEquality && tolerance is null)
        {
            return constraint with { Tolerance = DefaultTolerance, IsExact = true };
        }

        var hasLimit = (constraint.AtLeast ?? constraint.AtMost) is not null || constraint.LimitSources.Any();
        return hasLimit || constraint.IsRule ? constraint : constraint with { AtMost = 0 };
    }

    private static string? SettingsMistake(ConstraintMember constraint)
    {
        bool Has(string setting) => constraint.Attribute.Named(setting) is not null;
        bool HasLimit(string limit) => Has(limit) || Has(limit + "From");

        if (constraint.ElementType.SpecialType == SpecialType.System_Boolean && (Array.Exists(Limits, HasLimit) || Has("Tolerance")))
        {
            return "is a bool, so it takes no limits; return the number instead, or remove them";
        }

        if (HasLimit("EqualTo") && (HasLimit("AtLeast") || HasLimit("AtMost")))
        {
            return "has EqualTo together with AtLeast or AtMost; keep one kind of limit";
        }

        return Array.Find(Limits, limit => Has(limit) && Has(limit + "From")) is { } twice
            ? $"has both {twice} and {twice}From; keep one"
            : null;
    }

    private static string? SourceMistake(ConstraintMember constraint) =>
        Sources.NumberMistake(constraint, "AtLeastFrom", constraint.AtLeastFrom)
        ?? Sources.NumberMistake(constraint, "AtMostFrom", constraint.AtMostFrom)
        ?? Sources.NumberMistake(constraint, "EqualToFrom", constraint.AtMostFrom)
        ?? (constraint.LimitSources.Select(source => Nesting.Of(source.ValueType()!)).Where(limits => limits.Depth > 0).ToList()
            is [var first, var second] && first.HasKeys != second.HasKeys
            ? "has limits by key on one side and by position on the other; use dictionaries for both"
            : null);

    private static string? ValueMistake(ConstraintMember constraint)
    {
        var (atLeast, atMost) = (constraint.AtLeast, constraint.AtMost);
        if (!(IsFinite(constraint.Tolerance) && constraint.Tolerance >= 0))
        {
            return $"has the Tolerance {Show(constraint.Tolerance)}; it must be finite and at least 0";
        }

        if (Array.Find([atLeast, atMost], limit => limit is { } value && !IsFinite(value)) is { } bad)
        {
            return $"has the limit {Show(bad)}; a limit must be finite, or left out";
        }

        return atLeast > atMost ? $"must be at least {Show(atLeast.Value)} and at most {Show(atMost.Value)}, which no value is" : null;
    }
}
