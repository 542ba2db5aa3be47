using DslOpt.CompilerServices;

namespace DslOpt.Recording;

/// <summary>The functions that are nodes of the graph, and the operators of <see cref="decimal"/>.</summary>
internal static class NumberIntrinsics
{
    public static Intrinsic? For(Callee callee)
    {
        var isMath = callee.Owner.Type == typeof(Math) || callee.Owner.Type == typeof(MathF);
        if (IsConversionToItself(callee))
        {
            return (_, x) => x[0];
        }

        if (callee.Owner.Code == TypeCode.Decimal)
        {
            return OfDecimal(callee) is { } intrinsic ? (run, x) => HasSymbol(run, callee, x) ? intrinsic(run, x) : null : null;
        }

        if (!isMath || callee.Result is not { Code: var type } || !Array.TrueForAll(callee.Parameters, own => own == callee.Result.Type)
            || !Enum.TryParse(callee.Name, out MathFunction function) || callee.Arity != (function >= MathFunction.Min ? 2 : 1))
        {
            return null;
        }

        var isUnsigned = type is TypeCode.UInt32 or TypeCode.UInt64;
        return isUnsigned || type < TypeCode.Int32 ? null : (run, x) => Apply(run, function, x[0], x.Length > 1 ? x[1] : default);
    }

    /// <summary>LINQ's sums convert each item, and the code for that boxes it.</summary>
    private static bool IsConversionToItself(Callee callee) =>
        callee is { Name: "CreateChecked" or "CreateSaturating" or "CreateTruncating", Owner.Type.IsPrimitive: true }
        && callee.Parameters is [var source] && source == callee.Owner.Type;

    private static Value? Apply(Interpreter run, MathFunction function, Value a, Value b)
    {
        if (!a.IsSymbol && !b.IsSymbol)
        {
            var areDoubles = a.Kind == Kind.Double && b.Kind is Kind.Double or Kind.Unset;
            return areDoubles ? Value.Of(MathFunctions.Value(function, a.Double, b.Kind == Kind.Unset ? 0 : b.Double)) : null;
        }

        if (a.Kind == Kind.Int && function == MathFunction.Abs)
        {
            run.ThrowIf(run.Arithmetic.Test(Operator.Equal, a, Value.Of(int.MinValue)), typeof(OverflowException));
        }

        return run.Arithmetic.Call(function, a, b);
    }

    private static bool HasSymbol(Interpreter run, Callee callee, ReadOnlySpan<Value> arguments)
    {
        var hasSymbol = !callee.Method.IsStatic && !callee.Method.IsConstructor && run.Memory.Load(arguments[0]).IsSymbol;
        foreach (var argument in arguments)
        {
            hasSymbol |= argument.IsSymbol;
        }

        return hasSymbol;
    }

    private static Intrinsic? OfDecimal(Callee callee)
    {
        var areDecimals = Array.TrueForAll(callee.Parameters, type => type == typeof(decimal));
        if (areDecimals && OperatorOf(callee.Name) is { } operation)
        {
            return (run, x) => Calculate(run, operation, callee.Method.IsStatic ? x[0] : run.Memory.Load(x[0]), x[1]);
        }

        return callee.Name switch
        {
            "op_Implicit" or "op_Explicit" or "ToDouble" or "ToSingle" when callee.Method.IsStatic =>
                (run, x) => Convert(run, x[0], callee, callee.Result!),
            ".ctor" when callee.Parameters is [{ IsPrimitive: true }] =>
                (run, x) => Construct(run, x[0], Convert(run, x[1], callee, callee.Owner)),
            "op_UnaryNegation" or "Negate" => (run, x) => run.Arithmetic.Negate(x[0]),
            "op_UnaryPlus" => (_, x) => x[0],
            "op_Increment" or "op_Decrement" => (run, x) => run.Arithmetic.Add(x[0], Value.Of(callee.Name == "op_Increment" ? 1m : -1m)),
            "Abs" or "Min" or "Max" or "Floor" or "Ceiling" or "Truncate" or "Round" when areDecimals =>
                (run, x) => Apply(run, Enum.Parse<MathFunction>(callee.Name), x[0], x.Length > 1 ? x[1] : default),
            "CompareTo" or "Compare" when areDecimals =>
                (run, x) => Compare(run, callee.Method.IsStatic ? x[0] : run.Memory.Load(x[0]), x[1]),
            _ => null,
        };
    }

    private static Operator? OperatorOf(string name) => name switch
    {
        "op_Addition" or "Add" => Operator.Add,
        "op_Subtraction" or "Subtract" => Operator.Subtract,
        "op_Multiply" or "Multiply" => Operator.Multiply,
        "op_Division" or "Divide" => Operator.Divide,
        "op_Equality" or "Equals" => Operator.Equal,
        "op_Inequality" => Operator.NotEqual,
        "op_LessThan" => Operator.Less,
        "op_LessThanOrEqual" => Operator.LessOrEqual,
        "op_GreaterThan" => Operator.Greater,
        "op_GreaterThanOrEqual" => Operator.GreaterOrEqual,
        _ => null,
    };

    private static Value Calculate(Interpreter run, Operator operation, in Value a, in Value b)
    {
        if (operation == Operator.Divide)
        {
            run.ThrowIf(run.Graph.Equal(run.Choices.NodeOf(b), run.Graph.False), typeof(DivideByZeroException));
        }

        return run.Arithmetic.Apply(operation, a, b);
    }

    private static Value Compare(Interpreter run, in Value a, in Value b)
    {
        var unlessLess = run.Choices.Choose(run.Arithmetic.Test(Operator.Less, b, a), Value.Of(1), Value.Of(0));
        return run.Choices.Choose(run.Arithmetic.Test(Operator.Less, a, b), Value.Of(-1), unlessLess);
    }

    private static Value Convert(Interpreter run, in Value number, Callee callee, Shape to)
    {
        var isReal = number.Kind is Kind.Single or Kind.Double;
        if (isReal)
        {
            // A decimal keeps seven digits of a float, and 15 of a double.
            run.Arithmetic.NoteOtherRounding(number.Kind);
        }

        if (isReal && !run.Choices.Ranges.Of(number).IsWithin(-Ranges.LargestWhole, Ranges.LargestWhole))
        {
            var size = run.Arithmetic.Call(MathFunction.Abs, number);
            run.ThrowIf(
                run.Graph.Not(run.Arithmetic.Test(Operator.Less, size, Value.Of((double)decimal.MaxValue))), typeof(OverflowException));
        }

        var isUnsigned = Type.GetTypeCode(callee.Parameters[0]) is TypeCode.UInt32 or TypeCode.UInt64;
        return run.Arithmetic.Convert(number, to.Code, to.Kind <= Kind.Long ? Modes.Checked : isUnsigned ? Modes.Unsigned : Modes.None);
    }

    private static Value Construct(Interpreter run, in Value address, in Value number)
    {
        run.Memory.Save(address, number);
        return Value.Void;
    }
}
