namespace DslOpt.Recording;

/// <summary>The members of arrays, spans, lists, queues and stacks.</summary>
internal sealed class Lists(Arithmetic math, Rows rows, Queries queries)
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
        ("IndexOf", [var wanted]) => FirstIndex(source, item => math.AreEqual(item, wanted)),
        ("FindIndex", [var test]) => FirstIndex(source, item => test.As<Closure>().Invoke(item)),
        _ => null,
    };

    private bool Change(string name, Row row, Value[] arguments)
    {
        switch (name, arguments)
        {
            case ("set_Item", [var index, var item]):
                rows.Write(rows.Locate(Value.Of(row), [index]), item);
                return true;
            case ("Add" or "Enqueue" or "Push", [var item]):
                rows.Add(row, item);
                return true;
            case ("AddRange", [var items]):
                rows.AddAll(row, items);
                return true;
            case ("Clear", []):
                rows.Clear(row);
                return true;
            case ("Fill", [var item]):
                Overwrite(row, 0, [.. Enumerable.Repeat(item, rows.Places(row))]);
                return true;
            case ("Fill", [var item, var start, var count]):
                Overwrite(row, start.Int, [.. Enumerable.Repeat(item, count.Int)]);
                return true;
            case ("CopyTo", [var target]):
                Overwrite(target.As<Row>(), 0, rows.Items(Value.Of(row)));
                return true;
            case ("CopyTo", [var target, var start]):
                Overwrite(target.As<Row>(), start.Int, rows.Items(Value.Of(row)));
                return true;
            case ("Copy", [var target, var count]):
                Overwrite(target.As<Row>(), 0, ItemsOf(row, 0, count.Int));
                return true;
            case ("Copy", [var from, var target, var start, var count]):
                Overwrite(target.As<Row>(), start.Int, ItemsOf(row, from.Int, count.Int));
                return true;
            case ("Reverse", []):
                Overwrite(row, 0, [.. Enumerable.Reverse(rows.Items(Value.Of(row)))]);
                return true;
            case ("Sort", []):
                Overwrite(row, 0, rows.Items(queries.Call("Order", TypeCode.Object, [Value.Of(row)])!.Value));
                return true;
            case ("ForEach", [var action]):
                rows.Each(Value.Of(row), item => action.As<Closure>().Invoke(item).Kind != ValueKind.Thrown);
                return true;
            case ("RemoveAt", [var index]):
                RemoveAt(row, index.Int);
                return true;
            case ("Insert", [var index, var item]):
                rows.Replace(row, [.. ItemsOf(row, 0, index.Int), item, .. ItemsOf(row, index.Int, rows.Places(row) - index.Int)]);
                return true;
            default:
                return false;
        }
    }

    private int LengthOf(Row row, int dimension) => row.Lengths?[dimension] ?? rows.Count(row).Int;

    private int NextOut(Row row) => row.Kind == RowKind.Stack ? rows.Places(row) - 1 : 0;

    private List<Value> ItemsOf(Row row, int start, int count)
    {
        RequireWithin(row, start, count);
        return [.. Enumerable.Range(start, count).Select(place => heap.Read(row, Row.FirstCell + place))];
    }

    private void RequireWithin(Row row, int start, int count) =>
        heap.FaultIf(Value.Of(start < 0 || count < 0 || start + count > rows.Places(Rows.WithoutGaps(row))));

    private Row Range(Row row, int start, int count) => rows.New(row.Kind, [.. ItemsOf(row, start, count)]);

    /// <summary>A part of a span is copied, which is the same only while neither is written.</summary>
    private Value View(Row row, int start, int count)
    {
        var view = Range(row, start, count);
        view.Frozen = row.Frozen = "it writes to an array of which it took a slice";
        return Value.Of(view);
    }

    private void Overwrite(Row row, int start, List<Value> items)
    {
        RequireWithin(row, start, items.Count);
        for (var i = 0; i < items.Count; i++)
        {
            heap.Write(row, Row.FirstCell + start + i, items[i]);
        }
    }

    private Value RemoveAt(Row row, int place)
    {
        var last = rows.Places(row) - 1;
        var removed = ItemsOf(row, place, 1)[0];
        Overwrite(row, place, ItemsOf(row, place + 1, last - place));
        heap.Write(row, Row.FirstCell + last, Value.Absent);
        heap.Write(row, Row.CountCell, Value.Of(last));
        return removed;
    }

    private Value FirstIndex(Value source, Func<Value, Value> test)
    {
        var items = rows.Items(source);
        var found = Value.Of(-1);
        var isFound = Value.Of(false);
        for (var i = 0; i < items.Count && !isFound.IsTrue; i++)
        {
            var item = items[i];
            var isFirst = heap.Branch(isFound, () => Value.Of(false), () => test(item));
            found = heap.Choose(isFirst, Value.Of(i), found);
            isFound = math.Or(isFound, isFirst);
        }

        return found;
    }
}
