using System.Collections.Concurrent;
using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Units;

/// <summary>The units that attributes give to members and parameters.</summary>
internal static class DeclaredUnits
{
    public const string Attribute = "UnitAttribute";

    private static readonly ConcurrentDictionary<string, Unit?> Parsed = new();

    /// <summary>The unit or label as it was typed, or null.</summary>
    public static string? TextOf(ISymbol member)
    {
        foreach (var attribute in member.WithOverridden().Concat(PositionalParameterOf(member))
            .SelectMany(version => version.GetAttributes()))
        {
            var text = Attributes.NameOf(attribute) switch
            {
                null => null,
                Attribute =>
                    attribute.ConstructorArguments is [{ Kind: TypedConstantKind.Primitive, Value: string symbol }] ? symbol : null,
                _ => attribute.Text("Unit"),
            };
            if (text is not null)
            {
                return text;
            }
        }

        return null;
    }

    public static Unit? Of(ISymbol member) => TextOf(member) is { } text ? Parsed.GetOrAdd(text, UnitParser.Parse) : null;

    /// <summary>An attribute in a record's header goes to the constructor's parameter, but is meant for the property too.</summary>
    private static IEnumerable<ISymbol> PositionalParameterOf(ISymbol member) => member is IPropertySymbol { ContainingType.IsRecord: true }
        ? member.ContainingType.InstanceConstructors.SelectMany(constructor => constructor.Parameters)
            .Where(parameter => parameter.Name == member.Name)
        : [];
}
