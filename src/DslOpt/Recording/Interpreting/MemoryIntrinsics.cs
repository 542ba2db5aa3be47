using System.Reflection;

namespace DslOpt.Recording;

/// <summary>What spans are made of. An address moves by whole items, and is never looked at as another type.</summary>
internal static class MemoryIntrinsics
{
    public static Intrinsic? For(Callee callee) => callee.Owner.Type.Name switch
    {
        "Unsafe" => OfUnsafe(callee, callee.TypeArguments),
        "MemoryMarshal" when callee is { Name: "GetArrayDataReference", Method.IsGenericMethod: true } =>
            (run, x) => run.Memory.StartOf(x[0]),
        "Buffer" when callee is { Name: "Memmove", TypeArguments: [var item] } => (run, x) => Copy(run, x[1], x[0], x[2], item),
        "RuntimeHelpers" => OfHelpers(callee),
        "Span`1" or "ReadOnlySpan`1" => OfSpan(callee, Shape.Of(callee.Owner.Type.GenericTypeArguments[0])),
        "String" or "MemoryExtensions" when callee is { Name: "op_Implicit" or "AsSpan", Parameters: [{ Name: nameof(String) }] } =>
            (run, x) => run.Choices.Map(x[0], text => SpanOfText(run, callee.Result!, text)),
        _ => null,
    };

    public static Value Copy(Interpreter run, in Value from, in Value to, in Value count, Shape item)
    {
        run.Memory.Copy(from, to, count, item);
        return Value.Void;
    }

    public static Value Fill(Interpreter run, in Value start, in Value count, Shape item, Value value)
    {
        run.Memory.Fill(start, count, item, _ => value);
        return Value.Void;
    }

    private static Intrinsic? OfUnsafe(Callee callee, Shape[] types) => (callee.Name, types) switch
    {
        ("As", [_]) => (_, x) => x[0],
        ("AsRef", [_]) when callee.Parameters[0].IsByRef => (_, x) => x[0],
        ("As", [var from, var to]) when AreAlike(from, to) => (_, x) => x[0],
        ("BitCast", [var from, var to]) when AreAlike(from, to) && from.Width == to.Width && from.Kind == to.Kind =>
            (run, x) => to.Kind == Kind.Int ? run.Arithmetic.Convert(x[0], to.Code < TypeCode.SByte ? TypeCode.UInt16 : to.Code) : x[0],
        ("Add", [var item]) => (run, x) => run.Memory.Offset(x[0], x[1], item.Width),
        ("Subtract", [var item]) => (run, x) => run.Memory.Offset(x[0], run.Arithmetic.Negate(x[1]), item.Width),
        ("SkipInit", _) => (_, _) => Value.Void,
        ("SizeOf", [var item]) => (_, _) => Value.Of(item.Size),
        ("NullRef", _) => (_, _) => Value.Null,
        ("IsNullRef", _) => (run, x) => run.Choices.Truth(run.Graph.Not(run.Arithmetic.TruthOf(x[0]))),
        ("AreSame", _) => (run, x) => run.Arithmetic.Apply(Operator.Equal, x[0], x[1]),
        ("IsAddressLessThan", _) => (run, x) => Value.Of(Distance(run, x[0], x[1]) > 0),
        ("IsAddressGreaterThan", _) => (run, x) => Value.Of(Distance(run, x[0], x[1]) < 0),
        ("IsAddressLessThanOrEqualTo", _) => (run, x) => Value.Of(Distance(run, x[0], x[1]) >= 0),
        ("IsAddressGreaterThanOrEqualTo", _) => (run, x) => Value.Of(Distance(run, x[0], x[1]) <= 0),
        ("ByteOffset", [var item]) => (run, x) => Value.Of((long)Distance(run, x[0], x[1]) / item.Width * item.Size),
        _ => (_, _) => throw new UnreadException(Refusal.RawMemory),
    };

