using System.Collections.Immutable;
using System.Globalization;
using DslOpt.Generators.Declarations;
using DslOpt.Generators.Intervals;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Diagnostics;

/// <summary>OPT101: a quotient that loses its fraction and is then used as a real number.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class IntegerDivisionAnalyzer : DiagnosticAnalyzer
{
    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Rules.IntegerDivision];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterCompilationStartAction(start =>
        {
            var code = new ModelCode(start.Compilation);
            start.RegisterOperationAction(operation => Analyze(operation, code), OperationKind.Binary);
        });
    }

    private static void Analyze(OperationAnalysisContext context, ModelCode code)
    {
        if (context.Operation is not IBinaryOperation { OperatorKind: BinaryOperatorKind.Divide, OperatorMethod: null } division
            || !NumberFlow.IsInteger(division.Type))
        {
            return;
        }

        var (dividend, divisor) = (ConstantOf(division.LeftOperand), ConstantOf(division.RightOperand));
        var isMistake = dividend is not null && divisor is not null
            ? divisor != 0 && dividend % divisor != 0 && (NumberFlow.BecomesReal(division) || IsKeptForReals(division))
            : NumberFlow.BecomesReal(division) && !IsWholeOnPurpose(division, divisor);
        if (isMistake && code.Contains(context.ContainingSymbol, division.SemanticModel!, context.CancellationToken))
        {
            var loss = dividend / divisor is { } exact
                ? $"is {Figures.Typed(Math.Truncate(exact))}, not {Figures.Near(exact)}"
                : "drops its fraction";
            var message = $"{Findings.Quote(division.Syntax)} divides integers, so it {loss}. Make one side a double, "
                + "or cast the quotient to int if that is meant";
            context.ReportDiagnostic(Diagnostic.Create(Rules.IntegerDivision, division.Syntax.GetLocation(), message));
        }
    }

    private static double? ConstantOf(IOperation operation) =>
        operation.ConstantValue is { HasValue: true, Value: int or long or uint or ulong } constant
            ? Convert.ToDouble(constant.Value, CultureInfo.InvariantCulture)
            : null;

    /// <summary>As in <c>var half = 1 / 2;</c>, where every use of the local is in a real formula.</summary>
    private static bool IsKeptForReals(IBinaryOperation division) =>
        division.Parent?.Parent
            is IVariableDeclaratorOperation { Symbol: var local, Syntax.Parent: VariableDeclarationSyntax { Type.IsVar: true } }
        && BodyOf(division).OfType<ILocalReferenceOperation>().Where(use => use.Local.Is(local)).ToList() is { Count: > 0 } uses
        && uses.TrueForAll(NumberFlow.BecomesReal);

    /// <summary>The usual ways of counting with a quotient.</summary>
    private static bool IsWholeOnPurpose(IBinaryOperation division, double? divisor)
    {
        var (dividend, by) = (division.LeftOperand, division.RightOperand);
        var parts = dividend.DescendantsAndSelf().Take(32).ToList();
        var isExact = divisor is 1 or -1 || (dividend is IBinaryOperation { OperatorKind: BinaryOperatorKind.Multiply } product
            && (ConstantOf(product.LeftOperand) % divisor == 0 || ConstantOf(product.RightOperand) % divisor == 0
                || (divisor == 2 && AreNeighbours(product.LeftOperand, product.RightOperand))));
        var roundsUp = dividend is IBinaryOperation { OperatorKind: BinaryOperatorKind.Add or BinaryOperatorKind.Subtract } sum
            && (ConstantOf(sum.RightOperand) == divisor - 1 && divisor is not null
                || (ConstantOf(sum.RightOperand) == 1 && parts.Exists(part => AreAlike(part, by))));
        var roundsToMultiple = division.Parent is IBinaryOperation { OperatorKind: BinaryOperatorKind.Multiply } scaled
            && (AreAlike(scaled.RightOperand, by) || AreAlike(scaled.LeftOperand, by));
        var halvesLength = divisor is not null
            && parts.Exists(part => part
                is IPropertyReferenceOperation { Property.Name: "Length" or "Count", Instance: not (null or IInstanceReferenceOperation) });
        var picksSign = division.Parent?.Parent?.Parent
            is IInvocationOperation { TargetMethod.Name: "Pow", Arguments: [{ Value.ConstantValue.Value: -1.0 }, _] };
        return isExact || picksSign || roundsUp || roundsToMultiple || halvesLength || IsCountedWithElsewhere(division);
    }

    /// <summary>The same quotient is an index or a count in this member, or its remainder is used too, as with rows and columns.</summary>
    private static bool IsCountedWithElsewhere(IBinaryOperation division) => BodyOf(division).Take(2000).OfType<IBinaryOperation>()
        .Any(other =>
        other.OperatorKind is BinaryOperatorKind.Divide or BinaryOperatorKind.Remainder
        && AreAlike(other.LeftOperand, division.LeftOperand) && AreAlike(other.RightOperand, division.RightOperand)
        && (other.OperatorKind == BinaryOperatorKind.Remainder || !NumberFlow.BecomesReal(other)));

    /// <summary>As in <c>n * (n + 1)</c>, which is even.</summary>
    private static bool AreNeighbours(IOperation first, IOperation second) => IsNextTo(first, second) || IsNextTo(second, first);

    private static bool IsNextTo(IOperation number, IOperation other) =>
        other is IBinaryOperation { OperatorKind: BinaryOperatorKind.Add or BinaryOperatorKind.Subtract } step
            && ConstantOf(step.RightOperand) == 1 && AreAlike(step.LeftOperand, number);

    private static bool AreAlike(IOperation first, IOperation second) =>
        first.Syntax.Span.Length < 200 && SyntaxFactory.AreEquivalent(first.Syntax, second.Syntax);

    private static IEnumerable<IOperation> BodyOf(IOperation operation)
    {
        while (operation.Parent is { } parent)
        {
            operation = parent;
        }

        return operation.Descendants();
    }
}
