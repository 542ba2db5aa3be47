using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Recording;

/// <summary>C#'s operators and casts on any values. Data is computed at once, and whatever touches a symbol becomes a node.</summary>
internal sealed partial class Arithmetic(Heap heap, Ranges ranges)
{
    /// <summary>A whole symbol with up to this many values is tried value by value where no node can express an operation.</summary>
    private const int LargestTable = 4096;

    // A few hundred units in the last place, for a result that is reached by other steps than the class's own.
    private const double DoubleError = 1e-13;
    private const double SingleError = 1e-5;

    private readonly GraphBuilder graph = heap.Graph;

    /// <summary>The nodes that were whole numbers before they were cast to reals.</summary>
    private readonly HashSet<long> widened = [];

    public Heap Heap => heap;

    public Ranges Ranges => ranges;

    /// <summary>How far, as a share of their size, the graph's values may be from those of the class's own members.</summary>
    public double RelativeError { get; private set; }

    public void NoteOtherRounding(TypeCode type) =>
        RelativeError = Math.Max(RelativeError, type == TypeCode.Single ? SingleError : DoubleError);

    public Value Add(Value a, Value b) => Apply(Operator.Add, a, b);

    public Value Subtract(Value a, Value b) => Apply(Operator.Subtract, a, b);

    public Value Multiply(Value a, Value b) => Apply(Operator.Multiply, a, b);

    public Value Divide(Value a, Value b) => Apply(Operator.Divide, a, b);

    public Value Less(Value a, Value b) => Apply(Operator.LessThan, a, b);

    public Value LessOrEqual(Value a, Value b) => Apply(Operator.LessThanOrEqual, a, b);

    public Value And(Value a, Value b) => Apply(Operator.And, a, b);

    public Value Or(Value a, Value b) => Apply(Operator.Or, a, b);

    public Value Not(Value truth) => truth.IsSymbol ? heap.Truth(graph.Not((int)truth.Bits)) : Value.Of(truth.Int == 0);

    public Value Negate(Value a) => a switch
    {
        { Kind: ValueKind.Real } => Value.Of(-a.Double, a.Type),
        { IsSymbol: true, IsIntegral: false } => heap.ValueOf(graph.Negate((int)a.Bits), a.Type),
        _ => Subtract(Value.Of(0), a),
    };

    public Value Apply(Operator operation, Value a, Value b, bool isChecked = false)
    {
        if (!a.IsNumber || !b.IsNumber)
        {
            return ApplyToObjects(operation, a, b, isChecked);
        }

        var isShift = operation is >= Operator.LeftShift and <= Operator.UnsignedRightShift;
        var type = Promoted(a.Type, isShift ? a.Type : b.Type);
        if (!a.IsSymbol && !b.IsSymbol)
        {
            return DataArithmetic.Apply(operation, a, b, type, isChecked);
        }

        if (type == TypeCode.Boolean)
        {
            return heap.Truth(Logic(operation, heap.NodeOf(a), heap.NodeOf(b)));
        }

        if (operation is >= Operator.And and <= Operator.UnsignedRightShift)
        {
            return Tabulate([a, b], "operates on the bits of", data => DataArithmetic.Apply(operation, data[0], data[1], type, isChecked));
        }

        (a, b) = (Convert(a, type), Convert(b, type));
        return operation >= Operator.Equals ? Compare(operation, a, b) : Calculate(operation, a, b, isChecked);
    }

    public Value Convert(Value number, TypeCode type, bool isChecked = false)
    {
        if (!number.IsNumber)
        {
            return number.IsNull ? number : heap.ForEachOption(Value.Of(number.As<Pick>()), option => Convert(option, type, isChecked));
        }

        if (!number.IsSymbol)
        {
            return DataArithmetic.Convert(number, type, isChecked);
        }

        if (number.Type == type)
        {
            return number;
        }

        if (type >= TypeCode.Single)
        {
            if (number.IsIntegral)
            {
                widened.Add(number.Bits);
            }

            return Rounded((int)number.Bits, type);
        }

        return number.IsIntegral ? Fit((int)number.Bits, type, isChecked) : Truncate(number, type, isChecked);
    }

    /// <summary>A function of <see cref="Math"/>, with a result of the first argument's type.</summary>
    public Value Call(MathFunction function, Value a, Value b = default)
    {
        var hasSecond = b.Kind != ValueKind.Unset;
        if (!a.IsSymbol && !b.IsSymbol)
        {
            return Value.Number(MathFunctions.Value(function, a.Double, hasSecond ? b.Double : 0), a.Type);
        }

        var isStep = function is (>= MathFunction.Floor and <= MathFunction.Round) or MathFunction.Remainder;
        if (isStep && a.Type == TypeCode.Decimal)
        {
            // In binary, 0.29 times 100 is just below 29.
            throw new UnreadException("it rounds a decimal that depends on the variables; round a double");
        }

        if (a.Type == TypeCode.Single)
        {
            NoteOtherRounding(a.Type);
        }

        return Rounded(graph.Call(function, heap.NodeOf(a), hasSecond ? heap.NodeOf(b) : -1), a.Type);
    }

