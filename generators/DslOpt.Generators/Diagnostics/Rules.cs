using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Diagnostics;

/// <summary>Each rule is spelled out in full, because release tracking reads these calls.</summary>
internal static class Rules
{
    private const string Category = "DslOpt";

    /// <summary>The manual's page, at this path both in the repository and in the package.</summary>
    private const string Help = "docs/diagnostics.md#";

    public static readonly DiagnosticDescriptor NotPartial = new(
        "OPT001",
        "A problem class must be partial",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt001");

    public static readonly DiagnosticDescriptor Incomplete = new(
        "OPT002",
        "A problem needs a variable and something to solve for",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt002");

    public static readonly DiagnosticDescriptor UnfitMember = new(
        "OPT003",
        "A member cannot play its role",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt003");

    public static readonly DiagnosticDescriptor BadRange = new(
        "OPT004",
        "A variable's range is not valid",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt004");

    public static readonly DiagnosticDescriptor StrayAttribute = new(
        "OPT005",
        "An attribute is outside any problem",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt005");

    public static readonly DiagnosticDescriptor BadLimits = new(
        "OPT006",
        "A constraint's limits are not valid",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt006");

    public static readonly DiagnosticDescriptor BadUncertainty = new(
        "OPT007",
        "A tolerance or a scatter is not valid",
        "{0}",
        Category,
        DiagnosticSeverity.Error,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt007");

    public static readonly DiagnosticDescriptor IntegerDivision = new(
        "OPT101",
        "Integer division in a real formula",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt101");

    public static readonly DiagnosticDescriptor UnusedVariable = new(
        "OPT102",
        "Nothing reads a variable",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt102");

    public static readonly DiagnosticDescriptor IndependentOutput = new(
        "OPT103",
        "An objective or constraint depends on no variable",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt103");

    public static readonly DiagnosticDescriptor NeverHolds = new(
        "OPT104",
        "Constraints cannot hold within the bounds",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt104");

    public static readonly DiagnosticDescriptor AlwaysHolds = new(
        "OPT105",
        "A constraint always holds within the bounds",
        "{0}",
        Category,
        DiagnosticSeverity.Info,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt105");

    public static readonly DiagnosticDescriptor OutOfDomain = new(
        "OPT106",
        "A formula is undefined somewhere within the bounds",
        "{0}",
        Category,
        DiagnosticSeverity.Info,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt106");

    public static readonly DiagnosticDescriptor RealEquality = new(
        "OPT107",
        "A constraint compares reals with ==",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt107");

    public static readonly DiagnosticDescriptor Unrepeatable = new(
        "OPT108",
        "An objective or constraint may not repeat its value",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt108");

    public static readonly DiagnosticDescriptor CaretAsPower = new(
        "OPT109", "^ is not a power", "{0}", Category, DiagnosticSeverity.Warning, isEnabledByDefault: true, helpLinkUri: Help + "opt109");

    public static readonly DiagnosticDescriptor DegreesAsRadians = new(
        "OPT110",
        "Degrees are used as radians",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt110");

    public static readonly DiagnosticDescriptor MixedUnits = new(
        "OPT111",
        "Units do not agree",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt111");

    public static readonly DiagnosticDescriptor StaleState = new(
        "OPT112",
        "A value is left over from an earlier design",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt112");

    public static readonly DiagnosticDescriptor IntWraps = new(
        "OPT113",
        "Int arithmetic can wrap round within the bounds",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt113");

    public static readonly DiagnosticDescriptor ReadsOriginal = new(
        "OPT114",
        "A variable is read from the caller's instance",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt114");

    public static readonly DiagnosticDescriptor NoRoom = new(
        "OPT117",
        "Limits leave no room between them",
        "{0}",
        Category,
        DiagnosticSeverity.Warning,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt117");

    public static readonly DiagnosticDescriptor GeneralPath = new(
        "OPT201",
        "A member takes the general path",
        "{0}",
        Category,
        DiagnosticSeverity.Info,
        isEnabledByDefault: true,
        helpLinkUri: Help + "opt201");
}
