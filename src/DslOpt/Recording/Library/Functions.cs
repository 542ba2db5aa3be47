using DslOpt.CompilerServices;

namespace DslOpt.Recording;

/// <summary>The static functions of <see cref="Math"/>, <see cref="MathF"/> and the number types.</summary>
internal sealed class Functions(Arithmetic math)
{
    private readonly Heap heap = math.Heap;

    /// <returns>Null if it does not know the function or this overload of it.</returns>
    public Value? Call(string name, TypeCode type, Value[] arguments)
    {
        if (!Array.TrueForAll(arguments, argument => argument.IsNumber))
        {
            return null;
        }

        return Direct(name, arguments) ?? Tested(name, type, arguments) ?? Composed(name, type, arguments);
    }

    private static MathFunction? Named(string name) => name switch
    {
        "Sqrt" => MathFunction.Sqrt,
        "Cbrt" => MathFunction.Cbrt,
        "Floor" => MathFunction.Floor,
        "Ceiling" => MathFunction.Ceiling,
        "Truncate" => MathFunction.Truncate,
        "Round" => MathFunction.Round,
        "Exp" => MathFunction.Exp,
        "Log" => MathFunction.Log,
        "Log2" => MathFunction.Log2,
        "Log10" => MathFunction.Log10,
        "Sin" => MathFunction.Sin,
        "Cos" => MathFunction.Cos,
        "Tan" => MathFunction.Tan,
        "Asin" => MathFunction.Asin,
        "Acos" => MathFunction.Acos,
        "Atan" => MathFunction.Atan,
        "Sinh" => MathFunction.Sinh,
        "Cosh" => MathFunction.Cosh,
        "Tanh" => MathFunction.Tanh,
        "Asinh" => MathFunction.Asinh,
        "Acosh" => MathFunction.Acosh,
        "Atanh" => MathFunction.Atanh,
        _ => null,
    };

    private Value? Direct(string name, Value[] arguments) => (name, arguments) switch
    {
        ("Abs", [var x]) => Abs(x),
        (_, [{ IsIntegral: false } x]) when Named(name) is { } function => math.Call(function, x),
        ("Pow", [var x, var y]) => math.Call(MathFunction.Pow, x, y),
        ("Atan2", [var y, var x]) => math.Call(MathFunction.Atan2, y, x),
        ("Min", [var x, var y]) => math.Extreme(MathFunction.Min, x, y),
        ("Max", [var x, var y]) => math.Extreme(MathFunction.Max, x, y),
        ("MinNumber", [var x, var y]) => math.IgnoringNaN(MathFunction.Min, x, y),
        ("MaxNumber", [var x, var y]) => math.IgnoringNaN(MathFunction.Max, x, y),
        ("SinCos", [var x]) => heap.Tuple(math.Call(MathFunction.Sin, x), math.Call(MathFunction.Cos, x)),
        ("DivRem", [var x, var y]) => heap.Tuple(math.Divide(x, y), math.Apply(Operator.Remainder, x, y)),
        ("Clamp", [var x, var low, var high]) => Clamp(x, low, high),
        ("Round", [var x, var digits]) => Round(x, digits.Int, MidpointRounding.ToEven),
        ("RoundByMode", [var x, .., var mode]) => Round(x, arguments.Length > 2 ? arguments[1].Int : 0, (MidpointRounding)mode.Int),
        ("MaxMagnitude" or "MinMagnitude", [var x, var y]) => ByMagnitude(x, y, wantsLarger: name == "MaxMagnitude"),
        ("BigMul", [{ Type: TypeCode.Int32 } x, var y]) => math.Multiply(math.Convert(x, TypeCode.Int64), y),
        _ => null,
    };