    /// <summary>Min or Max. Data keeps its digits, which a long or a decimal would lose as a double.</summary>
    public Value Extreme(MathFunction function, Value a, Value b)
    {
        if (a.IsSymbol || b.IsSymbol || a.Kind == ValueKind.Real)
        {
            return Call(function, a, b);
        }

        return Less(a, b).IsTrue == (function == MathFunction.Min) ? a : b;
    }

    /// <summary>Min or Max of those that are numbers.</summary>
    public Value IgnoringNaN(MathFunction function, Value a, Value b)
    {
        var extreme = Extreme(function, a, b);
        extreme = ranges.MayBeNaN(b) ? heap.Choose(IsNaN(b), a, extreme) : extreme;
        return ranges.MayBeNaN(a) ? heap.Choose(IsNaN(a), b, extreme) : extreme;
    }

    public Value Hypot(Value x, Value y) => Call(MathFunction.Sqrt, Add(Multiply(x, x), Multiply(y, y)));

    /// <summary>Runs an operation on data for every value that its picks and whole symbols can take.</summary>
    /// <param name="arguments">The operands.</param>
    /// <param name="deed">What the operation does to an operand, for the message, as in "calls Gamma on".</param>
    /// <param name="onData">The operation.</param>
    public Value Tabulate(Value[] arguments, string deed, Func<Value[], Value> onData)
    {
        var picks = Array.ConvertAll(arguments, argument => argument.IsSymbol ? PickOf(argument, deed) : argument);
        var size = picks.Aggregate(1.0, (product, pick) => product * ((pick.Target as Pick)?.Options.Length ?? 1));
        if (size > LargestTable && picks.Count(pick => pick.Target is Pick) > 1)
        {
            throw new UnreadException($"it {deed} more than {LargestTable} combinations of choices");
        }

        Value From(Value[] given)
        {
            var open = Array.FindIndex(given, argument => argument.Target is Pick);
            return open < 0
                ? onData(given)
                : heap.ForEachOption(given[open], option => From([.. given[..open], option, .. given[(open + 1)..]]));
        }

        return From(picks);
    }

    private static TypeCode Promoted(TypeCode a, TypeCode b)
    {
        var wider = a > b ? a : b;
        if (wider == TypeCode.UInt32 && (a < b ? a : b) is TypeCode.SByte or TypeCode.Int16 or TypeCode.Int32)
        {
            return TypeCode.Int64;
        }

        return wider is > TypeCode.Boolean and < TypeCode.Int32 ? TypeCode.Int32 : wider;
    }

    private Value PickOf(Value symbol, string deed)
    {
        var (least, most) = ranges.Of(symbol);
        if (!(symbol.IsIntegral || widened.Contains(symbol.Bits)) || !(most - least < LargestTable))
        {
            throw new UnreadException($"it {deed} a number that depends on the variables");
        }

        var options = new Value[(int)(most - least) + 1];
        for (var k = 0; k < options.Length; k++)
        {
            options[k] = Value.Number(least + k, symbol.Type);
        }

        var index = graph.Subtract((int)symbol.Bits, graph.Constant(least));
        return options.Length == 1 ? options[0] : Value.Of(new Pick(options.Length == 2 ? graph.Equal(index, graph.True) : index, options));
    }

    private int Logic(Operator operation, int a, int b) => operation switch
    {
        Operator.And => graph.And(a, b),
        Operator.Or => graph.Or(a, b),
        Operator.Equals => graph.SelectTruth(a, b, graph.Not(b)),
        _ => graph.SelectTruth(a, graph.Not(b), b),
    };

    private Value Compare(Operator operation, Value a, Value b)
    {
        switch (operation)
        {
            case Operator.GreaterThan:
                return Compare(Operator.LessThan, b, a);
            case Operator.GreaterThanOrEqual:
                return Compare(Operator.LessThanOrEqual, b, a);
            case Operator.NotEquals:
                return Not(Compare(Operator.Equals, a, b));
        }

        if (a.IsIntegral && Decide(operation, ranges.Of(a), ranges.Of(b)) is { } decided)
        {
            return Value.Of(decided);
        }

        var (x, y) = (heap.NodeOf(a), heap.NodeOf(b));
        return heap.Truth(operation switch
        {
            Operator.Equals => graph.Equal(x, y),
            Operator.LessThan => graph.Less(x, y),
            _ => graph.LessOrEqual(x, y),
        });
    }

    private static bool? Decide(Operator operation, (double Least, double Most) a, (double Least, double Most) b) => operation switch
    {
        Operator.Equals => a.Most < b.Least || a.Least > b.Most ? false : null,
        Operator.LessThan => a.Most < b.Least ? true : a.Least >= b.Most ? false : null,
        _ => a.Most <= b.Least ? true : a.Least > b.Most ? false : null,
    };

