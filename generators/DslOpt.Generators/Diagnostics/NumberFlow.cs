using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Diagnostics;

/// <summary>Where an integer expression's value goes.</summary>
internal static class NumberFlow
{
    private const int MaxDistance = 100;

    public static bool IsInteger(ITypeSymbol? type) => type?.SpecialType is >= SpecialType.System_Int32 and <= SpecialType.System_UInt64;

    public static bool IsReal(ITypeSymbol? type) =>
        type?.SpecialType is SpecialType.System_Double or SpecialType.System_Single or SpecialType.System_Decimal;

    /// <summary>Whether it ends up, through sums and products alone, as a real number that is not rounded down at once.</summary>
    public static bool BecomesReal(IOperation value)
    {
        for (var distance = 0; distance < MaxDistance && value.Parent is { } user; distance++, value = user)
        {
            if (user is IConversionOperation && IsReal(user.Type))
            {
                return user.Parent?.Parent is not IInvocationOperation { TargetMethod.Name: "Floor" or "Truncate" };
            }

            var passesOn = user is IBinaryOperation
            {
                OperatorKind: BinaryOperatorKind.Add or BinaryOperatorKind.Subtract
                or BinaryOperatorKind.Multiply
            }
                or IUnaryOperation { OperatorKind: UnaryOperatorKind.Minus or UnaryOperatorKind.Plus }
                or IConditionalOperation or IConversionOperation { IsImplicit: true };

            if (!passesOn || !IsInteger(user.Type))
            {
                return false;
            }
        }

        return false;
    }
}
