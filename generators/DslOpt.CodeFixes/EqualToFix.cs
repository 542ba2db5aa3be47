using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace DslOpt.CodeFixes;

/// <summary>Fixes OPT107 where the comparison is the whole constraint and nothing else needs the member to stay a bool.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class EqualToFix() : TextFix("OPT107", "Return the number and require it with EqualTo")
{
    private protected override IEnumerable<TextChange> Fix(SyntaxNode node, Diagnostic diagnostic, SemanticModel model)
    {
        var member = node.FirstAncestorOrSelf<MemberDeclarationSyntax>();
        var type = (member as PropertyDeclarationSyntax)?.Type ?? (member as MethodDeclarationSyntax)?.ReturnType;
        if (node is not BinaryExpressionSyntax equality || type is null || !IsOnlyResult(equality, member!)
            || model.GetDeclaredSymbol(member!) is not { } symbol || IsNeededAsBool(symbol, model)
            || symbol.GetAttributes()
                .FirstOrDefault(found => found.AttributeClass?.Name == "ConstraintAttribute")?.ApplicationSyntaxReference?.GetSyntax()
                    is not AttributeSyntax attribute)
        {
            return [];
        }

        var (left, right) = (equality.Left, equality.Right);
        var (target, body) =
            IsUsableInAttribute(right, model) ? (right.ToString(), new TextChange(TextSpan.FromBounds(left.Span.End, right.Span.End), ""))
            : IsUsableInAttribute(left, model) ? (left.ToString(), new TextChange(TextSpan.FromBounds(left.SpanStart, right.SpanStart), ""))
            : ("0", new TextChange(
                TextSpan.FromBounds(equality.OperatorToken.SpanStart, right.Span.End),
                right.Kind() is SyntaxKind.AddExpression or SyntaxKind.SubtractExpression ? $"- ({right})" : $"- {right}"));
        var setting = attribute.ArgumentList is not { } list
            ? Insert(attribute.Span.End, $"(EqualTo = {target})")
            : Insert(list.OpenParenToken.Span.End, $"EqualTo = {target}{(list.Arguments.Count > 0 ? ", " : "")}");
        return [setting, new(type.Span, "double"), body];
    }

    private static bool IsOnlyResult(SyntaxNode equality, MemberDeclarationSyntax member)
    {
        var holder = equality.Ancestors().First(ancestor => ancestor is not ParenthesizedExpressionSyntax);
        return holder is ArrowExpressionClauseSyntax
            || (holder is ReturnStatementSyntax && member.DescendantNodes().OfType<ReturnStatementSyntax>().Count() == 1);
    }

    private static bool IsUsableInAttribute(ExpressionSyntax side, SemanticModel model) =>
        model.GetConstantValue(side).HasValue
            && !side.DescendantNodesAndSelf().OfType<IdentifierNameSyntax>().Any(name => model.GetSymbolInfo(name).Symbol is ILocalSymbol);

    private static bool IsNeededAsBool(ISymbol member, SemanticModel model) => member.IsVirtual || member.IsOverride
        || member.ContainingType.AllInterfaces.Any(contract => !contract.GetMembers(member.Name).IsEmpty)
        || model.Compilation.SyntaxTrees.Where(tree => !tree.FilePath.EndsWith(".g.cs", StringComparison.Ordinal))
            .SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<IdentifierNameSyntax>())
            .Any(name =>
                name.Identifier.ValueText == member.Name && SymbolEqualityComparer.Default.Equals(
                    model.Compilation.GetSemanticModel(name.SyntaxTree).GetSymbolInfo(name).Symbol?.OriginalDefinition, member));
}
