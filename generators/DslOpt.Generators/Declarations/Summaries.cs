using System.Net;
using System.Text.RegularExpressions;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace DslOpt.Generators.Declarations;

/// <summary>
/// A member's XML summary as one line of text. Read from the trivia, as the compiler parses it only when it writes a doc file.
/// </summary>
internal static class Summaries
{
    private static readonly Regex Summary = new("<summary>(.*?)</summary>", RegexOptions.Singleline);
    private static readonly Regex Reference = new("<\\w+ \\w+=\"([^\"]*)\"\\s*/>");
    private static readonly Regex Tag = new("</?\\w[^<>]*>");
    private static readonly Regex Space = new("\\s+");

    public static string? Of(ISymbol symbol) => symbol.WithOverridden()
        .SelectMany(member => member.DeclaringSyntaxReferences)
        .Select(reference => reference.GetSyntax())
        .Select(syntax => Read(syntax is VariableDeclaratorSyntax ? syntax.Parent!.Parent! : syntax))
        .FirstOrDefault(text => !string.IsNullOrEmpty(text));

    private static string? Read(SyntaxNode declaration)
    {
        var lines = declaration.GetLeadingTrivia().ToFullString().Split('\n').Select(line => line.Trim())
            .Where(line => line.StartsWith("///", StringComparison.Ordinal));
        var summary = Summary.Match(string.Join(" ", lines.Select(line => line.Substring(3))));
        return summary.Success
            ? Space.Replace(WebUtility.HtmlDecode(Tag.Replace(Reference.Replace(summary.Groups[1].Value, "$1"), "")), " ").Trim()
            : null;
    }
}
