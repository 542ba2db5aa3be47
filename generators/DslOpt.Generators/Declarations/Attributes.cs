using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Declarations;

/// <summary>Finds and reads the language's attributes. Half-typed arguments read as absent.</summary>
internal static class Attributes
{
    public const string Problem = "ProblemAttribute";
    public const string Variable = "VariableAttribute";
    public const string Objective = "ObjectiveAttribute";
    public const string Residuals = "ResidualsAttribute";
    public const string Constraint = "ConstraintAttribute";
    public const string Simulation = "SimulationAttribute";
    public const string Part = "PartAttribute";
    public const string Tolerance = "ToleranceAttribute";
    public const string Scatter = "ScatterAttribute";
    public const string Measured = "MeasuredAttribute";

    public static AttributeData? Find(ISymbol symbol, string name) =>
        symbol.GetAttributes().FirstOrDefault(attribute => NameOf(attribute) == name);

    /// <summary>The attribute on the member, or on the nearest one that it overrides.</summary>
    public static AttributeData? Inherited(ISymbol? member, string name) =>
        member?.WithOverridden().Select(version => Find(version, name)).FirstOrDefault(found => found is not null);

    public static IEnumerable<AttributeData> RolesOf(ISymbol member) =>
        member.GetAttributes().Where(mark =>
            NameOf(mark) is Variable or Objective or Residuals or Constraint or Simulation or Part or Tolerance or Scatter or Measured);

    /// <summary>
    /// Whether the runtime sets the member: a variable, a measured value, or a parameter that has a tolerance or scatter.
    /// </summary>
    public static bool IsSetByRuntime(ISymbol member) =>
        member.WithOverridden().SelectMany(RolesOf).Any(role => NameOf(role) is Variable or Tolerance or Scatter or Measured);

    public static bool HasRoles(INamedTypeSymbol type) =>
        type.WithBases().SelectMany(ancestor => ancestor.GetMembers()).Any(member => RolesOf(member).Any());

    public static string? NameOf(AttributeData attribute) =>
        attribute.AttributeClass is { ContainingNamespace: { Name: "DslOpt", ContainingNamespace.IsGlobalNamespace: true } } type
            ? type.Name
            : null;

    public static string ShortName(AttributeData attribute) => NameOf(attribute)!.Replace("Attribute", "");

    public static Location LocationOf(AttributeData attribute, ISymbol fallback) =>
        attribute.ApplicationSyntaxReference is { } syntax ? Location.Create(syntax.SyntaxTree, syntax.Span) : fallback.Locations[0];

    public static TypedConstant? Named(this AttributeData attribute, string name)
    {
        foreach (var argument in attribute.NamedArguments)
        {
            if (argument.Key == name && argument.Value.Kind != TypedConstantKind.Error)
            {
                return argument.Value;
            }
        }

        return null;
    }

    public static T? Value<T>(this AttributeData attribute, string name)
        where T : struct => attribute.Named(name) is { Kind: not TypedConstantKind.Array, Value: T value } ? value : null;

    public static string? Text(this AttributeData attribute, string name) =>
        attribute.Named(name) is { Kind: not TypedConstantKind.Array, Value: string text } ? text : null;

    public static T? Positional<T>(this AttributeData attribute, int position)
        where T : struct =>
        position < attribute.ConstructorArguments.Length
            && attribute.ConstructorArguments[position] is { Kind: not TypedConstantKind.Array, Value: T value } ? value : null;
}
