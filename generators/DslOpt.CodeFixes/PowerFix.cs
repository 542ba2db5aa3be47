using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace DslOpt.CodeFixes;

/// <summary>Fixes OPT109. The analyzer says which operands the writer meant, as they are not those that C# takes.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class PowerFix() : TextFix("OPT109", "Use Math.Pow")
{
    private protected override IEnumerable<TextChange> Fix(SyntaxNode node, Diagnostic diagnostic, SemanticModel model)
    {
        if (diagnostic.AdditionalLocations is not [{ SourceSpan: var basis }, { SourceSpan: var exponent }])
        {
            return [];
        }

        // In a ^ b ^ c, which reads as a ^ (b ^ c), the first call ends where the last does.
        var end = exponent.End;
        for (var link = node; link.Parent is BinaryExpressionSyntax next && next.IsKind(SyntaxKind.ExclusiveOrExpression)
            && next.Left == link && link.Span.End == end; link = next)
        {
            end = next.Right.DescendantNodesAndSelf().First(operand => operand is not BinaryExpressionSyntax).Span.End;
        }

        var math = model.Compilation.GetTypeByMetadataName("System.Math")?.ToMinimalDisplayString(model, basis.Start) ?? "Math";
        return
        [
            Insert(basis.Start, $"{diagnostic.Properties["Cast"]}{math}.Pow("),
            new(TextSpan.FromBounds(basis.End, exponent.Start), ", "),
            Insert(end, ")"),
        ];
    }
}
