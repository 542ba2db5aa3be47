using System.Collections.Immutable;
using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Diagnostics;

/// <summary>OPT110: a member in degrees given to a function that takes radians.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class DegreesAnalyzer : DiagnosticAnalyzer
{
    private static readonly HashSet<string?> Degrees = new(["deg", "degree", "degrees", "°"], StringComparer.OrdinalIgnoreCase);

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Rules.DegreesAsRadians];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterOperationAction(Analyze, OperationKind.Invocation);
    }

    internal static ISymbol? MemberInDegrees(IOperation angle) =>
        MemberIn(angle) is { } member && Degrees.Contains(Units.DeclaredUnits.TextOf(member)?.Trim()) ? member : null;

    private static void Analyze(OperationAnalysisContext context)
    {
        if (context.Operation is IInvocationOperation
            {
                TargetMethod:
                {
                    Name: "Sin" or "Cos" or "Tan"
            or "SinCos"
                } method, Arguments: [{ Value: var angle }]
            }
            && method.ContainingType.FullName() is "System.Math" or "System.Double"
            && MemberInDegrees(angle) is { } member)
        {
            var message = $"'{member.Name}' is in degrees, but {method.Name} takes radians. Convert it with double.DegreesToRadians";
            context.ReportDiagnostic(Diagnostic.Create(Rules.DegreesAsRadians, angle.Syntax.GetLocation(), message));
        }
    }

    /// <summary>Looks through a sign, a half and a double, none of which can be a conversion to radians.</summary>
    private static ISymbol? MemberIn(IOperation angle, int depth = 0) => depth > 8 ? null : angle switch
    {
        IConversionOperation { OperatorMethod: null } conversion => MemberIn(conversion.Operand, depth + 1),
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Minus } negated => MemberIn(negated.Operand, depth + 1),
        IArrayElementReferenceOperation element => MemberIn(element.ArrayReference, depth + 1),
        IBinaryOperation
        {
            OperatorKind: BinaryOperatorKind.Multiply
            or BinaryOperatorKind.Divide, RightOperand.ConstantValue.Value: 2 or 2.0 or 0.5
        } scaled =>
            MemberIn(scaled.LeftOperand, depth + 1),
        IBinaryOperation { OperatorKind: BinaryOperatorKind.Multiply, LeftOperand.ConstantValue.Value: 2 or 2.0 or 0.5 } scaled =>
            MemberIn(scaled.RightOperand, depth + 1),
        _ => (angle as IMemberReferenceOperation)?.Member,
    };
}
