using System.Collections;

namespace DslOpt.Recording;

/// <summary>Enumerates, indexes and grows collections, with indices and filters that may depend on the variables.</summary>
internal sealed class Rows(Arithmetic math, Importer importer)
{
    private const string Gaps = "it needs positions in a collection whose items depend on the variables";

    private readonly Heap heap = math.Heap;

    /// <summary>The library's objects that this evaluation made, each with the epoch in which it may still be changed.</summary>
    public Dictionary<object, int> Made { get; } = new(ReferenceEqualityComparer.Instance);

    public Row New(RowKind kind, params ReadOnlySpan<Value> items)
    {
        var row = Row.Of(kind, items, heap.Epoch);
        foreach (ref var item in row.Slots.AsSpan())
        {
            item = heap.Copy(item);
        }

        return row;
    }

    public int Places(Row row) => heap.Read(row, Row.CountCell).Int;

    public Value Count(Row row)
    {
        if (!row.HasGaps)
        {
            return Value.Of(Places(row));
        }

        var count = Value.Of(0);
        for (var place = 0; place < Places(row); place++)
        {
            count = math.Add(count, heap.Choose(At(row, place).IsPresent, Value.Of(1), Value.Of(0)));
        }

        return count;
    }

    public (Value IsPresent, Value Item) At(Row row, int place) => heap.Read(row.Whole ?? row, Row.FirstCell + row.Offset + place) switch
    {
        { Target: Maybe maybe } => (heap.Truth(maybe.Presence), maybe.Item),
        var item => (Value.Of(item.Kind != ValueKind.Absent), item),
    };

    /// <returns>False if the sink wants no more.</returns>
    public bool Each(Value source, Func<Value, bool> sink)
    {
        switch (source.Target)
        {
            case Row row:
                return EachOf(row, sink);
            case Sequence sequence:
                // A stop inside a test on the variables holds only there.
                var (epoch, wantsMore) = (heap.Epoch, true);
                sequence.Run(item => sink(item) || (heap.Epoch == epoch && (wantsMore = false)));
                return wantsMore;
            case Pick:
                return !heap.ForEachOption(source, option => Value.Of(Each(option, sink))).IsFalse;
            case IEnumerable items when IsPlainCollection(items):
                return items.Cast<object?>().All(item => sink(importer.Import(item)));
            default:
                throw source.IsNull ? new ThrownException() : source.Unexpected("a collection");
        }
    }

    public Row Collect(RowKind kind, Value source)
    {
        var row = New(kind);
        AddAll(row, source);
        return row;
    }

    public void AddAll(Row row, Value source) => Each(source, item =>
    {
        Add(row, item);
        return true;
    });

    /// <summary>The items of a sequence whose length is data.</summary>
    public List<Value> Items(Value source)
    {
        var row = WithoutGaps(Collect(RowKind.List, source));
        return [.. row.Slots.AsSpan(Row.FirstCell, Places(row))];
    }

    public static Row WithoutGaps(Row row) => row.HasGaps ? throw new UnreadException(Gaps) : row;

    public void Add(Row row, Value item)
    {
        var count = Places(row);
        row.Reserve(count + 1);
        heap.Write(row, Row.FirstCell + count, item);
        heap.Write(row, Row.CountCell, Value.Of(count + 1));
    }

    public void Clear(Row row)
    {
        for (var cell = Row.FirstCell; cell < row.Slots.Length; cell++)
        {
            heap.Write(row, cell, Value.Absent);
        }

        heap.Write(row, Row.CountCell, Value.Of(0));
    }

    /// <summary>Gives a collection other items.</summary>
    public void Replace(Row row, List<Value> items)
    {
        Clear(row);
        items.ForEach(item => Add(row, item));
    }

