using DslOpt.CompilerServices;

namespace DslOpt.Recording;

// Integers that depend on the variables. A node holds one exactly, so each result is brought into its type's range as IL would.
internal sealed partial class Arithmetic
{
    private const double IntValues = 4_294_967_296;

    private Value OnWholes(Operator operation, Value a, Value b, Kind kind, Modes modes)
    {
        var result = operation switch
        {
            <= Operator.Multiply => AddOrMultiply(operation, a, b, kind, modes),
            <= Operator.Remainder => DivideWhole(operation, a, b, kind, modes.HasFlag(Modes.Unsigned)),
            <= Operator.Xor => OnBits(operation, a, b, kind),
            _ => ShiftWhole(operation, a, b, modes),
        };
        return result ?? Tabulate(operation, a, b, modes);
    }

    private Value Tabulate(Operator operation, Value a, Value b, Modes modes)
    {
        var (first, second) = (choices.CasesOf(a), choices.CasesOf(b));
        var cases =
            (long)(a.IsSymbol ? first?.Options.Length ?? int.MaxValue : 1) * (b.IsSymbol ? second?.Options.Length ?? int.MaxValue : 1);
        var mayThrow = modes.HasFlag(Modes.Checked) || operation is Operator.Divide or Operator.Remainder;
        if (cases > Choices.MostCases || mayThrow)
        {
            throw new UnreadException(operation >= Operator.And ? Refusal.NeedsData("the bits of a number") : Refusal.TooLargeWhole);
        }

        Value Each(Pick? pick, Value known, Converter<Value, Value> compute) =>
            pick is null ? compute(known) : choices.Choose(pick.Selector, Array.ConvertAll(pick.Options, compute));

        return Each(first, a, x => Each(second, b, y => OnData(operation, x, y, modes)));
    }

    private Value? AddOrMultiply(Operator operation, Value a, Value b, Kind kind, Modes modes)
    {
        var isUnsigned = modes.HasFlag(Modes.Unsigned);
        if ((NodeOfWhole(a, isUnsigned), NodeOfWhole(b, isUnsigned)) is not ({ } x, { } y))
        {
            return null;
        }

        var (first, second) = (ranges.Here(x), ranges.Here(y));
        var size = operation == Operator.Multiply ? first.Size * second.Size : first.Size + second.Size;
        if (!(size < Ranges.LargestWhole) && !(kind == Kind.Int && modes.HasFlag(Modes.Checked)))
        {
            return null;
        }

        var node = operation switch
        {
            Operator.Multiply => x == graph.False || y == graph.False ? graph.False : graph.Multiply(x, y),
            Operator.Add when !a.IsSymbol => choices.Shift(y, first.Least),
            _ when !b.IsSymbol => choices.Shift(x, operation == Operator.Add ? second.Least : -second.Least),
            Operator.Add => graph.Add(x, y),
            _ => x == y ? graph.False : graph.Subtract(x, y),
        };
        var type = kind == Kind.Int ? (isUnsigned ? TypeCode.UInt32 : TypeCode.Int32) : (isUnsigned ? TypeCode.UInt64 : TypeCode.Int64);
        return Fit(node, type, modes.HasFlag(Modes.Checked));
    }

    /// <returns>Null if a double cannot hold it.</returns>
    private int? NodeOfWhole(in Value number, bool isUnsigned)
    {
        var (node, bounds) = (choices.NodeOf(number), ranges.Of(number));
        if (isUnsigned && bounds.Least < 0)
        {
            return number.Kind == Kind.Int ? Modulo(node, IntValues) : null;
        }

        return bounds.Size <= Ranges.LargestWhole ? node : null;
    }

    private Value? DivideWhole(Operator operation, Value a, Value b, Kind kind, bool isUnsigned)
    {
        if ((NodeOfWhole(a, isUnsigned), NodeOfWhole(b, isUnsigned)) is not ({ } x, { } y))
        {
            return null;
        }

        throwIf(graph.Not(TruthOf(b)), typeof(DivideByZeroException));
        if (kind == Kind.Int && !isUnsigned)
        {
            var overflows = graph.And(Test(Operator.Equal, a, Value.Of(int.MinValue)), Test(Operator.Equal, b, Value.Of(-1)));
            throwIf(overflows, typeof(OverflowException));
        }

        // Other code shares these nodes, so their ranges must be finite even where this path would have thrown.
        var divisor = ranges.Everywhere(y);
        var size = divisor.Least < 0 ? graph.Call(MathFunction.Abs, y) : y;
        size = divisor.HasZero ? graph.Call(MathFunction.Max, size, graph.True) : size;
        var type = kind == Kind.Long ? TypeCode.Int64 : TypeCode.Int32;
        if (operation == Operator.Remainder)
        {
            return Fit(graph.Call(MathFunction.Remainder, x, size), type, isChecked: false);
        }

        var quotient = size == graph.True ? x : graph.Call(MathFunction.Truncate, graph.Divide(x, size));
        var isNegative = isUnsigned ? graph.False : Test(Operator.Less, b, Value.Of(0));
        return Fit(graph.Select(isNegative, graph.Negate(quotient), quotient), type, isChecked: false);
    }

