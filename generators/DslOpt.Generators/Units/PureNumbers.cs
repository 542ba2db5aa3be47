using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Units;

/// <summary>One factor of a product.</summary>
/// <param name="Code">Its expression.</param>
/// <param name="Exponent">1, or -1 for a divisor.</param>
/// <param name="Quantity">Null if its unit is not known.</param>
internal sealed record Factor(IOperation Code, int Exponent, Quantity? Quantity);

/// <summary>
/// The unit of a product with literals in it. A literal may convert, or hide a unit, and then nothing is known. It is taken for a pure
/// number only in the forms that geometry and mechanics give it.
/// </summary>
internal static class PureNumbers
{
    /// <summary>As in the formulas for areas, moments of inertia and deflections.</summary>
    private static readonly double[] Divisors = [2, 3, 4, 6, 8, 12, 16, 24, 32, 36, 48, 64, 384];

    private static readonly double[] Multipliers = [0.25, 0.5, 2, 3, 4, 5, 6, 8];

    /// <summary>Feet to the yard, inches to the foot and the yard, ounces to the pound, hours to the day.</summary>
    private static readonly double[] Conversions = [3, 12, 16, 24, 36];

    public static Quantity? Product(List<Factor> factors)
    {
        var measured = factors.Where(factor => factor.Quantity?.Unit.MayBePure == false).ToList();
        var isGeometric = factors.Exists(factor => IsIrrational(factor.Code)) || HasPower(measured);
        var isMechanical = measured.Count >= 3
            && measured.Exists(factor => factor.Quantity!.Unit.FactorsTo(measured[0].Quantity!.Unit).Count == 0);
        Quantity product = new(Unit.One with { HasPi = factors.Exists(factor => IsIrrational(factor.Code)) });
        for (var i = 0; i < factors.Count; i++)
        {
            var factor = factors[i];
            if (factor.Quantity is { } known)
            {
                product = product.Times(known, factor.Exponent);
            }
            else if (ValueOf(factor.Code) is { } number && Math.Abs(number) is var size)
            {
                var isDivisor = factor.Exponent < 0 && (size == 2 || ((isGeometric || isMechanical) && Divisors.Contains(size)));
                var isMultiplier = factor.Exponent > 0 && Multipliers.Contains(size)
                    && (isMechanical || (size is 2 or 4 && LeadsIrrational(factors, i)));
                if (size != 1 && !isDivisor && !isMultiplier)
                {
                    return null;
                }

                product = product with { IsGuess = true, MayBeConverted = product.MayBeConverted || Conversions.Contains(size) };
            }
            else if (!IsIrrational(factor.Code))
            {
                return null;
            }
        }

        // Literals alone, as in 1.0 / 2, may stand for anything.
        return factors.Exists(factor => factor.Quantity is not null) ? product : null;
    }

    /// <summary>The value of a literal. A constant that has a name but no unit is not one.</summary>
    public static double? ValueOf(IOperation code) => code switch
    {
        IConversionOperation conversion => ValueOf(conversion.Operand),
        IUnaryOperation { OperatorKind: UnaryOperatorKind.Minus } negated => -ValueOf(negated.Operand),
        ILiteralOperation => Constant(code),
        _ => null,
    };

    public static double? Constant(IOperation code) => code.ConstantValue.Value switch
    {
        double number => number,
        float number => number,
        int number => number,
        long number => number,
        decimal number => (double)number,
        _ => null,
    };

    private static bool IsIrrational(IOperation code) => code switch
    {
        IConversionOperation conversion => IsIrrational(conversion.Operand),
        IFieldReferenceOperation { Field: { Name: "PI" or "Pi" or "Tau" } field } =>
            field.ContainingType.FullName().StartsWith("System.", StringComparison.Ordinal),
        IInvocationOperation { TargetMethod.Name: "Sqrt", Arguments: [var root] } => ValueOf(root.Value) is 2 or 3,
        _ => false,
    };

    /// <summary>As in 2 * Math.PI and 4.0 / 3 * Math.PI.</summary>
    private static bool LeadsIrrational(List<Factor> factors, int place) =>
        factors.Skip(place + 1).FirstOrDefault(factor => factor.Exponent > 0 || ValueOf(factor.Code) is null) is { } next
            && IsIrrational(next.Code);

    private static bool HasPower(List<Factor> measured) =>
        measured.Exists(factor => factor.Code is IInvocationOperation { TargetMethod.Name: "Pow" })
        || measured.GroupBy(factor => (factor.Code.Syntax.ToString(), factor.Exponent)).Any(same => same.Count() > 1);
}
