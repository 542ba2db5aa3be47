namespace DslOpt.Recording;

// The members that change a collection.
internal sealed partial class Lists
{
    /// <summary>.NET sorts up to so many items by insertion. Past that, the order of ties depends on its partitions.</summary>
    private const int LongestInsertionSort = 16;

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
            case ("Reverse", [var start, var count]):
                Overwrite(row, start.Int, [.. Enumerable.Reverse(ItemsOf(row, start.Int, count.Int))]);
                return true;
            case ("Sort", [{ Target: Closure comparison }]):
                SortBy(row, comparison);
                return true;
            case ("Sort", [{ Target: Row items }]):
                SortWithKeys(row, items);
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

    private void Overwrite(Row row, int start, List<Value> items)
    {
        RequireWithin(row, start, items.Count);
        for (var i = 0; i < items.Count; i++)
        {
            rows.Write(Value.Of(row.PlaceAt(start + i)), items[i]);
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

    private Value TryTake(Row row, Value place, Value fallback, bool removes)
    {
        var hasAny = rows.Places(Rows.WithoutGaps(row)) > 0;
        rows.Write(place, !hasAny ? fallback : removes ? RemoveAt(row, NextOut(row)) : rows.At(row, NextOut(row)).Item);
        return Value.Of(hasAny);
    }

    private Value RemoveAll(Row row, Value test)
    {
        var before = rows.Count(row);
        var fails = new Closure(1, item => math.Not(test.As<Closure>().Invoke(item)));
        var kept = rows.Collect(RowKind.List, queries.Call("Where", TypeCode.Object, [Value.Of(row), Value.Of(fails)])!.Value);
        rows.Clear(row);
        rows.AddAll(row, Value.Of(kept));
        return math.Subtract(before, rows.Count(row));
    }

    private Value Remove(Row row, Value item)
    {
        var place = IndexWhere(Value.Of(row), other => math.AreEqual(other, item), fromEnd: false).Int;
        if (place >= 0)
        {
            RemoveAt(row, place);
        }

        return Value.Of(place >= 0);
    }

    private void SortBy(Row row, Closure comparison)
    {
        var items = rows.Items(Value.Of(row));
        SortUnstably(items, (a, b) => math.Less(Value.Of(0), comparison.Invoke(b, a)));
        Overwrite(row, 0, items);
    }

    private void SortWithKeys(Row keys, Row row)
    {
        var keyItems = rows.Items(Value.Of(keys));
        var pairs = keyItems.Zip(ItemsOf(row, 0, keyItems.Count), (key, item) => heap.Tuple(key, item)).ToList();
        SortUnstably(pairs, (a, b) => queries.Precedes(a.As<Bundle>().Slots[0], b.As<Bundle>().Slots[0], null));
        Overwrite(keys, 0, pairs.ConvertAll(pair => pair.As<Bundle>().Slots[0]));
        Overwrite(row, 0, pairs.ConvertAll(pair => pair.As<Bundle>().Slots[1]));
    }

    /// <summary>Leaves ties where <see cref="List{T}.Sort()"/> does, which has a network of its own for three items.</summary>
    private void SortUnstably(List<Value> items, Func<Value, Value, Value> precedes)
    {
        if (items.Count > LongestInsertionSort)
        {
            throw new UnreadException($"it sorts more than {LongestInsertionSort} items in place; use OrderBy");
        }

        if (items.Count != 3)
        {
            queries.SortOpenly(items, precedes);
            return;
        }

        queries.PutInOrder(items, 0, 1, precedes);
        queries.PutInOrder(items, 0, 2, precedes);
        queries.PutInOrder(items, 1, 2, precedes);
    }
}
