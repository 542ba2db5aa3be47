using System.Globalization;
using DslOpt.Generators.Diagnostics;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Numbers;

namespace DslOpt.Generators.Declarations;

/// <summary>Reads and checks the arguments of [Variable].</summary>
internal static class VariableReader
{
    private const int MaxCount = 1_000_000;

    public static VariableMember Read(ProblemClass problem, ISymbol member, AttributeData attribute)
    {
        var variable = new VariableMember(member, attribute)
        {
            Min = attribute.Positional<double>(0),
            Max = attribute.Positional<double>(1),
            MinFrom = FindBound(problem, attribute.Text("MinFrom")),
            MaxFrom = FindBound(problem, attribute.Text("MaxFrom")),
            Step = attribute.Value<double>("Step") ?? 0,
            IsLog = attribute.Value<int>("Scale") == 1,
            Count = attribute.Value<int>("Count"),
        };
        var isChoice = variable.ElementType.SpecialType == SpecialType.System_Boolean || variable.ElementType.TypeKind == TypeKind.Enum;
        variable = isChoice ? WithChoices(variable) : attribute.Named("Values") is { } values ? WithCatalogue(variable, values) : variable;
        if ((CountMistake(variable) ?? (variable.Values is null ? RangeMistake(variable) : ListMistake(variable, isChoice))) is { } mistake)
        {
            problem.Report(Rules.BadRange, variable.Location, $"'{member.Name}' {mistake}");
        }

        return variable;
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
        < 1 or > MaxCount => $"has the Count {Show(variable.Count.Value)}; it must be from 1 to {Show(MaxCount)}",
        _ => null,
    };

    private static string? ListMistake(VariableMember variable, bool isChoice)
    {
        var attribute = variable.Attribute;
        var hasRange = variable.Min is not null || variable.IsLog || (attribute.Named("Step") ?? attribute.Named("MinFrom") ?? attribute.Named("MaxFrom")) is not null;
        if (hasRange || (isChoice && attribute.Named("Values") is not null))
        {
            return isChoice ? "is a choice, so it takes no bounds, Step, Scale or Values" : "has Values, so it takes no bounds, Step or Scale";
        }

        var bad = variable.Values!.Where(value => !IsFinite(value) || (variable.IsInteger && !IsInt(value))).ToList();
        return variable.Values!.Count == 0 ? "has no value to choose from"
            : bad.Count > 0 ? $"has the value {Show(bad[0])}; each must be {(variable.IsInteger ? "a whole number that an int can hold" : "finite")}"
            : null;
    }

    private static string? RangeMistake(VariableMember variable)
    {
        var (min, max, step) = (variable.MinFrom is null ? variable.Min : null, variable.MaxFrom is null ? variable.Max : null, variable.Step);
        return SourceMistake(variable, "MinFrom", variable.MinFrom) ?? SourceMistake(variable, "MaxFrom", variable.MaxFrom) ?? (
            (min is null && variable.MinFrom is null) || (max is null && variable.MaxFrom is null) ? "needs both bounds, as in [Variable(0, 10)], or Values, or MinFrom and MaxFrom"
            : !IsFinite((max ?? 0) - (min ?? 0)) ? "has a bound or a range that is not finite"
            : min > max ? $"has the lower bound {Show(min.Value)} above the upper bound {Show(max.Value)}"
            : variable.IsInteger && !(IsInt(min ?? 0) && IsInt(max ?? 0) && IsInt(step)) ? "is an int, so its bounds and Step must be whole numbers that an int can hold"
            : variable.Attribute.Named("Step") is not null && !(IsFinite(step) && step > 0) ? $"has the Step {Show(step)}; it must be finite and above 0"
            : min < max && step > (max - min) * (1 + 1e-9) ? $"has the Step {Show(step)}, which is more than its whole range"
            : variable.Attribute.Value<int>("Scale") is < 0 or > 1 ? "has a Scale that is neither Linear nor Log"
            : variable.IsLog && min <= 0 ? $"is on a log scale, so its lower bound must be above 0, not {Show(min.Value)}"
            : null);
    }

    private static string? SourceMistake(VariableMember variable, string setting, ISymbol? source)
    {
        if (variable.Attribute.Text(setting) is not { } name)
        {
            return null;
        }

        var type = source?.ValueType();
        var element = variable.IsArray && type is IArrayTypeSymbol { IsSZArray: true } array ? array.ElementType : type;
        return source is null ? $"takes {setting} from '{name}', but the class has no such field or property"
            : element?.SpecialType is SpecialType.System_Double or SpecialType.System_Int32 ? null
            : $"takes {setting} from '{name}', which must be a double or an int{(variable.IsArray ? ", or an array of them" : "")}";
    }

    private static ISymbol? FindBound(ProblemClass problem, string? name) => name is null
        ? null
        : problem.Type.WithBases().SelectMany(type => type.GetMembers(name))
            .FirstOrDefault(member => (member is IFieldSymbol || member.Getter() is { Parameters.IsEmpty: true, IsGenericMethod: false }) && (!member.IsStatic || member.IsVisibleIn(problem) || member is IFieldSymbol { IsConst: true }))
            ?? problem.Type.InstanceConstructors.SelectMany(constructor => constructor.Parameters)
                .FirstOrDefault(parameter => parameter.Name == name && parameter.IsPrimaryConstructorParameter());

    private static bool IsInt(double value) => value == Math.Floor(value) && value is >= int.MinValue and <= int.MaxValue;
}
