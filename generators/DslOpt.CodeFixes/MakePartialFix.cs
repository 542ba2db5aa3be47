using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace DslOpt.CodeFixes;

/// <summary>Fixes OPT001.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class MakePartialFix() : TextFix("OPT001", "Make it partial")
{
    /// <summary>The keyword must stand directly before <c>class</c> or <c>record</c>.</summary>
    internal static IEnumerable<TextChange> MakePartial(IEnumerable<TypeDeclarationSyntax> types) =>
        types.Where(type => !type.Modifiers.Any(SyntaxKind.PartialKeyword)).Select(type => Insert(type.Keyword.SpanStart, "partial "));

    private protected override IEnumerable<TextChange> Fix(SyntaxNode node, Diagnostic diagnostic, SemanticModel model) =>
        node is TypeDeclarationSyntax declaration && model.GetDeclaredSymbol(declaration) is { IsFileLocal: false } type
            ? MakePartial(type.DeclaringSyntaxReferences.Where(part => part.SyntaxTree == node.SyntaxTree).Select(part => part.GetSyntax())
                .OfType<TypeDeclarationSyntax>())
            : [];
}
