using System.Globalization;
using DslOpt.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Numbers;

namespace DslOpt.Generators.Declarations;

/// <summary>Reads and checks the arguments of [Variable].</summary>
internal static class VariableReader
{
    private const int MaxCount = 1_000_000;

    /// <summary>2⁵³: a design holds its values as doubles, which are whole up to here.</summary>
    private const double LargestLong = 9_007_199_254_740_992;

    /// <summary>Lets a range such as 0.3 hold a step of 0.1 + 0.2.</summary>
    private const double GridRounding = 1e-9;

    public static VariableMember Read(ProblemClass problem, ISymbol member, AttributeData attribute)
    {
        var variable = new VariableMember(member, attribute)
        {
            Min = attribute.Value<double>("Min") ?? attribute.Positional<double>(0),
            Max = attribute.Value<double>("Max") ?? attribute.Positional<double>(1),
            MinFrom = Sources.Find(problem, attribute, "MinFrom"),
            MaxFrom = Sources.Find(problem, attribute, "MaxFrom"),
            From = Sources.Find(problem, attribute, "From"),
            IsPermutation = attribute.Value<bool>("Permutation") == true,
            Step = attribute.Value<double>("Step") ?? 0,
            IsLog = attribute.Value<int>("Scale") == 1,
            Count = attribute.Value<int>("Count"),
        };
        if (attribute.Text("From") is null && !variable.IsPermutation)
        {
            variable = IsChoice(variable) ? WithChoices(variable)
                : attribute.Named("Values") is { } values ? WithCatalogue(variable, values)
                : variable;
        }

        if ((CountMistake(variable) ?? ValuesMistake(variable)) is { } mistake)
        {
            problem.Report(Rules.BadRange, variable.Location, $"'{member.Name}' {mistake}");
        }

        return variable;
    }

    private static bool IsChoice(VariableMember variable) =>
        variable.ElementType is { SpecialType: SpecialType.System_Boolean } or { TypeKind: TypeKind.Enum };

    private static bool HasRange(VariableMember variable) => (variable.Min ?? variable.Max) is not null || variable.IsLog
        || (variable.Attribute.Named("Step") ?? variable.Attribute.Named("MinFrom") ?? variable.Attribute.Named("MaxFrom")) is not null;

    private static string? ValuesMistake(VariableMember variable)
    {
        if (variable.Attribute.Text("From") is { } name)
        {
            return CatalogueMistake(variable, name);
        }

        if (variable.IsPermutation)
        {
            return PermutationMistake(variable);
        }

        return variable.Values is null ? RangeMistake(variable) : ListMistake(variable, IsChoice(variable));
    }

    private static string? CatalogueMistake(VariableMember variable, string name)
    {
        if (variable.From is null)
        {
            return Sources.Missing("From", name);
        }

        if (HasRange(variable) || variable.IsPermutation || variable.Attribute.Named("Values") is not null)
        {
            return "takes a row of a catalogue, so it takes no bounds, Step, Scale, Values or Permutation";
        }

        var source = variable.From.ValueType();
        var isFit = variable.ElementType.Is(Nesting.ItemOf(source)) && source is not IArrayTypeSymbol { IsSZArray: false }
            && variable.Nesting.IsFillable;
        var type = variable.ElementType.ToDisplayString(SymbolDisplayFormat.MinimallyQualifiedFormat);
        return isFit ? null : $"takes From from '{name}', which must be a list or an array of {type}";
    }

    private static string? PermutationMistake(VariableMember variable)
    {
        if (!variable.IsInteger || variable.Nesting.Levels is not [not IArrayTypeSymbol { IsSZArray: false }])
        {
            return "is a permutation, so it must be an int[] or a List<int>; use its numbers as indices into your own list";
        }

        return HasRange(variable) || variable.Attribute.Named("Values") is not null
            ? "is a permutation, so it takes no bounds, Step, Scale or Values"
            : null;
    }

    private static VariableMember WithChoices(VariableMember variable)
    {
        if (variable.ElementType.TypeKind != TypeKind.Enum)
        {
            return variable with { Values = [0, 1], Names = ["false", "true"] };
        }

        var choices = variable.ElementType.GetMembers().OfType<IFieldSymbol>().Where(field => field.HasConstantValue)
            .GroupBy(field => Convert.ToDouble(field.ConstantValue, CultureInfo.InvariantCulture)).OrderBy(group => group.Key).ToList();
        return variable with { Values = [.. choices.Select(group => group.Key)], Names = [.. choices.Select(group => group.First().Name)] };
    }

    private static VariableMember WithCatalogue(VariableMember variable, TypedConstant values) => variable with
    {
        Values = values is { Kind: TypedConstantKind.Array, IsNull: false }
            ? [.. values.Values.Select(value => value.Value).OfType<double>().Distinct().OrderBy(value => value)]
            : [],
    };