    private Value? Tested(string name, TypeCode type, Value[] arguments) => (name, arguments) switch
    {
        ("IsNaN", [var x]) => math.IsNaN(x),
        ("IsFinite", [var x]) => math.Less(Abs(x), Value.Of(double.PositiveInfinity)),
        ("IsInfinity", [var x]) => math.Apply(Operator.Equals, Abs(x), Value.Of(double.PositiveInfinity)),
        ("IsPositiveInfinity", [var x]) => math.Apply(Operator.Equals, x, Value.Of(double.PositiveInfinity)),
        ("IsNegativeInfinity", [var x]) => math.Apply(Operator.Equals, x, Value.Of(double.NegativeInfinity)),
        ("IsEvenInteger", [var x]) => math.Apply(Operator.Equals, math.Apply(Operator.Remainder, x, Value.Of(2)), Value.Of(0)),
        ("IsOddInteger", [var x]) => math.Apply(Operator.Equals, Abs(math.Apply(Operator.Remainder, x, Value.Of(2))), Value.Of(1)),
        ("IsInteger", [{ IsIntegral: false } x]) =>
            math.Apply(Operator.Equals, math.Apply(Operator.Remainder, x, Value.Of(1)), Value.Of(0)),
        ("IsRealNumber", [var x]) => math.Not(math.IsNaN(x)),
        ("Sign", [var x]) => Sign(x),
        ("CompareTo", [var x, var y]) when !math.Ranges.MayBeNaN(x) && !math.Ranges.MayBeNaN(y) && x.Type != TypeCode.Boolean =>
            heap.Choose(math.Less(x, y), Value.Of(-1), heap.Choose(math.Less(y, x), Value.Of(1), Value.Of(0))),
        ("Equals", [var x, var y]) when x.Type == y.Type => math.AreEqual(x, y),
        ("ToDouble" or "ToSingle" or "ToDecimal" or "ToInt32", [{ Type: TypeCode.Boolean } x]) =>
            heap.Choose(x, Value.Number(1, type), Value.Number(0, type)),
        ("ToDouble" or "ToSingle" or "ToDecimal", [var x]) => math.Convert(x, type),
        ("CreateChecked" or "CreateTruncating" or "CreateSaturating", [var x]) when type is TypeCode.Double or TypeCode.Single =>
            math.Convert(x, type),
        ("ToInt32" or "ToInt64", [var x]) => math.Convert(x.IsIntegral ? x : math.Call(MathFunction.Round, x), type, isChecked: true),
        _ => null,
    };

    /// <summary>These agree with the library but for rounding.</summary>
    private Value? Composed(string name, TypeCode type, Value[] arguments)
    {
        if (type is not (TypeCode.Double or TypeCode.Single))
        {
            return null;
        }

        Value Of(double number) => Value.Of(number, type);
        Value Turns(Value x) => math.Multiply(x, Of(Math.PI));
        Value InTurns(Value angle) => math.Divide(angle, Of(Math.PI));

        Value? result = (name, arguments) switch
        {
            ("Log", [var x, var basis]) => math.Divide(math.Call(MathFunction.Log, x), math.Call(MathFunction.Log, basis)),
            ("Hypot", [var x, var y]) => math.Hypot(x, y),
            ("Exp2", [var x]) => math.Call(MathFunction.Pow, Of(2), x),
            ("Exp10", [var x]) => math.Call(MathFunction.Pow, Of(10), x),
            ("ExpM1", [var x]) => math.Subtract(math.Call(MathFunction.Exp, x), Of(1)),
            ("LogP1", [var x]) => math.Call(MathFunction.Log, math.Add(x, Of(1))),
            ("Exp2M1", [var x]) => math.Subtract(math.Call(MathFunction.Pow, Of(2), x), Of(1)),
            ("Exp10M1", [var x]) => math.Subtract(math.Call(MathFunction.Pow, Of(10), x), Of(1)),
            ("Log2P1", [var x]) => math.Call(MathFunction.Log2, math.Add(x, Of(1))),
            ("Log10P1", [var x]) => math.Call(MathFunction.Log10, math.Add(x, Of(1))),
            ("AsinPi", [var x]) => InTurns(math.Call(MathFunction.Asin, x)),
            ("AcosPi", [var x]) => InTurns(math.Call(MathFunction.Acos, x)),
            ("AtanPi", [var x]) => InTurns(math.Call(MathFunction.Atan, x)),
            ("Atan2Pi", [var y, var x]) => InTurns(math.Call(MathFunction.Atan2, y, x)),
            ("MinNative", [var x, var y]) => math.Extreme(MathFunction.Min, x, y),
            ("MaxNative", [var x, var y]) => math.Extreme(MathFunction.Max, x, y),
            ("SinPi", [var x]) => math.Call(MathFunction.Sin, Turns(x)),
            ("CosPi", [var x]) => math.Call(MathFunction.Cos, Turns(x)),
            ("TanPi", [var x]) => math.Call(MathFunction.Tan, Turns(x)),
            ("DegreesToRadians", [var x]) => math.Divide(Turns(x), Of(180)),
            ("RadiansToDegrees", [var x]) => math.Divide(math.Multiply(x, Of(180)), Of(Math.PI)),
            ("FusedMultiplyAdd" or "MultiplyAddEstimate", [var x, var y, var z]) => math.Add(math.Multiply(x, y), z),
            ("Lerp", [var from, var to, var share]) => math.Add(math.Multiply(from, math.Subtract(Of(1), share)), math.Multiply(to, share)),
            ("ScaleB", [var x, { IsSymbol: false } power]) => math.Multiply(x, Of(Math.ScaleB(1, power.Int))),
            ("RootN", [var x, { IsSymbol: false, Bits: > 0 } n]) => Root(x, n.Int),
            ("CopySign", [var x, var sign]) => heap.Choose(math.Less(sign, Of(0)), math.Negate(Abs(x)), Abs(x)),
            ("IEEERemainder" or "Ieee754Remainder", [var x, var y]) =>
                math.Subtract(x, math.Multiply(y, math.Call(MathFunction.Round, math.Divide(x, y)))),
            _ => null,
        };
        if (result is not null)
        {
            math.NoteOtherRounding(type);
        }

        return result;
    }

