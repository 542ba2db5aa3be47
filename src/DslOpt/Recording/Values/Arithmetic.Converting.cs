using DslOpt.CompilerServices;

namespace DslOpt.Recording;

// Conversions between the types of numbers.
internal sealed partial class Arithmetic
{
    /// <summary>Before .NET 9, a cast of a real that an integer cannot hold gives what the processor does.</summary>
    private static readonly bool CastsSaturate = Environment.Version.Major >= 9;

    /// <summary>For an int, such a processor gives the least one.</summary>
    private static readonly bool CastsToLeastInt = !CastsSaturate && System.Runtime.Intrinsics.X86.Sse2.IsSupported;

    public Value Convert(Value number, TypeCode type, Modes modes = Modes.None)
    {
        number = SettleWhole(number);
        if (number.Kind == Kind.Pick && !modes.HasFlag(Modes.Checked))
        {
            return choices.Map(number, option => Convert(option, type, modes));
        }

        if (!number.IsNumber)
        {
            throw number.Unexpected("a number");
        }

        if (!number.IsSymbol)
        {
            return ConvertData(number, type, modes);
        }

        var kind = Shape.KindOf(type);
        if (!number.IsWhole)
        {
            return kind <= Kind.Long ? Truncate(number, type, modes.HasFlag(Modes.Checked))
                : number.Kind == kind ? number
                : Rounded(number.Node, kind);
        }

        if (number.Kind == Kind.Int && kind == Kind.Int && ranges.IsTruth(number.Node))
        {
            return number;
        }

        var isChecked = modes.HasFlag(Modes.Checked);
        var isUnsigned = modes.HasFlag(Modes.Unsigned) || (!isChecked && type == TypeCode.UInt64 && number.Kind == Kind.Int);
        var node = NodeOfWhole(number, isUnsigned) ?? throw new UnreadException(Refusal.TooLargeWhole);
        return kind <= Kind.Long ? Fit(node, type, isChecked) : Rounded(ranges.WithoutMinusZero(node), kind);
    }

    private static (double Least, double Most) LimitsOf(TypeCode type) => type switch
    {
        TypeCode.SByte => (sbyte.MinValue, sbyte.MaxValue),
        TypeCode.Byte => (0, byte.MaxValue),
        TypeCode.Int16 => (short.MinValue, short.MaxValue),
        TypeCode.UInt16 => (0, ushort.MaxValue),
        TypeCode.Int32 => (int.MinValue, int.MaxValue),
        TypeCode.UInt32 => (0, uint.MaxValue),
        TypeCode.Int64 => (long.MinValue, long.MaxValue),
        _ => (0, ulong.MaxValue),
    };

    private Value ConvertData(in Value number, TypeCode type, Modes modes)
    {
        try
        {
            return DataArithmetic.Convert(number, type, modes);
        }
        catch (OverflowException)
        {
            throwIf(graph.True, typeof(OverflowException));
            throw;
        }
    }

    /// <summary>A whole number in a type that may be too small for it. A type without a sign is held as its signed twin.</summary>
    private Value Fit(int node, TypeCode type, bool isChecked)
    {
        var (least, most) = LimitsOf(type);
        if (isChecked && !ranges.Here(node).IsWithin(least, most))
        {
            var isInside = graph.And(
                graph.LessOrEqual(graph.Constant(least), node), graph.LessOrEqual(node, graph.Constant(most)));
            throwIf(graph.Not(isInside), typeof(OverflowException));
            node = WithoutNaN(Clamped(node, least, most));
        }

        var bounds = ranges.Here(node);
        if (Shape.KindOf(type) == Kind.Long)
        {
            return bounds.Size <= Ranges.LargestWhole ? choices.ValueOf(node, Kind.Long) : throw new UnreadException(Refusal.TooLargeWhole);
        }

        if (type is TypeCode.Int32 or TypeCode.UInt32)
        {
            return choices.ValueOf(bounds.IsWithin(int.MinValue, int.MaxValue) ? node : graph.Wrap(node), Kind.Int);
        }

        var fitted = bounds.IsWithin(least, most) ? node : choices.Shift(Modulo(choices.Shift(node, -least), most - least + 1), least);
        return choices.ValueOf(fitted, Kind.Int);
    }

    /// <summary>An unchecked cast saturates, and turns NaN into 0. One to a short type goes by way of int.</summary>
    private Value Truncate(in Value number, TypeCode type, bool isChecked)
    {
        var node = ranges.Of(number).Has(Traits.Whole) ? number.Node : Call(MathFunction.Truncate, number).Node;
        var (least, most) = LimitsOf(type < TypeCode.Int32 ? TypeCode.Int32 : type);
        if (isChecked || ranges.Here(node).IsWithin(least, most))
        {
            return Fit(node, type, isChecked);
        }

        if (CastsToLeastInt && type == TypeCode.Int32)
        {
            var fits = graph.LessOrEqual(graph.Call(MathFunction.Abs, node), graph.Constant(most));
            return Fit(graph.Select(fits, WithoutNaN(Clamped(node, least, most)), graph.Constant(least)), type, isChecked: false);
        }

        return CastsSaturate
            ? Fit(WithoutNaN(Clamped(node, least, most)), type, isChecked: false)
            : throw new UnreadException(new($"casts a number that may not fit to {type}", "limit it with Math.Clamp first"));
    }

    private int WithoutNaN(int node) =>
        ranges.Everywhere(node).Has(Traits.MayBeNaN) ? graph.Select(graph.Equal(node, node), node, graph.False) : node;
}