    private static string? CountMistake(VariableMember variable) => variable.Count switch
    {
        not null when !variable.IsArray => "has a Count but is not an array",
        not null when variable.Nesting.HasKeys => "has a Count but is a dictionary; remove it, and give the instance an entry for each key",
        not null when variable.Nesting.Levels is not [not IArrayTypeSymbol { IsSZArray: false }] =>
            "has a Count but more than one index; remove it, and give the instance a collection of the shape to solve for",
        not null when !variable.IsWritable => "has a Count but is read-only; remove the Count, or add a setter",
        < 1 or > MaxCount => $"has the Count {Show(variable.Count.Value)}; it must be from 1 to {Show(MaxCount)}",
        _ => null,
    };

    private static string? ListMistake(VariableMember variable, bool isChoice)
    {
        var attribute = variable.Attribute;
        if (HasRange(variable) || (isChoice && attribute.Named("Values") is not null))
        {
            return isChoice
                ? "is a choice, so it takes no bounds, Step, Scale or Values"
                : "has Values, so it takes no bounds, Step or Scale";
        }

        var bad = variable.Values!.Where(value => !IsFinite(value) || (variable.IsInteger && !IsWhole(variable, value))).ToList();
        return variable.Values!.Count == 0 ? "has no value to choose from"
            : bad.Count > 0
                ? $"has the value {Show(bad[0])}; each must be {(variable.IsInteger ? $"a whole number {WholeRange(variable)}" : "finite")}"
            : null;
    }

    private static string? RangeMistake(VariableMember variable)
    {
        var sourceMistake = Sources.NumberMistake(variable, "MinFrom", variable.MinFrom)
            ?? Sources.NumberMistake(variable, "MaxFrom", variable.MaxFrom);
        if (sourceMistake is not null)
        {
            return sourceMistake;
        }

        if ((variable.Min ?? variable.Max) is null && (variable.MinFrom ?? variable.MaxFrom) is null)
        {
            return "needs bounds, as in [Variable(0, 10)] or [Variable(Min = 0)], or Values, From, MinFrom or MaxFrom";
        }

        var min = variable.MinFrom is null ? variable.Min ?? double.NegativeInfinity : (double?)null;
        var max = variable.MaxFrom is null ? variable.Max ?? double.PositiveInfinity : (double?)null;
        return BoundsMistake(variable, min, max) ?? StepMistake(variable, min, max) ?? ScaleMistake(variable, min);
    }

    /// <summary>A bound is null if a member gives it.</summary>
    private static string? BoundsMistake(VariableMember variable, double? min, double? max)
    {
        if (min is double.NaN or double.PositiveInfinity || max is double.NaN or double.NegativeInfinity)
        {
            return "has bounds that leave no finite value between them";
        }

        if (min > max)
        {
            return $"has the lower bound {Show(min.Value)} above the upper bound {Show(max.Value)}";
        }

        var isWhole = new[] { min ?? 0, max ?? 0, variable.Step }.All(value => double.IsInfinity(value) || IsWhole(variable, value));
        return variable.IsInteger && !isWhole
            ? $"is {WholeKind(variable)}, so its bounds and Step must be whole numbers {WholeRange(variable)}"
            : null;
    }

    private static string? StepMistake(VariableMember variable, double? min, double? max)
    {
        var step = variable.Step;
        if (variable.Attribute.Named("Step") is null)
        {
            return null;
        }

        if (!(IsFinite(step) && step > 0))
        {
            return $"has the Step {Show(step)}; it must be finite and above 0";
        }

        if (min is double.NegativeInfinity)
        {
            return "has a Step, which counts from the lower bound; give it one";
        }

        return min < max && step > (max - min) * (1 + GridRounding)
            ? $"has the Step {Show(step)}, which is more than its whole range"
            : null;
    }

    private static string? ScaleMistake(VariableMember variable, double? min)
    {
        if (variable.Attribute.Value<int>("Scale") is < 0 or > 1)
        {
            return "has a Scale that is neither Linear nor Log";
        }

        return variable.IsLog && min <= 0 ? $"is on a log scale, so its lower bound must be above 0, not {Show(min.Value)}" : null;
    }

    private static bool IsLong(VariableMember variable) => variable.ElementType.SpecialType == SpecialType.System_Int64;

    private static string WholeKind(VariableMember variable) => IsLong(variable) ? "a long" : "an int";

    private static string WholeRange(VariableMember variable) => IsLong(variable) ? "up to 2^53" : "that an int can hold";

    private static bool IsWhole(VariableMember variable, double value) =>
        value == Math.Floor(value) && (IsLong(variable) ? Math.Abs(value) <= LargestLong : value is >= int.MinValue and <= int.MaxValue);
}