    private Value? OnBits(Operator operation, Value a, Value b, Kind kind)
    {
        if (ranges.Of(a).IsWithin(0, 1) && ranges.Of(b).IsWithin(0, 1))
        {
            var (x, y) = (TruthOf(a), TruthOf(b));
            var truth = operation switch
            {
                Operator.And => graph.And(x, y),
                Operator.Or => graph.Or(x, y),
                _ => graph.SelectTruth(x, graph.Not(y), y),
            };
            return kind == Kind.Int ? choices.Truth(truth) : Convert(choices.Truth(truth), TypeCode.Int64);
        }

        // With a mask, the other two follow from the bits that both have.
        var (number, mask) = a.IsSymbol ? (a, b) : (b, a);
        if (mask.IsSymbol || Masked(number, mask.Bits, kind) is not { } common)
        {
            return null;
        }

        var onlyInMask = Apply(Operator.Subtract, mask, common);
        return operation switch
        {
            Operator.And => common,
            Operator.Or => Add(number, onlyInMask),
            _ => Add(Apply(Operator.Subtract, number, common), onlyInMask),
        };
    }

    /// <summary>Each run of ones in a mask keeps a difference of two remainders.</summary>
    private Value? Masked(Value number, long mask, Kind kind)
    {
        if (mask < 0)
        {
            return Masked(number, ~mask, kind) is { } dropped ? Apply(Operator.Subtract, number, dropped) : null;
        }

        var (node, bounds) = (choices.NodeOf(number), ranges.Of(number));
        var isRun = (((mask | (mask - 1)) + 1) & mask) == 0;
        if ((mask >= Ranges.LargestWhole && bounds.Least < 0) || (!isRun && choices.CasesOf(number) is not null))
        {
            return null;
        }

        var sum = graph.False;
        for (var rest = mask; rest != 0;)
        {
            var (low, past) = (rest & -rest, (ulong)(rest | (rest - 1)) + 1);
            sum = graph.Add(sum, graph.Subtract(Modulo(node, past), Modulo(node, low)));
            rest &= (long)past;
        }

        // The range of a difference is wider than its values.
        return choices.ValueOf(Clamped(sum, 0, Math.Min(mask, bounds.Least < 0 ? mask : bounds.Most)), kind);
    }

    private Value? ShiftWhole(Operator operation, Value a, Value b, Modes modes)
    {
        if (b.IsSymbol)
        {
            var counts = choices.CasesOf(b) ?? choices.CasesOf(Apply(Operator.And, b, Value.Of(a.Kind == Kind.Int ? 31 : 63)))!;
            return choices.Choose(counts.Selector, Array.ConvertAll(counts.Options, count => Apply(operation, a, count, modes)));
        }

        var factor = Math.ScaleB(1, (int)b.Bits & (a.Kind == Kind.Int ? 31 : 63));
        if (NodeOfWhole(a, modes.HasFlag(Modes.Unsigned)) is not { } node)
        {
            return null;
        }

        if (operation == Operator.ShiftRight)
        {
            var shifted = factor == 1 ? node : graph.Call(MathFunction.Floor, graph.Divide(node, graph.Constant(factor)));
            return Fit(shifted, a.Kind == Kind.Int ? TypeCode.Int32 : TypeCode.Int64, isChecked: false);
        }

        // A power of two loses no digit, however large the product is.
        var product = graph.Multiply(node, graph.Constant(factor));
        return a.Kind == Kind.Int ? Fit(product, TypeCode.Int32, isChecked: false)
            : ranges.Of(a).Size * factor < Ranges.LargestWhole ? choices.ValueOf(product, Kind.Long)
            : null;
    }

    /// <summary>The remainder from 0 up to a power of two.</summary>
    private int Modulo(int node, double power)
    {
        var bounds = ranges.Here(node);
        if (power == 1 || bounds.IsWithin(0, power - 1))
        {
            return power == 1 ? graph.False : node;
        }

        var modulus = graph.Constant(power);
        var remainder = graph.Call(MathFunction.Remainder, node, modulus);
        return bounds.Least >= 0 ? remainder : graph.Call(MathFunction.Remainder, graph.Add(remainder, modulus), modulus);
    }

    private int Clamped(int node, double least, double most)
    {
        var bounds = ranges.Everywhere(node);
        node = bounds.Least < least ? graph.Call(MathFunction.Max, node, graph.Constant(least)) : node;
        return bounds.Most > most ? graph.Call(MathFunction.Min, node, graph.Constant(most)) : node;
    }
}
