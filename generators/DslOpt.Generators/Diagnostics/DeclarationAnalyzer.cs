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
        [Rules.NotPartial, Rules.Incomplete, Rules.UnfitMember, Rules.BadRange, Rules.StrayAttribute, Rules.BadLimits];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.Analyze | GeneratedCodeAnalysisFlags.ReportDiagnostics);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            var bases = new Lazy<HashSet<ISymbol>>(() => BasesOfProblems(start.Compilation.Assembly.GlobalNamespace));
            start.RegisterSymbolAction(symbol => Analyze(symbol, bases), SymbolKind.NamedType);
        });
    }

    private static void Analyze(SymbolAnalysisContext context, Lazy<HashSet<ISymbol>> bases)
    {
        var type = (INamedTypeSymbol)context.Symbol;
        if (Attributes.Find(type, Attributes.Problem) is not null)
        {
            foreach (var mistake in ProblemReader.Read(type, context.Compilation, context.CancellationToken).Mistakes)
            {
                context.ReportDiagnostic(mistake);
            }

            return;
        }

        foreach (var member in type.GetMembers())
        {
            // An abstract public class may be the base of a problem in another assembly, which cannot see private members.
            var mayServeElsewhere = type is { TypeKind: TypeKind.Class, IsAbstract: true, DeclaredAccessibility: Accessibility.Public }
                && member.DeclaredAccessibility is Accessibility.Public or Accessibility.Protected or Accessibility.ProtectedOrInternal;
            if (!mayServeElsewhere && Attributes.RolesOf(member).FirstOrDefault() is { } role && !bases.Value.Contains(type))
            {
                var message = $"[{Attributes.ShortName(role)}] on '{member.Name}' has no effect, because '{type.Name}' is neither a [Problem] nor a base class of one";
                context.ReportDiagnostic(Diagnostic.Create(Rules.StrayAttribute, Attributes.LocationOf(role, member), message));
            }
        }
    }

    private static HashSet<ISymbol> BasesOfProblems(INamespaceSymbol root)
    {
        var bases = new HashSet<ISymbol>(SymbolEqualityComparer.Default);
        for (var pending = new Stack<INamespaceOrTypeSymbol>([root]); pending.Count > 0;)
        {
            var container = pending.Pop();
            foreach (var child in container is INamespaceSymbol space ? space.GetMembers() : (IEnumerable<INamespaceOrTypeSymbol>)container.GetTypeMembers())
            {
                pending.Push(child);
            }

            if (container is INamedTypeSymbol type && Attributes.Find(type, Attributes.Problem) is not null)
            {
                bases.UnionWith(type.WithBases().Select(ancestor => ancestor.OriginalDefinition));
            }
        }

        return bases;
    }
}
