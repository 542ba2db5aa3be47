using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;
using Microsoft.CodeAnalysis.Text;

namespace DslOpt.CodeFixes;

/// <summary>
/// A fix made of small edits to the text. They leave the user's layout and comments alone, and Fix All is their union,
/// even where one mistake lies inside another.
/// </summary>
public abstract class TextFix(string id, string title) : CodeFixProvider
{
    public sealed override ImmutableArray<string> FixableDiagnosticIds { get; } = [id];

    public sealed override FixAllProvider GetFixAllProvider() =>
        FixAllProvider.Create(async (context, document, diagnostics) =>
            await ApplyAsync(document, diagnostics, context.CancellationToken).ConfigureAwait(false));

    public sealed override async Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        foreach (var diagnostic in context.Diagnostics)
        {
            if ((await ChangesAsync(context.Document, [diagnostic], context.CancellationToken).ConfigureAwait(false)).Count > 0)
            {
                context.RegisterCodeFix(
                    CodeAction.Create(title, token => ApplyAsync(context.Document, [diagnostic], token), equivalenceKey: id), diagnostic);
            }
        }
    }

    private protected static TextChange Insert(int position, string text) => new(new TextSpan(position, 0), text);

    /// <summary>The edits for a diagnostic at <paramref name="node"/>; none if there is no safe fix.</summary>
    private protected abstract IEnumerable<TextChange> Fix(SyntaxNode node, Diagnostic diagnostic, SemanticModel model);

    private async Task<List<TextChange>> ChangesAsync(
        Document document, ImmutableArray<Diagnostic> diagnostics, CancellationToken cancellationToken)
    {
        var model = (await document.GetSemanticModelAsync(cancellationToken).ConfigureAwait(false))!;
        var root = await model.SyntaxTree.GetRootAsync(cancellationToken).ConfigureAwait(false);
        var changes = diagnostics.SelectMany(diagnostic =>
            Fix(root.FindNode(diagnostic.Location.SourceSpan, getInnermostNodeForTie: true), diagnostic, model));

        // Several diagnostics can ask for one edit, but two calls that end at one place need a bracket each.
        return [.. changes.GroupBy(change => change).SelectMany(same => same.Key.NewText == ")" ? same : same.Take(1))
            .OrderBy(change => change.Span)];
    }

    private async Task<Document> ApplyAsync(Document document, ImmutableArray<Diagnostic> diagnostics, CancellationToken cancellationToken)
    {
        var text = await document.GetTextAsync(cancellationToken).ConfigureAwait(false);
        return document.WithText(text.WithChanges(await ChangesAsync(document, diagnostics, cancellationToken).ConfigureAwait(false)));
    }
}
