using System.Collections.Immutable;
using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Diagnostics;

/// <summary>OPT107: a bool constraint that asks two real numbers to agree to the last bit.</summary>
[DiagnosticAnalyzer(LanguageNames.CSharp)]
public sealed class RealEqualityAnalyzer : DiagnosticAnalyzer
{
    private const int MaxDistance = 100;

    public override ImmutableArray<DiagnosticDescriptor> SupportedDiagnostics { get; } = [Rules.RealEquality];

    public override void Initialize(AnalysisContext context)
    {
        context.ConfigureGeneratedCodeAnalysis(GeneratedCodeAnalysisFlags.None);
        context.EnableConcurrentExecution();
        context.RegisterOperationAction(Analyze, OperationKind.Binary);
    }

    private static void Analyze(OperationAnalysisContext context)
    {
        if (context.Operation is IBinaryOperation
            {
                OperatorKind: BinaryOperatorKind.Equals, LeftOperand.Type.SpecialType: SpecialType.System_Double
            or SpecialType.System_Single
            } equality
            && context.ContainingSymbol is IMethodSymbol { ReturnType.SpecialType: SpecialType.System_Boolean } method
            && (method.AssociatedSymbol ?? method) is var member && Attributes.Inherited(member, Attributes.Constraint) is not null
            && !(IsExact(equality.LeftOperand) && IsExact(equality.RightOperand))
            && IsDemanded(equality))
        {
            var message = $"'{member.Name}' needs {Findings.Quote(equality.LeftOperand.Syntax)} to equal "
                + $"{Findings.Quote(equality.RightOperand.Syntax)} to the last bit, "
                + "which a search almost never hits. Return the number, with [Constraint(EqualTo = ...)], which allows a tolerance";
            context.ReportDiagnostic(Diagnostic.Create(Rules.RealEquality, equality.Syntax.GetLocation(), message));
        }
    }

    /// <summary>A value that no rounding has touched: a constant, a whole number, a parameter or an entry of a catalogue.</summary>
    private static bool IsExact(IOperation value) => value switch
    {
        { ConstantValue.HasValue: true } or IInvocationOperation { TargetMethod.Name: "Round" or "Floor" or "Ceiling" or "Truncate" } =>
            true,
        IConversionOperation conversion => !NumberFlow.IsReal(conversion.Operand.Type),
        IArrayElementReferenceOperation element => IsExact(element.ArrayReference),
        IMemberReferenceOperation { Member: var member } => Attributes.Inherited(member, Attributes.Variable) is { } variable
            ? (variable.Named("Values") ?? variable.Named("Step")) is not null
            : member is IFieldSymbol { IsReadOnly: true } || (member.IsStorage(value.SemanticModel!.Compilation)
                && member is IPropertySymbol && member.Setter() is null or { IsInitOnly: true }),
        _ => false,
    };

    /// <summary>Whether the result asks for it. A test that picks a branch is a guard, and so is <c>x == 0 || ...</c>.</summary>
    private static bool IsDemanded(IBinaryOperation equality)
    {
        var isZeroTest = equality.LeftOperand.ConstantValue.Value is 0.0 || equality.RightOperand.ConstantValue.Value is 0.0;
        IOperation value = equality;
        for (var distance = 0; distance < MaxDistance; distance++, value = value.Parent!)
        {
            switch (value.Parent)
            {
                case IReturnOperation exit:
                    return IsResultOfMember(exit);
                case IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalAnd or BinaryOperatorKind.And }:
                case IBinaryOperation { OperatorKind: BinaryOperatorKind.ConditionalOr or BinaryOperatorKind.Or } when !isZeroTest:
                case IConditionalOperation choice when choice.Condition != value:
                    continue;
                default:
                    return false;
            }
        }

        return false;
    }

    private static bool IsResultOfMember(IOperation exit)
    {
        var owner = exit.Parent;
        while (owner is not (null or IAnonymousFunctionOperation or ILocalFunctionOperation))
        {
            owner = owner.Parent;
        }

        return owner is null || owner.Parent?.Parent?.Parent is IInvocationOperation { TargetMethod.Name: "All", Parent: IReturnOperation };
    }
}
