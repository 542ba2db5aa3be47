using System.Collections.Immutable;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;

namespace DslOpt.Generators.Diagnostics;

/// <summary>
/// OPT109: <c>^</c> written for a power. It goes by syntax, because with a double on either side the expression does not bind.
/// </summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class CaretAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Rules.CaretAsPower];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            var code = new ModelCode(start.Compilation);
            start.RegisterSyntaxNodeAction(node => Analyze(node, code), SyntaxKind.ExclusiveOrExpression);
        });
    }

    private static void Analyze(SyntaxNodeAnalysisContext context, ModelCode code)
    {
        var caret = (BinaryExpressionSyntax)context.Node;
        var (basis, exponent) = (BaseOf(caret), ExponentOf(caret));
        var types = new[] { basis, exponent }.Select(operand => context.SemanticModel.GetTypeInfo(operand, context.CancellationToken).Type)
            .ToList();
        if (basis.IsMissing || exponent.IsMissing || !types.TrueForAll(type => NumberFlow.IsReal(type) || NumberFlow.IsInteger(type)))
        {
            return;
        }

        var type = context.SemanticModel.GetTypeInfo(caret, context.CancellationToken).Type;
        var isValid = type is { TypeKind: not TypeKind.Error };
        var isPower = !isValid || (NumberFlow.IsInteger(type) && (NumberIn(exponent) is >= 2 and <= 9 || NumberIn(basis) is 2 or 10)
            && !IsAmongBitOperations(caret));
        if (isPower && code.Contains(context.ContainingSymbol, context.SemanticModel, context.CancellationToken))
        {
            // The fix must keep an int where the code goes on to need one.
            var needsInt = isValid && context.SemanticModel.GetOperation(Outermost(caret), context.CancellationToken) is { } value
                && !NumberFlow.BecomesReal(value);
            var message = $"In C#, ^ is exclusive or, not a power. Write Math.Pow({Findings.Quote(basis).Trim('\'')}, "
                + $"{Findings.Quote(exponent).Trim('\'')})";
            var properties = ImmutableDictionary<string, string?>.Empty.Add("Cast", needsInt ? $"({type!.ToDisplayString()})" : "");
            context.ReportDiagnostic(Diagnostic.Create(
                Rules.CaretAsPower, caret.OperatorToken.GetLocation(), [basis.GetLocation(), exponent.GetLocation()], properties, message));
        }
    }

    /// <summary>The writer took <c>^</c> to bind tightest, but C# reads <c>a * x ^ 2 + b</c> as <c>(a * x) ^ (2 + b)</c>.</summary>
    private static ExpressionSyntax BaseOf(BinaryExpressionSyntax caret)
    {
        var operand = caret.Left;
        while (((operand as BinaryExpressionSyntax)?.Right
            ?? (operand.IsKind(SyntaxKind.UnaryMinusExpression) ? ((PrefixUnaryExpressionSyntax)operand).Operand : null)) is { } inner)
        {
            operand = inner;
        }

        return operand;
    }

    private static ExpressionSyntax ExponentOf(BinaryExpressionSyntax caret)
    {
        var operand = caret.Right;
        while (operand is BinaryExpressionSyntax binary)
        {
            operand = binary.Left;
        }

        return operand;
    }

    private static SyntaxNode Outermost(BinaryExpressionSyntax caret) =>
        caret.AncestorsAndSelf().TakeWhile(node => node.IsKind(SyntaxKind.ExclusiveOrExpression)).Last();

    /// <summary>A literal in decimal digits. One in hexadecimal or binary is a mask.</summary>
    private static int? NumberIn(ExpressionSyntax operand) =>
        operand is LiteralExpressionSyntax { Token: { Value: int value, Text: var text } } && text.All(char.IsDigit) ? value : null;

    private static bool IsAmongBitOperations(BinaryExpressionSyntax caret) =>
        caret.FirstAncestorOrSelf<MemberDeclarationSyntax>() is { } member
        && (member is MethodDeclarationSyntax { Identifier.Text: nameof(GetHashCode) }
            || member.DescendantTokens().Take(2000).Any(token => token.Kind()
            is SyntaxKind.AmpersandToken or SyntaxKind.BarToken or SyntaxKind.TildeToken or SyntaxKind.CaretEqualsToken
            or SyntaxKind.LessThanLessThanToken or SyntaxKind.GreaterThanGreaterThanToken
            or SyntaxKind.GreaterThanGreaterThanGreaterThanToken));
}
