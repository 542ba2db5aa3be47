namespace DslOpt.Recording;

/// <summary>The members of arrays, spans, lists, queues and stacks.</summary>
internal sealed partial class Lists(Arithmetic math, Rows rows, Queries queries)
{
    private readonly Heap heap = math.Heap;

    /// <returns>Null if it does not know the member.</returns>
    public Value? Call(string name, TypeCode type, Row row, Value[] arguments) =>
        Read(name, row, arguments) ?? Search(name, type, Value.Of(row), arguments)
            ?? (Change(name, row, arguments) ? default(Value) : null);

    private Value? Read(string name, Row row, Value[] arguments) => (name, arguments) switch
    {
        ("get_Length" or "get_Count", []) => rows.Count(row),
        ("get_IsEmpty", []) => math.AreEqual(rows.Count(row), Value.Of(0)),
        ("get_Rank", []) => Value.Of(row.Lengths?.Length ?? 1),
        ("GetLength", [var dimension]) => Value.Of(LengthOf(row, dimension.Int)),
        ("GetUpperBound", [var dimension]) => Value.Of(LengthOf(row, dimension.Int) - 1),
        ("get_Item", [var index]) => rows.Read(rows.Locate(Value.Of(row), [index])),
        ("AsSpan" or "AsReadOnly" or "op_Implicit", []) => Value.Of(row),
        ("ToArray", []) => Value.Of(rows.Collect(RowKind.Array, Value.Of(row))),
        ("Clone", []) =>
            Value.Of(new Row(RowKind.Array, rows.Collect(RowKind.Array, Value.Of(row)).Slots, heap.Epoch) { Lengths = row.Lengths }),
        ("GetRange", [var start, var count]) => Value.Of(Range(row, start.Int, count.Int)),
        ("AsSpan" or "Slice", [var start]) => View(row, start.Int, rows.Places(row) - start.Int),
        ("AsSpan" or "Slice", [var start, var count]) => View(row, start.Int, count.Int),
        ("Peek", []) => rows.Read(rows.Locate(Value.Of(row), [Value.Of(NextOut(row))])),
        ("Dequeue" or "Pop", []) => RemoveAt(row, NextOut(row)),
        ("TryDequeue" or "TryPop" or "TryPeek", [var place, var fallback]) => TryTake(row, place, fallback, removes: name != "TryPeek"),
        ("RemoveAll", [var test]) => RemoveAll(row, test),
        ("Remove", [var item]) => Remove(row, item),
        _ => null,
    };

    private Value? Search(string name, TypeCode type, Value source, Value[] arguments) => (name, arguments) switch
    {
        ("Contains", [_]) => queries.Call("Contains", type, [source, .. arguments]),
        ("Exists", [_]) => queries.Call("Any", type, [source, .. arguments]),
        ("TrueForAll", [_]) => queries.Call("All", type, [source, .. arguments]),
        ("Find", [_, _]) => queries.Call("FirstOrDefault", type, [source, .. arguments]),
        ("FindAll", [_]) => Value.Of(rows.Collect(RowKind.List, queries.Call("Where", type, [source, .. arguments])!.Value)),
        ("ConvertAll", [_]) => Value.Of(rows.Collect(RowKind.List, queries.Call("Select", type, [source, .. arguments])!.Value)),
        ("FindLast", [_, _]) => queries.Call("LastOrDefault", type, [source, .. arguments]),
        ("IndexOf" or "LastIndexOf", [var wanted]) => IndexWhere(source, item => math.AreEqual(item, wanted), name != "IndexOf"),
        ("FindIndex" or "FindLastIndex", [var test]) => IndexWhere(source, item => test.As<Closure>().Invoke(item), name != "FindIndex"),
        ("BinarySearch", [{ IsNumber: true } wanted]) when rows.Items(source) is var items =>
            BinarySearch(items, wanted, 0, items.Count - 1),
        _ => null,
    };

    private int LengthOf(Row row, int dimension) => row.Lengths?[dimension] ?? rows.Count(row).Int;

    private int NextOut(Row row) => row.Kind == RowKind.Stack ? rows.Places(row) - 1 : 0;

    private List<Value> ItemsOf(Row row, int start, int count)
    {
        RequireWithin(row, start, count);
        return [.. Enumerable.Range(start, count).Select(place => rows.At(row, place).Item)];
    }

    private void RequireWithin(Row row, int start, int count) =>
        heap.FaultIf(Value.Of(start < 0 || count < 0 || start + count > rows.Places(Rows.WithoutGaps(row))));

    private Row Range(Row row, int start, int count) => rows.New(row.Kind, [.. ItemsOf(row, start, count)]);

    private Value View(Row row, int start, int count)
    {
        RequireWithin(row, start, count);
        return Value.Of(new Row(row.Kind, [Value.Of(count)], heap.Epoch) { Whole = row.Whole ?? row, Offset = row.Offset + start });
    }

    private Value IndexWhere(Value source, Func<Value, Value> test, bool fromEnd)
    {
        var items = rows.Items(source);
        var found = Value.Of(-1);
        var isFound = Value.Of(false);
        for (var tried = 0; tried < items.Count && !isFound.IsTrue; tried++)
        {
            var place = fromEnd ? items.Count - 1 - tried : tried;
            var isFirst = heap.Branch(isFound, () => Value.Of(false), () => test(items[place]));
            found = heap.Choose(isFirst, Value.Of(place), found);
            isFound = math.Or(isFound, isFirst);
        }

        return found;
    }

    /// <summary>The library's halving, on every side of its tests. A number that is absent gives the complement of its place.</summary>
    private Value BinarySearch(List<Value> items, Value wanted, int first, int last)
    {
        if (first > last)
        {
            return Value.Of(~first);
        }

        var middle = first + ((last - first) / 2);
        return heap.Branch(
            queries.Precedes(items[middle], wanted, null),
            () => BinarySearch(items, wanted, middle + 1, last),
            () => heap.Branch(
                queries.Precedes(wanted, items[middle], null), () => BinarySearch(items, wanted, first, middle - 1),
                () => Value.Of(middle)));
    }
}
