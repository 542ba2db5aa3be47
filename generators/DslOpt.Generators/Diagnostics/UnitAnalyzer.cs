using System.Collections.Immutable;
using System.Globalization;
using DslOpt.Generators.Declarations;
using DslOpt.Generators.Units;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace DslOpt.Generators.Diagnostics;

/// <summary>OPT111: quantities whose units do not agree.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class UnitAnalyzer : DiagnosticAnalyzer
{
    /// <summary>The diagnostic's property from which the code fix takes its number.</summary>
    private const string FactorKey = "factor";

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Rules.MixedUnits];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            var code = new ModelCode(start.Compilation);
            start.RegisterOperationBlockAction(block => AnalyzeBody(block, code));
            start.RegisterSymbolAction(AnalyzeLimits, SymbolKind.Property, SymbolKind.Field, SymbolKind.Method);
        });
    }

    private static void AnalyzeBody(OperationBlockAnalysisContext context, ModelCode code)
    {
        var owner = context.OwningSymbol;
        foreach (var body in context.OperationBlocks.Where(block =>
            block.Kind != OperationKind.Attribute && block.SemanticModel is not null))
        {
            var hasUnits = owner.ContainingType?.GetMembers().Any(member => DeclaredUnits.TextOf(member) is not null) == true;
            if (!hasUnits && !code.Contains(owner, body.SemanticModel!, context.CancellationToken))
            {
                return;
            }

            var flow = new UnitFlow(new(context.Compilation, new Bodies(body.SemanticModel!, context.CancellationToken)), owner);
            flow.Run(body, []);
            foreach (var mismatch in flow.Mismatches.GroupBy(found => found.At.Syntax).Select(same => same.First()))
            {
                var factor = mismatch.Factor?.ToString("R", CultureInfo.InvariantCulture);
                var properties = ImmutableDictionary<string, string?>.Empty.Add(FactorKey, factor);
                context.ReportDiagnostic(
                    Diagnostic.Create(Rules.MixedUnits, mismatch.At.Syntax.GetLocation(), properties, mismatch.Message));
            }
        }
    }

    /// <summary>A member that gives bounds or limits must have the unit of the one that takes them.</summary>
    private static void AnalyzeLimits(SymbolAnalysisContext context)
    {
        var member = context.Symbol;
        foreach (var role in Attributes.RolesOf(member))
        {
            foreach (var setting in role.NamedArguments.Select(argument => argument.Key)
                .Where(key => key.EndsWith("From", StringComparison.Ordinal)))
            {
                var source = member.ContainingType.WithBases().SelectMany(type => type.GetMembers(role.Text(setting) ?? ""))
                    .FirstOrDefault();
                if (source is not null && DeclaredUnits.Of(source) is { } given && DeclaredUnits.Of(member) is { } own
                    && !given.Agrees(own))
                {
                    var factor = given.FactorsTo(own) is [var only]
                        ? $". The factor from {given} to {own} is {Intervals.Figures.Near(only)}"
                        : "";
                    var message = $"'{member.Name}' is in {own}, but its {setting}, '{source.Name}', is in {given}{factor}";
                    context.ReportDiagnostic(Diagnostic.Create(Rules.MixedUnits, Attributes.LocationOf(role, member), message));
                }
            }
        }
    }
}
