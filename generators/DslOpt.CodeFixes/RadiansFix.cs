using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Text;

namespace DslOpt.CodeFixes;

/// <summary>Fixes OPT110.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class RadiansFix() : TextFix("OPT110", "Convert to radians")
{
    private protected override IEnumerable<TextChange> Fix(SyntaxNode node, Diagnostic diagnostic, SemanticModel model) =>
        [Insert(node.SpanStart, "double.DegreesToRadians("), Insert(node.Span.End, ")")];
}
