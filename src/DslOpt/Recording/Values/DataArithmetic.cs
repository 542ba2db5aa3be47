using System.Numerics;

namespace DslOpt.Recording;

/// <summary>C#'s operators and casts on numbers that are data, to the bit.</summary>
internal static class DataArithmetic
{
    public static Value Apply(Operator operation, Value a, Value b, TypeCode type, bool isChecked)
    {
        if (type is TypeCode.Double or TypeCode.Single)
        {
            // Rounding a double's result gives what float arithmetic does, since a double has more than twice the digits.
            var (x, y) = (Convert(a, type, false).Double, Convert(b, type, false).Double);
            return operation >= Operator.Equals ? Value.Of(Compare(operation, x, y)) : Value.Of(Calculate(operation, x, y), type);
        }

        try
        {
            if (type == TypeCode.Decimal)
            {
                var (x, y) = (DecimalOf(a), DecimalOf(b));
                return operation >= Operator.Equals ? Value.Of(Compare(operation, x, y)) : Value.Of(Calculate(operation, x, y));
            }

            return type is TypeCode.Int32 or TypeCode.Boolean
                ? ApplyWhole(operation, a.Bits, b.Bits, type, isChecked)
                : ApplyWhole(operation, WideOf(a), WideOf(b), type, isChecked);
        }
        catch (ArithmeticException)
        {
            throw new ThrownException();
        }
    }

    public static Value Convert(Value number, TypeCode type, bool isChecked)
    {
        if (number.Type == type)
        {
            return number.Kind == ValueKind.Whole ? Value.Whole(number.Bits, type) : number;
        }

        try
        {
            return type switch
            {
                TypeCode.Double or TypeCode.Single => Value.Of(number.Double, type),
                TypeCode.Decimal => Value.Of(DecimalOf(number)),
                _ when number.Kind == ValueKind.Whole => Narrow(WideOf(number), type, isChecked),
                _ when number.Kind == ValueKind.Decimal => Narrow((Int128)DecimalOf(number), type, isChecked: true),
                _ when isChecked => Narrow(checked((Int128)number.Double), type, isChecked),
                TypeCode.Int64 => Value.Whole((long)number.Double, type),
                TypeCode.UInt64 => Value.Whole((long)(ulong)number.Double, type),
                TypeCode.UInt32 => Value.Whole((uint)number.Double, type),
                _ => Value.Whole((int)number.Double, type),
            };
        }
        catch (OverflowException)
        {
            throw new ThrownException();
        }
    }

    private static Int128 WideOf(Value number) => number.Type == TypeCode.UInt64 ? (ulong)number.Bits : (Int128)number.Bits;

    private static decimal DecimalOf(Value number) => number switch
    {
        { Kind: ValueKind.Decimal } => (decimal)number.Target!,
        { Kind: ValueKind.Whole } => (decimal)WideOf(number),
        { Type: TypeCode.Single } => (decimal)(float)number.Double,
        _ => (decimal)number.Double,
    };

    /// <summary><typeparamref name="T"/> is twice as wide as the operands, so that an overflow can be seen.</summary>
    private static Value ApplyWhole<T>(Operator operation, T x, T y, TypeCode type, bool isChecked)
        where T : IBinaryInteger<T>
    {
        if (operation >= Operator.Equals)
        {
            return Value.Of(Compare(operation, x, y));
        }

        var width = type >= TypeCode.Int64 ? 64 : 32;
        var shift = int.CreateTruncating(y) & (width - 1);
        var result = operation switch
        {
            Operator.And => x & y,
            Operator.Or => x | y,
            Operator.ExclusiveOr => x ^ y,
            Operator.LeftShift => x << shift,
            Operator.RightShift => x >> shift,
            Operator.UnsignedRightShift => (x & ((T.One << width) - T.One)) >> shift,
            _ => Calculate(operation, x, y),
        };
        return Narrow(result, type, isChecked && operation <= Operator.Remainder);
    }

    private static Value Narrow<T>(T number, TypeCode type, bool isChecked)
        where T : IBinaryInteger<T>
    {
        var kept = Value.Whole(long.CreateTruncating(number), type);
        return isChecked && WideOf(kept) != Int128.CreateTruncating(number) ? throw new OverflowException() : kept;
    }

    private static T Calculate<T>(Operator operation, T x, T y)
        where T : INumber<T> => operation switch
        {
            Operator.Add => x + y,
            Operator.Subtract => x - y,
            Operator.Multiply => x * y,
            Operator.Divide => x / y,
            _ => x % y,
        };

    private static bool Compare<T>(Operator operation, T x, T y)
        where T : INumber<T> => operation switch
        {
            Operator.Equals => x == y,
            Operator.NotEquals => x != y,
            Operator.LessThan => x < y,
            Operator.LessThanOrEqual => x <= y,
            Operator.GreaterThan => x > y,
            _ => x >= y,
        };
}
