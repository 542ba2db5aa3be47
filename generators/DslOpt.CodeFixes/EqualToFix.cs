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
        if (node is not BinaryExpressionSyntax equality || member is null || type is null || !IsOnlyResult(equality, member))
        {
            return [];
        }

        if (model.GetDeclaredSymbol(member) is not { } symbol || IsNeededAsBool(symbol, model) || ConstraintOf(symbol) is not { } attribute)
        {
            return [];
        }

        var (target, body) = Rewrite(equality, model);
        var setting = attribute.ArgumentList is not { } list
            ? Insert(attribute.Span.End, $"(EqualTo = {target})")
            : Insert(list.OpenParenToken.Span.End, $"EqualTo = {target}{(list.Arguments.Count > 0 ? ", " : "")}");
        return [setting, new(type.Span, "double"), body];
    }

    private static AttributeSyntax? ConstraintOf(ISymbol member)
    {
        var constraint = member.GetAttributes().FirstOrDefault(found => found.AttributeClass?.Name == "ConstraintAttribute");
        return constraint?.ApplicationSyntaxReference?.GetSyntax() as AttributeSyntax;
    }

    /// <summary>A constant side moves into the attribute. Without one, the difference of the sides must be 0.</summary>
    private static (string Target, TextChange Body) Rewrite(BinaryExpressionSyntax equality, SemanticModel model)
    {
        var (left, right) = (equality.Left, equality.Right);
        if (IsUsableInAttribute(right, model))
        {
            return (right.ToString(), new(TextSpan.FromBounds(left.Span.End, right.Span.End), ""));
        }

        if (IsUsableInAttribute(left, model))
        {
            return (left.ToString(), new(TextSpan.FromBounds(left.SpanStart, right.SpanStart), ""));
        }

        var isSum = right.Kind() is SyntaxKind.AddExpression or SyntaxKind.SubtractExpression;
        return ("0", new(TextSpan.FromBounds(equality.OperatorToken.SpanStart, right.Span.End), isSum ? $"- ({right})" : $"- {right}"));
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

    private static bool IsNeededAsBool(ISymbol member, SemanticModel model)
    {
        var isInInterface = member.ContainingType.AllInterfaces.Any(contract => !contract.GetMembers(member.Name).IsEmpty);
        return member.IsVirtual || member.IsOverride || isInInterface || IsUsed(member, model.Compilation);
    }

    private static bool IsUsed(ISymbol member, Compilation compilation) => compilation.SyntaxTrees
        .Where(tree => !tree.FilePath.EndsWith(".g.cs", StringComparison.Ordinal))
        .SelectMany(tree => tree.GetRoot().DescendantNodes().OfType<IdentifierNameSyntax>())
        .Where(name => name.Identifier.ValueText == member.Name)
        .Select(name => compilation.GetSemanticModel(name.SyntaxTree).GetSymbolInfo(name).Symbol?.OriginalDefinition)
        .Contains(member, SymbolEqualityComparer.Default);
}
