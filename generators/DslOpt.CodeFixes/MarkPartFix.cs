using System.Collections.Immutable;
using System.Composition;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Text;

namespace DslOpt.CodeFixes;

/// <summary>
/// Fixes OPT005 at a member that holds objects of the class, in whichever file that is. The analyzer names those members.
/// </summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class MarkPartFix : CodeFixProvider
{
    public override ImmutableArray<string> FixableDiagnosticIds { get; } = ["OPT005"];

    /// <summary>Which of several holders is the part is the user's choice, so there is no Fix All.</summary>
    public override FixAllProvider? GetFixAllProvider() => null;

    public override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        foreach (var diagnostic in context.Diagnostics)
        {
            foreach (var holder in diagnostic.AdditionalLocations)
            {
                if (context.Document.Project.GetDocument(holder.SourceTree) is { } document)
                {
                    var name = (await document.GetTextAsync(context.CancellationToken).ConfigureAwait(false)).ToString(holder.SourceSpan);
                    var action = CodeAction.Create(
                        $"Mark '{name}' as a [Part]", token => MarkAsync(document, holder, token), $"Part {name}");
                    context.RegisterCodeFix(action, diagnostic);
                }
            }
        }
    }

    private static async Task<Solution> MarkAsync(Document document, Location holder, CancellationToken cancellationToken)
    {
        var model = (await document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false))!;
        var root = await model.SyntaxTree.GetRootAsync(cancellationToken).ConfigureAwait(false);
        var declaration = root.FindNode(holder.SourceSpan).AncestorsAndSelf()
            .First(node => node is MemberDeclarationSyntax or ParameterSyntax);
        var name = model.LookupNamespacesAndTypes(declaration.SpanStart, name: "PartAttribute").IsEmpty ? "DslOpt.Part" : "Part";
        var attribute = declaration is ParameterSyntax ? $"[property: {name}] " : $"[{name}] ";
        var text = await document.GetTextAsync(cancellationToken).ConfigureAwait(false);
        return document.WithText(text.WithChanges(new TextChange(new(declaration.SpanStart, 0), attribute))).Project.Solution;
    }
}
