using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Diagnostics;

internal static class Rules
{
    private const string Category = "DslOpt";

    public static readonly DiagnosticDescriptor NotPartial = new(
        "OPT001", "A problem class must be partial", "{0}", Category, DiagnosticSeverity.Error, isEnabledByDefault: true);

    public static readonly DiagnosticDescriptor Incomplete = new(
        "OPT002", "A problem needs a variable and an objective", "{0}", Category, DiagnosticSeverity.Error, isEnabledByDefault: true);

    public static readonly DiagnosticDescriptor UnfitMember = new(
        "OPT003", "A member cannot play its role", "{0}", Category, DiagnosticSeverity.Error, isEnabledByDefault: true);

    public static readonly DiagnosticDescriptor BadRange = new(
        "OPT004", "A variable's range is not valid", "{0}", Category, DiagnosticSeverity.Error, isEnabledByDefault: true);

    public static readonly DiagnosticDescriptor StrayAttribute = new(
        "OPT005", "An attribute is outside any problem", "{0}", Category, DiagnosticSeverity.Warning, isEnabledByDefault: true);

    public static readonly DiagnosticDescriptor BadLimits = new(
        "OPT006", "A constraint's limits are not valid", "{0}", Category, DiagnosticSeverity.Error, isEnabledByDefault: true);
}
