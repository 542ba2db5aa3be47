using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace DslOpt.CodeFixes;

/// <summary>Fixes OPT005.</summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class MarkProblemFix() : TextFix("OPT005", "Mark the class as a [Problem]")
{
    private protected override IEnumerable<TextChange> Fix(SyntaxNode node, Diagnostic diagnostic, SemanticModel model)
    {
        var types = node.Ancestors().OfType<TypeDeclarationSyntax>().ToList();
        if (types.Count == 0
            || model.GetDeclaredSymbol(types[0]) is not { TypeKind: TypeKind.Class, IsStatic: false, IsFileLocal: false } symbol)
        {
            return [];
        }

        // Every part of a class would ask for the attribute, so the first in this file gets it.
        var type = (TypeDeclarationSyntax)symbol.DeclaringSyntaxReferences.First(part => part.SyntaxTree == node.SyntaxTree).GetSyntax();
        var text = node.SyntaxTree.GetText();
        var line = text.Lines.GetLineFromPosition(type.SpanStart);
        var indent = text.ToString(TextSpan.FromBounds(line.Start, type.SpanStart));
        var separator = string.IsNullOrWhiteSpace(indent) && line.EndIncludingLineBreak > line.End
            ? text.ToString(TextSpan.FromBounds(line.End, line.EndIncludingLineBreak)) + indent
            : " ";
        var name = model.LookupNamespacesAndTypes(type.SpanStart, name: "ProblemAttribute").IsEmpty ? "DslOpt.Problem" : "Problem";
        return [Insert(type.SpanStart, $"[{name}]{separator}"), .. MakePartialFix.MakePartial(types)];
    }
}
