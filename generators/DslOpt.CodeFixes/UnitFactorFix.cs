using System.Composition;
using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace DslOpt.CodeFixes;

/// <summary>Fixes OPT111 where the units differ only by a factor.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class UnitFactorFix() : TextFix("OPT111", "Insert the conversion factor")
{
    private protected override IEnumerable<TextChange> Fix(SyntaxNode node, Diagnostic diagnostic, SemanticModel model)
    {
        if (!diagnostic.Properties.TryGetValue("factor", out var text) || text is null
            || model.GetTypeInfo(node).ConvertedType?.SpecialType != SpecialType.System_Double)
        {
            return [];
        }

        // The shorter way to write it is the one that people know: / 25.4, not * 0.03937.
        var factor = double.Parse(text, CultureInfo.InvariantCulture);
        var (times, over) = (Show(factor), Show(1 / factor));
        var (sign, number) = over.Length < times.Length ? ("/", over) : ("*", times);
        var isWhole = number.All(char.IsDigit) && model.GetTypeInfo(node).Type?.SpecialType != SpecialType.System_Double;
        var scaling = $" {sign} {number}{(isWhole ? ".0" : "")}";
        var bindsLoosely = node is ConditionalExpressionSyntax or SwitchExpressionSyntax or AssignmentExpressionSyntax
            || (node is BinaryExpressionSyntax && node.Kind() is not (SyntaxKind.MultiplyExpression or SyntaxKind.DivideExpression));
        return bindsLoosely ? [Insert(node.SpanStart, "("), Insert(node.Span.End, ")" + scaling)] : [Insert(node.Span.End, scaling)];
    }

    private static string Show(double number) => number.ToString("G14", CultureInfo.InvariantCulture);
}