    private Value Calculate(Operator operation, Value a, Value b, bool isChecked)
    {
        if (a.IsIntegral && operation is Operator.Divide or Operator.Remainder)
        {
            return DivideWhole(operation, a, b);
        }

        if (operation == Operator.Remainder)
        {
            return Call(MathFunction.Remainder, a, b);
        }

        var (x, y) = (heap.NodeOf(a), heap.NodeOf(b));
        var node = operation switch
        {
            Operator.Add => graph.Add(x, y),
            Operator.Subtract => graph.Subtract(x, y),
            Operator.Multiply => graph.Multiply(x, y),
            _ => graph.Divide(x, y),
        };
        return a.IsIntegral ? Fit(node, a.Type, isChecked) : Rounded(node, a.Type);
    }

    private Value DivideWhole(Operator operation, Value a, Value b)
    {
        var isZero = Apply(Operator.Equals, b, Value.Number(0, b.Type));
        heap.FaultIf(isZero);
        var (x, y) = (heap.NodeOf(a), heap.NodeOf(b));
        var node = operation == Operator.Divide
            ? graph.Call(MathFunction.Truncate, graph.Divide(x, y))
            : graph.Call(MathFunction.Remainder, x, y);

        // Neither is larger than the dividend, and a remainder is smaller than the divisor.
        var (dividend, divisor) = (ranges.Of(a), ranges.Of(b));
        var size = Math.Max(-dividend.Least, dividend.Most);
        size = operation == Operator.Divide ? size : Math.Min(size, Math.Max(-divisor.Least, divisor.Most) - 1);
        var result = heap.ValueOf(node, a.Type);
        ranges.Limit(result, dividend.Least >= 0 && divisor.Least >= 0 ? 0 : -size, size);
        return result;
    }

    private Value Rounded(int node, TypeCode type)
    {
        if (type == TypeCode.Decimal)
        {
            NoteOtherRounding(type);
        }

        return heap.ValueOf(type == TypeCode.Single ? graph.Single(node) : node, type);
    }

    private static (double Least, double Most) LimitsOf(TypeCode type) => type switch
    {
        TypeCode.Int32 => (int.MinValue, int.MaxValue),
        TypeCode.UInt32 => (0, uint.MaxValue),
        TypeCode.Int64 => (-Ranges.LargestWhole, Ranges.LargestWhole),
        TypeCode.UInt64 => (0, Ranges.LargestWhole),
        TypeCode.Int16 => (short.MinValue, short.MaxValue),
        TypeCode.SByte => (sbyte.MinValue, sbyte.MaxValue),
        TypeCode.Byte => (0, byte.MaxValue),
        _ => (0, ushort.MaxValue),
    };

    /// <summary>A whole number in a type that may be too small for it.</summary>
    private Value Fit(int node, TypeCode type, bool isChecked)
    {
        var (least, most) = ranges.Of(Value.Symbol(node, type));
        var limits = LimitsOf(type);
        if (least >= limits.Least && most <= limits.Most)
        {
            return heap.ValueOf(node, type);
        }

        if (type != TypeCode.Int32 || (!isChecked && Math.Max(-least, most) > Ranges.LargestWhole))
        {
            throw new UnreadException(
                type is TypeCode.Int32 or TypeCode.Int64 ? Ranges.TooLarge : $"its {type} arithmetic can overflow; use int");
        }

        if (!isChecked)
        {
            return heap.ValueOf(graph.Wrap(node), type);
        }

        var (below, above) = (graph.Less(node, graph.Constant(limits.Least)), graph.Less(graph.Constant(limits.Most), node));
        heap.FaultIf(heap.Truth(graph.Or(below, above)));
        return Clamped(node, type);
    }

    /// <summary>A cast to int saturates, and turns NaN into 0.</summary>
    private Value Truncate(Value number, TypeCode type, bool isChecked)
    {
        var node = (int)Call(MathFunction.Truncate, number).Bits;
        if (!ranges.MayBeNaN(number) && (isChecked || type != TypeCode.Int32))
        {
            return Fit(node, type, isChecked: true);
        }

        if (type != TypeCode.Int32 || isChecked)
        {
            throw new UnreadException($"it casts a number without known limits to {type}; cast it to int");
        }

        var clamped = Clamped(node, type);
        var result = ranges.MayBeNaN(number) ? heap.Choose(heap.Truth(graph.Equal(node, node)), clamped, Value.Of(0)) : clamped;
        ranges.Limit(result, int.MinValue, int.MaxValue);
        return result;
    }

    private Value Clamped(int node, TypeCode type)
    {
        var (least, most) = ranges.Of(Value.Symbol(node, type));
        var limits = LimitsOf(type);
        node = least < limits.Least ? graph.Call(MathFunction.Max, node, graph.Constant(limits.Least)) : node;
        node = most > limits.Most ? graph.Call(MathFunction.Min, node, graph.Constant(limits.Most)) : node;
        return heap.ValueOf(node, type);
    }
}
