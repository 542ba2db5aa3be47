using System.Collections.Immutable;
using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;

namespace DslOpt.Generators.Diagnostics;

/// <summary>Reports the mistakes that stop a class from being generated, and attributes that no problem uses.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class DeclarationAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
    [
        Rules.NotPartial, Rules.Incomplete, Rules.UnfitMember, Rules.BadRange,
        Rules.StrayAttribute, Rules.BadLimits, Rules.BadUncertainty,
    ];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            var code = new ModelCode(start.Compilation);
            start.RegisterSymbolAction(symbol => Analyze(symbol, code), SymbolKind.NamedType);
        });
    }

    private static INamedTypeSymbol? FirstProblemIn(INamedTypeSymbol type) =>
        Attributes.Find(type, Attributes.Problem) is not null
            ? type
            : type.GetTypeMembers().Select(FirstProblemIn).FirstOrDefault(problem => problem is not null);

    private static void Analyze(SymbolAnalysisContext context, ModelCode code)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (FirstProblemIn(type) is { } problem)
        {
            // Each type reports its own missing keyword, as an editor offers no fix for what another type's analysis found.
            var isProblem = problem.Is(type);
            foreach (var mistake in ProblemReader.Read(problem, context.Compilation, context.CancellationToken).Mistakes
                .Where(mistake => mistake.Id == Rules.NotPartial.Id ? mistake.Location == type.Locations[0] : isProblem))
            {
                context.ReportDiagnostic(mistake);
            }

            if (isProblem)
            {
                return;
            }
        }

        foreach (var member in type.GetMembers())
        {
            // An abstract public class may be the base of a problem in another assembly, which cannot see private members.
            var mayServeElsewhere = type is { TypeKind: TypeKind.Class, IsAbstract: true, DeclaredAccessibility: Accessibility.Public }
                && member.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal;
            if (!mayServeElsewhere && Attributes.RolesOf(member).FirstOrDefault() is { } role && !code.IsProblemOrBase(type))
            {
                var message = $"[{Attributes.ShortName(role)}] on '{member.Name}' has no effect, "
                    + $"because '{type.Name}' is neither a [Problem], "
                    + "nor a base class of one, nor held by a member with [Part]";
                var holders = code.HoldersOf(type).Select(holder => holder.Locations[0]);
                context.ReportDiagnostic(Diagnostic.Create(Rules.StrayAttribute, Attributes.LocationOf(role, member), holders, message));
            }
        }
    }
}
