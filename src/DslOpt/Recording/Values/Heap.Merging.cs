namespace DslOpt.Recording;

// Turns the values of several sides into one.
internal sealed partial class Heap
{
    public int NodeOf(Value number) => number.IsSymbol ? (int)number.Bits : graph.Constant(number.Double);

    /// <summary>A node as a value, which is data again if the node is a constant.</summary>
    public Value ValueOf(int node, TypeCode type) =>
        graph.IsConstant(node, out var number) ? Value.Number(number, type) : Value.Symbol(node, type);

    public Value Truth(int node) => ValueOf(node, TypeCode.Boolean);

    public Value Choose(Value truth, Value whenTrue, Value whenFalse)
    {
        if (!truth.IsSymbol)
        {
            return truth.Int != 0 ? whenTrue : whenFalse;
        }

        return Choose(NodeOf(truth), [whenFalse, whenTrue]);
    }

    /// <summary>The option at an index from 0, which the variables decide.</summary>
    public Value ChooseAt(int index, Value[] options) => Choose(options.Length == 2 ? graph.Equal(index, graph.True) : index, options);

    /// <summary>Never throws: what cannot be merged is poison, which matters only if it is read.</summary>
    public Value Choose(int selector, Value[] options)
    {
        if (graph.IsConstant(selector, out var known))
        {
            return options[(int)known];
        }

        var first = FillUnused(options);
        if (AreAllSame(options))
        {
            return first;
        }

        if (Array.FindIndex(options, option => option.Kind == ValueKind.Poison) is >= 0 and var poisoned)
        {
            return options[poisoned];
        }

        if (Array.Exists(options, option => option.Kind == ValueKind.Absent || option.Target is Maybe))
        {
            return ChooseItem(selector, options);
        }

        if (AreNumbersOf(first.Type, options))
        {
            return ChooseNumber(selector, options, first.Type);
        }

        if (first.Target is Store { IsValue: true } model
            && Array.TrueForAll(options, option => option.Target is Store other && model.IsLike(other)))
        {
            return ChooseStruct(selector, options, model);
        }

        return ChooseObject(selector, options);
    }

    /// <summary>A side that threw or assigned nothing may have any value, so it takes another side's.</summary>
    private static Value FillUnused(Value[] options)
    {
        var used = Math.Max(0, Array.FindIndex(options, option => option.Kind is not (ValueKind.Unset or ValueKind.Thrown)));
        var first = options[used].Kind == ValueKind.Thrown ? default : options[used];
        foreach (ref var option in options.AsSpan())
        {
            option = option.Kind is ValueKind.Unset or ValueKind.Thrown ? first : option;
        }

        return first;
    }

    private static bool AreAllSame(Value[] options)
    {
        var same = 1;
        while (same < options.Length && options[same].IsSame(options[0]))
        {
            same++;
        }

        return same == options.Length;
    }

    private static bool AreNumbersOf(TypeCode type, Value[] options) =>
        Array.TrueForAll(options, option => option.IsNumber && option.Type == type);

    private void Merge(int selector, Dictionary<(Store Store, int Cell), Value[]>? written, Value[] results)
    {
        foreach (var ((store, cell), values) in written ?? [])
        {
            for (var side = 0; side < values.Length; side++)
            {
                if (side < results.Length && results[side].Kind == ValueKind.Thrown)
                {
                    values[side] = default;
                }
                else if (values[side].Kind == ValueKind.Unloaded)
                {
                    values[side] = Value.Poison(store.Origin!.CarriesOver(cell));
                }
            }

            var isCount = store is Row && cell == Row.CountCell && Array.TrueForAll(values, count => count.Kind != ValueKind.Poison);
            var merged = isCount ? Value.Of((int)values.Max(count => count.Bits)) : Choose(selector, values);
            if (store is Row row && merged.Target is Maybe)
            {
                row.HasGaps = true;
            }

            Write(store, cell, merged);
        }
    }

    private Value ChooseItem(int selector, Value[] options)
    {
        var presence = Choose(selector, Array.ConvertAll(options, option =>
            option.Target is Maybe maybe ? Truth(maybe.Presence) : Value.Of(option.Kind != ValueKind.Absent)));
        var item = Choose(selector, Array.ConvertAll(options, option =>
            option.Target is Maybe maybe ? maybe.Item : option.Kind == ValueKind.Absent ? default : option));
        return presence.IsTrue || item.Kind == ValueKind.Poison ? item : Value.Of(new Maybe(NodeOf(presence), item));
    }

    private Value ChooseNumber(int selector, Value[] options, TypeCode type)
    {
        if (type is TypeCode.Int64 or TypeCode.UInt64
            && Array.Exists(options, option => !option.IsSymbol && Math.Abs(option.Double) > Ranges.LargestWhole))
        {
            return Value.Poison(Ranges.TooLarge);
        }

        var nodes = Array.ConvertAll(options, NodeOf);
        if (nodes.Length > 2)
        {
            var entry = graph.Lookup(selector, nodes);
            return ValueOf(type == TypeCode.Boolean ? graph.Equal(entry, graph.True) : entry, type);
        }

        return ValueOf(
            type == TypeCode.Boolean ? graph.SelectTruth(selector, nodes[1], nodes[0]) : graph.Select(selector, nodes[1], nodes[0]), type);
    }

    private Value ChooseStruct(int selector, Value[] options, Store model)
    {
        var slots = new Value[model.Slots.Length];
        for (var cell = 0; cell < slots.Length; cell++)
        {
            slots[cell] = Choose(selector, Array.ConvertAll(options, option => Read((Store)option.Target!, cell)));
        }

        // It is a new value, so a change to it would not reach the struct that was chosen. Storing it makes a copy that may change.
        var merged = model.With(slots, Epoch);
        merged.Frozen = "it changes a struct in an element that the variables choose; copy it, change the copy, and store that";
        return Value.Of(merged);
    }

    /// <summary>Picks among picks become one pick among the distinct objects, so that swapping rows over and over stays small.</summary>
    private Value ChooseObject(int selector, Value[] options)
    {
        if (!Array.Exists(options, option => option.Target is Pick))
        {
            return Value.Of(new Pick(selector, options));
        }

        var distinct = new List<Value>();
        var numbers = new Dictionary<object, int>(ReferenceEqualityComparer.Instance);
        Value NumberOf(Value option)
        {
            var isObject = option is { Kind: ValueKind.Reference, Target: not null };
            if (isObject && !numbers.TryAdd(option.Target!, distinct.Count))
            {
                return Value.Of(numbers[option.Target!]);
            }

            distinct.Add(option);
            return Value.Of(distinct.Count - 1);
        }

        var index = Choose(selector, Array.ConvertAll(options, option =>
            option.Target is Pick inner ? Choose(inner.Selector, Array.ConvertAll(inner.Options, NumberOf)) : NumberOf(option)));
        return ChooseAt(NodeOf(index), [.. distinct]);
    }
}
