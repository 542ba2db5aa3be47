using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace DslOpt.CodeFixes;

/// <summary>Fixes OPT101.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class RealDivisionFix() : TextFix("OPT101", "Divide as real numbers")
{
    private protected override IEnumerable<TextChange> Fix(SyntaxNode node, Diagnostic diagnostic, SemanticModel model)
    {
        if (node is not BinaryExpressionSyntax division)
        {
            return [];
        }

        var target = division.AncestorsAndSelf().OfType<ExpressionSyntax>()
            .Select(outer => model.GetTypeInfo(outer).ConvertedType?.SpecialType)
            .FirstOrDefault(type => type is SpecialType.System_Double or SpecialType.System_Single or SpecialType.System_Decimal);
        var (type, suffix) = target switch
        {
            SpecialType.System_Single => ("float", "f"),
            SpecialType.System_Decimal => ("decimal", "m"),
            _ => ("double", ".0"),
        };
        var literal = new[] { division.Left, division.Right }.FirstOrDefault(side =>
            side is LiteralExpressionSyntax { Token.Text: var text } && text.All(digit => char.IsDigit(digit) || digit == '_'));

        // A cast before "a * b / c" would take only a, which also spares the product an overflow.
        return [literal is null ? Insert(division.SpanStart, $"({type})") : Insert(literal.Span.End, suffix)];
    }
}
