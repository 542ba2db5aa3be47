using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DslOpt.Generators.Diagnostics;

/// <summary>The diagnostics of one class, and how messages quote and point at its code.</summary>
internal sealed class Findings(ProblemClass problem)
{
    private const int QuoteLength = 60;

    public List<Diagnostic> All { get; } = [];

    /// <summary>The code on one line, cut short if it is long.</summary>
    public static string Quote(SyntaxNode syntax)
    {
        var text = syntax.SyntaxTree.GetText().ToString(new(syntax.SpanStart, Math.Min(syntax.Span.Length, 8 * QuoteLength)));
        text = string.Join(" ", text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));
        return $"'{(text.Length > QuoteLength ? text.Substring(0, QuoteLength) + "…" : text)}'";
    }

    /// <summary>As in "a, b and c".</summary>
    public static string List(IReadOnlyList<string> items) =>
        items.Count == 1 ? items[0] : $"{string.Join(", ", items.Take(items.Count - 1))} and {items[items.Count - 1]}";

    /// <summary>The expression that a member returns or, if it has several, its name.</summary>
    public Location ExpressionOf(ISymbol member) => member.Getter().BodySyntax(problem.Compilation) switch
    {
        ArrowExpressionClauseSyntax arrow => arrow.Expression.GetLocation(),
        BlockSyntax block
            when block.DescendantNodes(node => node is not (ExpressionSyntax or LocalFunctionStatementSyntax))
                .OfType<ReturnStatementSyntax>().ToList() is [{ Expression: { } only }] => only.GetLocation(),
        _ => member.Locations[0],
    };

    public void Add(DiagnosticDescriptor rule, Location location, string message, IEnumerable<Location>? others = null) =>
        All.Add(Diagnostic.Create(
            rule, problem.IsHere(location) ? location : problem.Type.Locations[0], others?.Where(problem.IsHere), message));
}
