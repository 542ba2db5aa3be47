using System.Composition;
using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace DslOpt.CodeFixes;

/// <summary>Fixes OPT004 where the bounds are in the wrong order.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class SwapBoundsFix() : TextFix("OPT004", "Swap the bounds")
{
    private protected override IEnumerable<TextChange> Fix(SyntaxNode node, Diagnostic diagnostic, SemanticModel model)
    {
        if ((node as AttributeSyntax)?.ArgumentList?.Arguments.Where(argument => argument.NameEquals is null)
            .ToList() is not [var first, var second])
        {
            return [];
        }

        var (min, max) = first.NameColon?.Name.Identifier.Text == "max"
            ? (second.Expression, first.Expression)
            : (first.Expression, second.Expression);
        return ValueOf(min) > ValueOf(max) ? [new(min.Span, max.ToString()), new(max.Span, min.ToString())] : [];

        double? ValueOf(ExpressionSyntax bound) =>
            model.GetConstantValue(bound).Value is IConvertible value and not (string or char)
                ? value.ToDouble(CultureInfo.InvariantCulture)
                : null;
    }
}
