using System.Numerics;

namespace DslOpt.Recording;

/// <summary>IL's operators and conversions on numbers that are known, done by the runtime itself. They throw as it does.</summary>
internal static class DataArithmetic
{
    public static Value Apply(Operator operation, Modes modes, in Value a, in Value b, Kind kind)
    {
        var (isUnsigned, isChecked) = (modes.HasFlag(Modes.Unsigned), modes.HasFlag(Modes.Checked));
        if (operation >= Operator.Equal)
        {
            return Value.Of(kind switch
            {
                Kind.Int or Kind.Long when isUnsigned => Compare(operation, (ulong)a.Bits, (ulong)b.Bits),
                Kind.Int or Kind.Long => Compare(operation, a.Bits, b.Bits),
                _ => Compare(operation, a.Double, b.Double) || (isUnsigned && (double.IsNaN(a.Double) || double.IsNaN(b.Double))),
            });
        }

        return kind switch
        {
            Kind.Double => Value.Of(Calculate(operation, a.Double, b.Double)),
            Kind.Single => Value.Of(Calculate(operation, (float)a.Double, (float)b.Double)),
            Kind.Int when isUnsigned => Value.Of((int)OnIntegers(operation, (uint)a.Bits, (uint)b.Bits, isChecked)),
            Kind.Int => Value.Of(OnIntegers(operation, (int)a.Bits, (int)b.Bits, isChecked)),
            _ when isUnsigned => Value.Of((long)OnIntegers(operation, (ulong)a.Bits, (ulong)b.Bits, isChecked)),
            _ => Value.Of(OnIntegers(operation, a.Bits, b.Bits, isChecked)),
        };
    }

    public static Value Convert(in Value number, TypeCode type, Modes modes)
    {
        var isChecked = modes.HasFlag(Modes.Checked);
        if (!number.IsWhole)
        {
            return isChecked ? ConvertChecked(number.Double, type) : ConvertReal(number.Double, type);
        }

        // An unchecked conversion widens by the sign of its target, and a checked one by the sign of its source.
        var isUnsigned = modes.HasFlag(Modes.Unsigned) || (!isChecked && type == TypeCode.UInt64);
        var unsigned = number.Kind == Kind.Int ? (uint)number.Bits : (ulong)number.Bits;
        return (isChecked, isUnsigned) switch
        {
            (true, true) => ConvertChecked(unsigned, type),
            (true, false) => ConvertChecked(number.Bits, type),
            (false, true) when type == TypeCode.Double => Value.Of((double)unsigned),
            _ => ConvertWhole(isUnsigned ? (long)unsigned : number.Bits, type),
        };
    }

    private static bool Compare<T>(Operator operation, T a, T b)
        where T : IComparisonOperators<T, T, bool> => operation switch
        {
            Operator.Equal => a == b,
            Operator.NotEqual => a != b,
            Operator.Less => a < b,
            Operator.LessOrEqual => a <= b,
            Operator.Greater => a > b,
            _ => a >= b,
        };

    private static T Calculate<T>(Operator operation, T a, T b)
        where T : INumber<T> => operation switch
        {
            Operator.Add => a + b,
            Operator.Subtract => a - b,
            Operator.Multiply => a * b,
            Operator.Divide => a / b,
            _ => a % b,
        };

    private static T OnIntegers<T>(Operator operation, T a, T b, bool isChecked)
        where T : IBinaryInteger<T> => operation switch
        {
            Operator.Add when isChecked => checked(a + b),
            Operator.Subtract when isChecked => checked(a - b),
            Operator.Multiply when isChecked => checked(a * b),
            Operator.And => a & b,
            Operator.Or => a | b,
            Operator.Xor => a ^ b,
            Operator.ShiftLeft => a << int.CreateTruncating(b),
            Operator.ShiftRight => a >> int.CreateTruncating(b),
            _ => Calculate(operation, a, b),
        };

    private static Value ConvertWhole(long number, TypeCode type) => type switch
    {
        TypeCode.SByte => Value.Of((sbyte)number),
        TypeCode.Byte => Value.Of((byte)number),
        TypeCode.Int16 => Value.Of((short)number),
        TypeCode.UInt16 => Value.Of((ushort)number),
        TypeCode.Int32 or TypeCode.UInt32 => Value.Of((int)number),
        TypeCode.Single => Value.Of((float)number),
        TypeCode.Double => Value.Of((double)number),
        _ => Value.Of(number),
    };

    private static Value ConvertReal(double number, TypeCode type) => type switch
    {
        TypeCode.SByte => Value.Of((sbyte)number),
        TypeCode.Byte => Value.Of((byte)number),
        TypeCode.Int16 => Value.Of((short)number),
        TypeCode.UInt16 => Value.Of((ushort)number),
        TypeCode.Int32 => Value.Of((int)number),
        TypeCode.UInt32 => Value.Of((int)(uint)number),
        TypeCode.Int64 => Value.Of((long)number),
        TypeCode.UInt64 => Value.Of((long)(ulong)number),
        TypeCode.Single => Value.Of((float)number),
        _ => Value.Of(number),
    };

    private static Value ConvertChecked<T>(T number, TypeCode type)
        where T : INumber<T> => type switch
        {
            TypeCode.SByte => Value.Of(sbyte.CreateChecked(number)),
            TypeCode.Byte => Value.Of(byte.CreateChecked(number)),
            TypeCode.Int16 => Value.Of(short.CreateChecked(number)),
            TypeCode.UInt16 => Value.Of(ushort.CreateChecked(number)),
            TypeCode.Int32 => Value.Of(int.CreateChecked(number)),
            TypeCode.UInt32 => Value.Of((int)uint.CreateChecked(number)),
            TypeCode.Int64 => Value.Of(long.CreateChecked(number)),
            _ => Value.Of((long)ulong.CreateChecked(number)),
        };
}
