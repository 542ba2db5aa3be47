namespace DslOpt.Recording;

/// <summary>The members of <see cref="Array"/> that take an array of any type, and those that the runtime gives a grid.</summary>
internal static class ArrayIntrinsics
{
    public static Intrinsic? For(Callee callee)
    {
        if (callee is { Owner.Type.Name: nameof(GC), Name: "AllocateUninitializedArray" or "AllocateArray" })
        {
            return (run, x) => Value.Reference(run.Memory.NewArray(callee.Result!, x[0]));
        }

        if (callee is { Owner.Type.Name: nameof(Buffer), Name: nameof(Buffer.BlockCopy) })
        {
            return (run, x) => CopyBytes(run, [.. x]);
        }

        var takesInts = !Array.Exists(callee.Parameters, type => type == typeof(long) || type.IsArray);
        return (callee.Owner.Type == typeof(Array) && takesInts ? callee.Name : "", callee.Arity) switch
        {
            ("get_Length", _) => (run, x) => run.Memory.LengthOf(x[0]),
            ("get_LongLength" or "get_NativeLength", _) => (run, x) => run.Arithmetic.Convert(run.Memory.LengthOf(x[0]), TypeCode.Int64),
            ("get_Rank", _) => (run, x) => run.Choices.Map(x[0], array => Value.Of(Memory.ShapeOf(array).Type.GetArrayRank())),
            ("GetLength", _) => (run, x) => LengthAlong(run, x[0], x[1]),
            ("GetUpperBound", _) => (run, x) => run.Arithmetic.Add(LengthAlong(run, x[0], x[1]), Value.Of(-1)),
            ("GetLowerBound", _) => (run, x) => LengthAlong(run, x[0], x[1]).Kind == Kind.Ended ? Value.Ended : Value.Of(0),
            ("Clone", _) => (run, x) => run.ForEachOption(x[0], array => Value.Reference(Intrinsics.Clone(run, array.As<Store>()))),
            ("Clear", 1) => (run, x) => Clear(run, x[0], Value.Of(0), run.Memory.LengthOf(NotNull(run, x[0]))),
            ("Clear", 3) => (run, x) => Clear(run, x[0], x[1], x[2]),
            ("Copy", 3) => (run, x) => Copy(run, x[0], Value.Of(0), x[1], Value.Of(0), x[2]),
            ("Copy", 5) => (run, x) => Copy(run, x[0], x[1], x[2], x[3], x[4]),
            _ => null,
        };
    }

    public static Intrinsic OfGrid(Callee callee)
    {
        var (shape, item) = (callee.Owner, callee.Owner.Element!);
        Value AtAddress(Interpreter run, ReadOnlySpan<Value> x, int rank, Func<Value, Value> use)
        {
            Value[] indices = [.. x.Slice(1, rank)];
            return run.ForEachOption(x[0], grid => use(run.Memory.AddressOfElement(grid, indices, item)));
        }

        Value GetOfChosen(Interpreter run, ReadOnlySpan<Value> x) =>
            AtAddress(run, x, x.Length - 1, address => run.Memory.Load(address, item));

        Value Set(Interpreter run, ReadOnlySpan<Value> x)
        {
            var (grid, value) = (x[0], x[^1]);
            return AtAddress(run, x, x.Length - 2, address =>
            {
                run.RequireRoom(grid, value);
                run.Memory.Save(address, value, item);
                return Value.Void;
            });
        }

        return callee.Name switch
        {
            "Get" => (run, x) => x[0].Kind == Kind.Reference ? run.Memory.Load(run.Memory.AddressOfElement(x[0], x[1..], item), item)
                : GetOfChosen(run, x),
            "Address" => (run, x) => AtAddress(run, x, x.Length - 1, address => address),
            "Set" => (run, x) => Set(run, x),
            _ when callee.Parameters.Length == shape.Type.GetArrayRank() => (run, x) => NewGrid(run, shape, x[1..]),
            _ => (_, _) => throw new UnreadException(Refusal.RawMemory),
        };
    }

    private static Value NewGrid(Interpreter run, Shape shape, ReadOnlySpan<Value> sizes)
    {
        var lengths = Array.ConvertAll([.. sizes], size => run.Choices.Settle(size).Int);
        var count = Array.Exists(lengths, length => length < 0) ? -1 : lengths.Aggregate(1.0, (product, length) => product * length);
        return Value.Reference(run.Memory.NewArray(shape, Value.Of((int)Math.Min(count, int.MaxValue)), lengths));
    }

    private static Value LengthAlong(Interpreter run, Value array, Value dimension) => run.ForEachOption(run.Memory.NotNull(array), own =>
    {
        var (extent, number) = (own.As<Store>().Extent!, run.Choices.Settle(dimension).Int);
        run.ThrowIf((uint)number < (extent.Lengths?.Length ?? 1) ? run.Graph.False : run.Graph.True, typeof(IndexOutOfRangeException));
        return extent.Lengths is { } lengths ? Value.Of(lengths[number]) : extent.Length;
    });

    private static Value NotNull(Interpreter run, in Value array)
    {
        run.ThrowIf(run.Graph.Not(run.Arithmetic.TruthOf(array)), typeof(ArgumentNullException));
        return run.Memory.NotNull(array);
    }

    /// <summary>The address and the type of the items from an index on, having thrown if there are not so many.</summary>
    private static (Value Start, Shape Item) Stretch(Interpreter run, Value array, Value index, Value count, Type ifNegative, Type ifPast)
    {
        array = NotNull(run, array);
        var math = run.Arithmetic;
        run.ThrowIf(run.Graph.Or(math.Test(Operator.Less, index, Value.Of(0)), math.Test(Operator.Less, count, Value.Of(0))), ifNegative);
        var end = math.Add(math.Convert(index, TypeCode.Int64), count);
        run.ThrowIf(math.Test(Operator.Less, run.Memory.LengthOf(array), end), ifPast);
        var item = run.Choices.Map(array, own => Value.Reference(Memory.ShapeOf(own).Element)).As<Shape>();
        return (run.Memory.Offset(run.Memory.StartOf(array), index, item.Width), item);
    }

    private static Value Clear(Interpreter run, Value array, Value index, Value count)
    {
        var (start, item) = Stretch(run, array, index, count, typeof(IndexOutOfRangeException), typeof(IndexOutOfRangeException));
        return MemoryIntrinsics.Fill(run, start, count, item, item.Default);
    }

    /// <summary>Only whole items of one type.</summary>
    private static Value CopyBytes(Interpreter run, Value[] x)
    {
        var size = Memory.ShapeOf(NotNull(run, x[0])).Element!.Size;
        Value Items(int argument) =>
            x[argument].Int % size == 0 ? Value.Of(x[argument].Int / size) : throw new UnreadException(Refusal.RawMemory);

        return Copy(run, x[0], Items(1), x[2], Items(3), Items(4));
    }

    private static Value Copy(Interpreter run, Value source, Value from, Value target, Value to, Value count)
    {
        var (first, item) = Stretch(run, source, from, count, typeof(ArgumentOutOfRangeException), typeof(ArgumentException));
        var (second, room) = Stretch(run, target, to, count, typeof(ArgumentOutOfRangeException), typeof(ArgumentException));
        return item == room || (!item.IsValueType && room.Type.IsAssignableFrom(item.Type))
            ? MemoryIntrinsics.Copy(run, first, second, count, item)
            : throw new UnreadException(Refusal.Unsupported("copies between arrays of different types"));
    }
}