    /// <summary>The place of an element, or a pick of places.</summary>
    public Value Locate(Value collection, ReadOnlySpan<Value> indices)
    {
        if (collection.Target is Pick)
        {
            Value[] kept = [.. indices];
            return heap.ForEachOption(collection, option => Locate(option, kept));
        }

        var row = collection.As<Row>();
        if (row.HasGaps)
        {
            return LocateAmongGaps(row, indices[0]);
        }

        var flat = Checked(indices[0], row.Lengths?[0] ?? Places(row));
        for (var dimension = 1; dimension < indices.Length; dimension++)
        {
            var length = row.Lengths![dimension];
            flat = math.Add(math.Multiply(flat, Value.Of(length)), Checked(indices[dimension], length));
        }

        if (!flat.IsSymbol)
        {
            return Value.Of(row.PlaceAt(flat.Int));
        }

        var (least, most) = math.Ranges.Of(flat);
        var (first, last) = ((int)Math.Max(least, 0), (int)Math.Min(most, Places(row) - 1));
        var places = Enumerable.Range(first, last - first + 1).Select(place => Value.Of(row.PlaceAt(place)));
        return heap.ChooseAt(heap.Graph.Subtract(heap.NodeOf(flat), heap.Graph.Constant(first)), [.. places]);
    }

    public Value Read(Value place) => place.Target switch
    {
        Place only => heap.Read(only.Store, only.Cell),
        _ => heap.Choose(place.As<Pick>().Selector, Array.ConvertAll(place.As<Pick>().Options, Read)),
    };

    public Value Write(Value place, Value value)
    {
        if (place.Target is Place only)
        {
            heap.Write(only.Store, only.Cell, value);
            return value;
        }

        var pick = place.As<Pick>();
        for (var option = 0; option < pick.Options.Length; option++)
        {
            // One test for each place keeps the graph linear in their number.
            var target = pick.Options[option];
            heap.Branch(heap.IsChosen(pick, option), () => Write(target, value), () => default);
        }

        return value;
    }

    /// <summary>The item that has so many present ones before it. It is a choice among items, so it can only be read.</summary>
    private Value LocateAmongGaps(Row row, Value index)
    {
        var (before, found) = (Value.Of(0), default(Value));
        for (var place = 0; place < Places(row); place++)
        {
            var (isPresent, item) = At(row, place);
            found = heap.Choose(math.And(isPresent, math.AreEqual(before, index)), item, found);
            before = math.Add(before, heap.Choose(isPresent, Value.Of(1), Value.Of(0)));
        }

        heap.FaultIf(math.Or(math.Less(index, Value.Of(0)), math.LessOrEqual(before, index)));
        var cell = heap.NewCell(found);
        cell.Frozen = Gaps;
        return Value.Of(new Place(cell, 0));
    }

    private bool EachOf(Row row, Func<Value, bool> sink)
    {
        var count = Places(row);
        for (var i = 0; i < count; i++)
        {
            var place = row.Kind == RowKind.Stack ? count - 1 - i : i;
            var (isPresent, item) = At(row, place);
            item = row.Kind switch
            {
                RowKind.Dictionary => heap.Tuple(row.Keys[place], item),
                RowKind.Set => row.Keys[place],
                _ => item,
            };
            if (!heap.Offer(isPresent, item, sink))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>A stored query is not plain: it could run any lambda.</summary>
    private bool IsPlainCollection(IEnumerable items)
    {
        var type = Trusted.Require(items)!.GetType();
        if (items is string || Made.ContainsKey(items))
        {
            return true;
        }

        importer.RequireSteady(items);
        return type.Namespace == "System.Linq"
            ? type.Name.Split('`')[0] is "RangeIterator" or "RepeatIterator" or "Grouping" or "Lookup"
            : !Trusted.IsFramework(type) || type.Namespace!.StartsWith("System.Collections", StringComparison.Ordinal);
    }

    private Value Checked(Value index, int length)
    {
        if (!index.IsSymbol)
        {
            return (ulong)index.Bits < (ulong)length && index.Kind == ValueKind.Whole ? Value.Of(index.Int) : throw new ThrownException();
        }

        index = math.Convert(index, TypeCode.Int32);
        heap.FaultIf(length == 0 ? Value.Of(true) : math.Or(math.Less(index, Value.Of(0)), math.LessOrEqual(Value.Of(length), index)));
        return index;
    }
}
