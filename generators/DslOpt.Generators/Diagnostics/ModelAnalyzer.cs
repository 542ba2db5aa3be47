using System.Collections.Concurrent;
using System.Collections.Immutable;
using System.Globalization;
using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using DslOpt.Generators.State;
using DslOpt.Generators.Usage;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace DslOpt.Generators.Diagnostics;

/// <summary>Reports the mistakes that only a whole problem shows: its variables, bounds and formulas together.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class ModelAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } =
    [
        Rules.UnusedVariable, Rules.IndependentOutput, Rules.NeverHolds, Rules.AlwaysHolds, Rules.OutOfDomain, Rules.Unrepeatable,
        Rules.StaleState, Rules.IntWraps, Rules.ReadsOriginal, Rules.NoRoom, Rules.GeneralPath,
    ];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            var known = new ConcurrentDictionary<INamedTypeSymbol, List<Diagnostic>>(SymbolEqualityComparer.Default);
            start.RegisterSyntaxNodeAction(part => AnalyzePart(part, known), SyntaxKind.ClassDeclaration, SyntaxKind.RecordDeclaration);
        });
    }

    /// <summary>
    /// An editor analyses one file at a time, so each part of a class reports what lies in it. The rest goes with the attribute.
    /// </summary>
    private static void AnalyzePart(SyntaxNodeAnalysisContext context, ConcurrentDictionary<INamedTypeSymbol, List<Diagnostic>> known)
    {
        if (context.ContainingSymbol is not INamedTypeSymbol type || Attributes.Find(type, Attributes.Problem) is not { } attribute)
        {
            return;
        }

        var parts = type.HandWrittenParts(context.CancellationToken).ToList();
        var inherited = type.WithBases().Skip(1).Select(ancestor => ancestor.OriginalDefinition)
            .Where(ancestor => ancestor.IsDeclaredIn(context.Compilation) && Attributes.Find(ancestor, Attributes.Problem) is not null)
            .SelectMany(DiagnosticsOf).Select(Identity);
        var told = new HashSet<(string, Location, string)>(inherited);
        foreach (var diagnostic in DiagnosticsOf(type).Where(diagnostic => told.Add(Identity(diagnostic))))
        {
            if ((PartAt(diagnostic.Location) ?? PartAt(Attributes.LocationOf(attribute, type))) == context.Node)
            {
                context.ReportDiagnostic(diagnostic);
            }
        }

        List<Diagnostic> DiagnosticsOf(INamedTypeSymbol problem) =>
            known.GetOrAdd(problem, _ => Analyze(problem, context.SemanticModel, context.CancellationToken));

        SyntaxNode? PartAt(Location location) =>
            parts.Find(part => part.SyntaxTree == location.SourceTree && part.Span.Contains(location.SourceSpan));
    }

    private static (string, Location, string) Identity(Diagnostic diagnostic) =>
        (diagnostic.Id, diagnostic.Location, diagnostic.GetMessage(CultureInfo.InvariantCulture));

    private static List<Diagnostic> Analyze(INamedTypeSymbol type, SemanticModel model, CancellationToken cancellationToken)
    {
        var problem = ProblemReader.Read(type, model.Compilation, cancellationToken);
        var findings = new Findings(problem);
        if (problem.Mistakes.TrueForAll(mistake => mistake.Id == Rules.NotPartial.Id))
        {
            var bodies = new Bodies(model, cancellationToken);
            var calls = new CallGraph(problem, bodies);
            new DependenceRules(problem, calls, findings).Check();
            new PurityRule(problem, calls, findings).Check();
            var formulas = new ClassFormulas(problem, bodies, new SourceMap());
            GeneralPathRule.Check(problem, calls, findings);
            NoRoomRule.Check(problem, formulas, findings);
            var effects = formulas.IsPure ? null : new EffectWalker(problem, bodies).Walk();
            if (effects is not null)
            {
                new StateRules(problem, effects, findings).Check();
            }

            new RangeRules(problem, formulas, bodies, findings, effects).Check();
        }

        return findings.All;
    }
}