    /// <summary>Whether the cells of one type start with those of another, as an inline array's do with its element's.</summary>
    private static bool AreAlike(Shape from, Shape to)
    {
        if (from == to || (from.Kind == to.Kind && from.Kind != Kind.Struct && (from.Kind == Kind.Reference || from.Size == to.Size)))
        {
            return true;
        }

        var wrapsOneField = from is { Kind: Kind.Struct, Leaves: [var first, ..] }
            && Array.TrueForAll(from.Leaves, leaf => leaf.Path[0] == first.Path[0]);
        return wrapsOneField && AreAlike(Shape.Of(from.Leaves[0].Path[0].FieldType), to);
    }

    private static int Distance(Interpreter run, Value from, Value to)
    {
        (from, to) = (run.Choices.Settle(from), run.Choices.Settle(to));
        return from.Kind == Kind.Address && from.Target == to.Target ? to.Cell - from.Cell : throw from.Unexpected("an address");
    }

    private static Intrinsic? OfHelpers(Callee callee)
    {
        switch (callee.Name)
        {
            case "IsReferenceOrContainsReferences":
                var answer = Value.Of(
                    Array.Exists(callee.TypeArguments[0].Leaves, leaf => !leaf.Shape.IsValueType) || !callee.TypeArguments[0].IsValueType);
                return (_, _) => answer;
            case "InitializeArray":
                return (run, x) => Initialise(run, x[0].As<Store>(), x[1].Parts[0].As<FieldInfo>());
            case "CreateSpan":
                return (run, x) => SpanOfConstants(run, callee.Result!, x[0].Parts[0].As<FieldInfo>());
            case "EnsureSufficientExecutionStack":
                return (_, _) => Value.Void;
            case "IsBitwiseEquatable":
                return (_, _) => throw new UnreadException(Refusal.RawMemory);
            default:
                return null;
        }
    }

    private static Value Initialise(Interpreter run, Store array, FieldInfo data)
    {
        var (item, count) = (array.Shape!.Element!, array.Extent!.Places);
        return Copy(run, Value.Address(RawBlocks.Constants(run, data, item, count), 0), Value.Address(array, 0), Value.Of(count), item);
    }

    private static Value SpanOfConstants(Interpreter run, Shape span, FieldInfo data)
    {
        var item = Shape.Of(span.Type.GenericTypeArguments[0]);
        return SpanOf(span, RawBlocks.Constants(run, data, item, Shape.Of(data.FieldType).Size / item.Size));
    }

    private static Value SpanOfText(Interpreter run, Shape span, Value text) => text.IsNull
        ? span.Default
        : SpanOf(span, run.Memory.NewArray(Shape.Of(typeof(char[])), [.. text.As<string>().Select(letter => Value.Of(letter))]));

    private static Value SpanOf(Shape span, Store array)
    {
        var parts = new Value[span.Width];
        (parts[span.CellOf("_reference")], parts[span.CellOf("_length")]) = (Value.Address(array, 0), array.Extent!.Length);
        return Value.Struct(parts);
    }

    private static Intrinsic? OfSpan(Callee callee, Shape item)
    {
        var span = callee.Owner;
        Value FillAll(Interpreter run, Value own, Value value) =>
            Fill(run, own.Parts[span.CellOf("_reference")], own.Parts[span.CellOf("_length")], item, value);

        Value TakeOver(Interpreter run, ReadOnlySpan<Value> x)
        {
            run.Memory.Save(x[0], SpanOf(span, RawBlocks.Items(run, x[1], x[2], item)), span);
            return Value.Void;
        }

        return callee.Name switch
        {
            ".ctor" when callee.Parameters is [{ IsPointer: true }, _] => (run, x) => TakeOver(run, x),
            "Clear" => (run, x) => FillAll(run, run.Memory.Load(x[0], span), item.Default),
            "Fill" => (run, x) => FillAll(run, run.Memory.Load(x[0], span), x[1]),
            _ => null,
        };
    }
}