    private Value Abs(Value x)
    {
        if (x.IsSymbol || x.Kind == ValueKind.Real)
        {
            heap.FaultIf(x.Type == TypeCode.Int32 ? math.Apply(Operator.Equals, x, Value.Of(int.MinValue)) : Value.Of(false));
            return math.Call(MathFunction.Abs, x);
        }

        return x.Double < 0 ? math.Apply(Operator.Subtract, Value.Of(0), x, isChecked: true) : x;
    }

    /// <summary>Between equal sizes the sign decides, and NaN spreads, as in Min and Max.</summary>
    private Value ByMagnitude(Value x, Value y, bool wantsLarger)
    {
        var (ifLarger, ifSmaller) = wantsLarger ? (x, y) : (y, x);
        var tie = math.Extreme(wantsLarger ? MathFunction.Max : MathFunction.Min, x, y);
        return heap.Choose(math.Less(Abs(y), Abs(x)), ifLarger, heap.Choose(math.Less(Abs(x), Abs(y)), ifSmaller, tie));
    }

    private Value Sign(Value x)
    {
        heap.FaultIf(math.Ranges.MayBeNaN(x) ? math.IsNaN(x) : Value.Of(false));
        return heap.Choose(math.Less(x, Value.Of(0)), Value.Of(-1), heap.Choose(math.Less(Value.Of(0), x), Value.Of(1), Value.Of(0)));
    }

    /// <summary>A limit that is NaN does not act.</summary>
    private Value Clamp(Value x, Value low, Value high)
    {
        heap.FaultIf(math.Less(high, low));
        if (math.Ranges.MayBeNaN(low) || math.Ranges.MayBeNaN(high))
        {
            return heap.Choose(math.Less(x, low), low, heap.Choose(math.Less(high, x), high, x));
        }

        return math.Extreme(MathFunction.Min, math.Extreme(MathFunction.Max, x, low), high);
    }

    private Value Root(Value x, int n)
    {
        var exponent = Value.Of(1.0 / n, x.Type);
        if (n % 2 == 0)
        {
            return math.Call(MathFunction.Pow, x, exponent);
        }

        var size = math.Call(MathFunction.Pow, Abs(x), exponent);
        return heap.Choose(math.Less(x, Value.Of(0)), math.Negate(size), size);
    }

    /// <summary>As the library does it: scaled by a power of ten, rounded, and scaled back.</summary>
    private Value Round(Value x, int digits, MidpointRounding mode)
    {
        var scale = Value.Number(Math.Pow(10, digits), x.Type);
        var scaled = math.Multiply(x, scale);
        if (mode != MidpointRounding.AwayFromZero)
        {
            var rounding = mode switch
            {
                MidpointRounding.ToZero => MathFunction.Truncate,
                MidpointRounding.ToNegativeInfinity => MathFunction.Floor,
                MidpointRounding.ToPositiveInfinity => MathFunction.Ceiling,
                _ => MathFunction.Round,
            };
            return math.Divide(math.Call(rounding, scaled), scale);
        }

        var half = Value.Number(x.Type == TypeCode.Single ? MathF.BitDecrement(0.5f) : Math.BitDecrement(0.5), x.Type);
        var pushed = math.Add(scaled, heap.Choose(math.Less(x, Value.Of(0)), math.Negate(half), half));
        return math.Divide(math.Call(MathFunction.Truncate, pushed), scale);
    }
}
