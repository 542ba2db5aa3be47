using System.Collections;

namespace DslOpt.Recording;

// The operators that sort, group or compare keys.
internal sealed partial class Queries
{
    /// <summary>Sorting or grouping by keys that depend on the variables takes a comparison for each pair.</summary>
    private const int LongestOpenSort = 100;

    private Value? Arrange(string name, Value[] arguments) => (name, arguments) switch
    {
        ("Order" or "OrderDescending", [var source]) => Sorted(source, [new(item => item, name != "Order", null)]),
        ("OrderBy" or "OrderByDescending", [var source, _, ..]) => Sorted(source, [KeyOf(name, arguments)]),
        ("ThenBy" or "ThenByDescending", [{ Target: Ordering first }, _, ..]) =>
            Sorted(first.Source, [.. first.Keys, KeyOf(name, arguments)]),
        ("Distinct", [var source]) => PerKey(source, item => item, item => item, (_, first) => first),
        ("DistinctBy", [var source, { Target: Closure key }]) =>
            PerKey(source, item => key.Invoke(item), item => item, (_, first) => first),
        ("Union", [var first, var second]) => Lazily(() => rows.Items(first).Union(rows.Items(second), maps)),
        ("Except", [var first, var second]) => Lazily(() => rows.Items(first).Except(rows.Items(second), maps)),
        ("Intersect", [var first, var second]) => Lazily(() => rows.Items(first).Intersect(rows.Items(second), maps)),
        ("GroupBy", [var source, var key]) => PerKey(source, item => Invoke(key, item), item => item, (group, _) => Value.Of(group)),
        ("GroupBy", [var source, var key, { Target: Closure { Parameters: 1 } map }]) =>
            PerKey(source, item => Invoke(key, item), item => map.Invoke(item), (group, _) => Value.Of(group)),
        ("GroupBy", [var source, var key, { Target: Closure join }]) =>
            PerKey(source, item => Invoke(key, item), item => item, (group, _) => join.Invoke(group.Key, Value.Of(group))),
        ("CountBy", [var source, var key]) => PerKey(source, item => Invoke(key, item), item => item, (group, _) =>
            heap.Tuple(group.Key, Reduce("Count", TypeCode.Int32, [Value.Of(group)])!.Value)),
        ("AggregateBy", [var source, var key, { Target: not Closure } seed, var step]) =>
            PerKey(source, item => Invoke(key, item), item => item, (group, _) =>
                heap.Tuple(group.Key, Fold(Value.Of(group), seed, (state, item) => Invoke(step, state, item)))),
        ("GroupJoin", [var outer, var inner, var outerKey, var innerKey, var join]) => Lazily(() => rows.Items(outer).GroupJoin(
            rows.Items(inner), item => Invoke(outerKey, item), item => Invoke(innerKey, item),
            (a, b) => Invoke(join, a, ArrayOf([.. b])), maps)),
        ("Join", [var outer, var inner, var outerKey, var innerKey, var join]) => Lazily(() => rows.Items(outer).Join(
            rows.Items(inner), item => Invoke(outerKey, item), item => Invoke(innerKey, item), (a, b) => Invoke(join, a, b), maps)),
        ("ToLookup", [var source, var key]) => LookupOf([.. Groups(source, key, item => item)]),
        ("ToLookup", [var source, var key, { Target: Closure map }]) => LookupOf([.. Groups(source, key, item => map.Invoke(item))]),
        ("ToHashSet", [var source]) => MapOf(RowKind.Set, source, (set, item) => maps.Call("Add", set, [item])),
        ("ToDictionary", [var source]) =>
            MapOf(RowKind.Dictionary, source, (map, entry) => maps.Call("Add", map, entry.As<Bundle>().Slots)),
        ("ToDictionary", [var source, var key]) =>
            MapOf(RowKind.Dictionary, source, (map, item) => maps.Call("Add", map, [Invoke(key, item), item])),
        ("ToDictionary", [var source, var key, { Target: Closure value }]) =>
            MapOf(RowKind.Dictionary, source, (map, item) => maps.Call("Add", map, [Invoke(key, item), value.Invoke(item)])),
        ("get_Key", [{ Target: Group group }]) => group.Key,
        ("get_Item", [{ Target: Lookup lookup }, var key]) => math.Tabulate([key], "looks up", known => lookup.Find(known[0])),
        _ => null,
    };

    private static Value Lazily(Func<IEnumerable<Value>> items) => Value.Of(new Sequence(sink => Emit(items(), sink)));

    private static SortKey KeyOf(string name, Value[] arguments) => new(
        item => Invoke(arguments[1], item),
        name.EndsWith("Descending", StringComparison.Ordinal),
        arguments.Length > 2 ? (IComparer?)Trusted.Require(arguments[2].As<StringComparer>()) : null);

    private Value MapOf(RowKind kind, Value source, Action<Row, Value> add)
    {
        var map = rows.New(kind);
        rows.Each(source, item =>
        {
            add(map, item);
            return true;
        });
        return Value.Of(map);
    }

    private IEnumerable<Value> Groups(Value source, Value key, Func<Value, Value> map) =>
        rows.Items(source).GroupBy(item => Invoke(key, item), map, maps).Select(group => Value.Of(new Group(group.Key, group)));

    /// <summary>One result for each key, from its group and its first item, in the order of the first items.</summary>
    private Value PerKey(Value source, Func<Value, Value> keyOf, Func<Value, Value> map, Func<Group, Value, Value> result) =>
        Value.Of(new Sequence(sink =>
        {
            var entries = rows.Items(source).ConvertAll(item => (Key: keyOf(item), Item: map(item)));
            if (entries.TrueForAll(entry => IsData(entry.Key)))
            {
                var groups = entries.GroupBy(entry => entry.Key, entry => entry.Item, maps);
                Emit(groups.Select(group => result(new Group(group.Key, group), group.First())), sink);
            }
            else
            {
                GroupOpenly(entries, (group, first) => sink(result(group, first)));
            }
        }));

    /// <summary>With keys that the variables decide, every item may lead a group, and every later one may belong to it.</summary>
    private void GroupOpenly(List<(Value Key, Value Item)> entries, Func<Group, Value, bool> sink)
    {
        if (entries.Count > LongestOpenSort)
        {
            throw new UnreadException($"it groups more than {LongestOpenSort} values by keys that depend on the variables; "
                + "filter with Where for each key instead");
        }

        var wantsMore = true;
        for (var i = 0; i < entries.Count && wantsMore; i++)
        {
            var (key, first) = entries[i];
            var later = entries[(i + 1)..];
            var isRepeat = entries[..i].Aggregate(Value.Of(false), (any, earlier) => math.Or(any, math.AreEqual(earlier.Key, key)));
            var group = new Group(key, take =>
                _ = take(first) && later.TrueForAll(other => heap.Offer(math.AreEqual(other.Key, key), other.Item, take)));
            wantsMore = heap.Offer(math.Not(isRepeat), first, _ => sink(group, first));
        }
    }

    private Value LookupOf(List<Value> groups)
    {
        var byKey = groups.ToDictionary(group => group.As<Group>().Key, maps);
        return Value.Of(new Lookup(groups, key => byKey.TryGetValue(key, out var group) ? group : ArrayOf([])));
    }

    private Value Sorted(Value source, SortKey[] keys) =>
        Value.Of(new Ordering(source, keys, sink => Sort(rows.Collect(RowKind.List, source), keys, sink)));

    /// <summary>An entry is an item's keys, whether it is there, and the item. One that a filter left out is sorted all the same.</summary>
    private void Sort(Row items, SortKey[] keys, Func<Value, bool> sink)
    {
        var entries = Enumerable.Range(0, rows.Places(items)).Select(place => rows.At(items, place))
            .Where(entry => !entry.IsPresent.IsFalse)
            .Select(entry => heap.Tuple([.. keys.Select(key => KeyIfPresent(key, entry)), entry.IsPresent, entry.Item])).ToList();
        Value Before(Value first, Value second) => InTurn(keys.Length, k => keys[k].IsDescending
            ? (second.As<Bundle>().Slots[k], first.As<Bundle>().Slots[k], keys[k].Comparer)
            : (first.As<Bundle>().Slots[k], second.As<Bundle>().Slots[k], keys[k].Comparer));

        if (entries.TrueForAll(entry => entry.As<Bundle>().Slots[..keys.Length].All(IsData)))
        {
            entries = [.. entries.Order(Comparer<Value>.Create((a, b) => Before(a, b).IsTrue ? -1 : Before(b, a).IsTrue ? 1 : 0))];
        }
        else
        {
            SortOpenly(entries, Before);
        }

        _ = entries.TrueForAll(entry => heap.Offer(entry.As<Bundle>().Slots[^2], entry.As<Bundle>().Slots[^1], sink));
    }

    private Value KeyIfPresent(SortKey key, (Value IsPresent, Value Item) entry) =>
        heap.Branch(entry.IsPresent, () => key.Of(entry.Item), () => default);

    private static bool IsData(Value key) =>
        !key.IsSymbol && key.Target is not Pick && (key.Target is not Bundle tuple || tuple.Slots.All(IsData));

    /// <summary>An insertion sort, which is stable, with every exchange decided by the variables.</summary>
    public void SortOpenly(List<Value> entries, Func<Value, Value, Value> precedes)
    {
        if (entries.Count > LongestOpenSort)
        {
            throw new UnreadException($"it sorts more than {LongestOpenSort} values that depend on the variables");
        }

        for (var end = 1; end < entries.Count; end++)
        {
            for (var i = end; i > 0; i--)
            {
                PutInOrder(entries, i - 1, i, precedes);
            }
        }
    }

    public void PutInOrder(List<Value> entries, int first, int second, Func<Value, Value, Value> precedes)
    {
        var (left, right) = (entries[first], entries[second]);
        var swaps = precedes(right, left);
        entries[first] = heap.Choose(swaps, right, left);
        entries[second] = heap.Choose(swaps, left, right);
    }

    /// <summary>Whether the first of each pair comes first, with later pairs breaking ties.</summary>
    private Value InTurn(int pairs, Func<int, (Value First, Value Second, IComparer? Comparer)> pairAt)
    {
        var precedes = Value.Of(false);
        for (var k = pairs - 1; k >= 0; k--)
        {
            var (first, second, comparer) = pairAt(k);
            var breaksTie = precedes.IsFalse ? precedes : math.And(math.Not(Precedes(second, first, comparer)), precedes);
            precedes = math.Or(Precedes(first, second, comparer), breaksTie);
        }

        return precedes;
    }

    /// <summary>The order of <c>CompareTo</c>, in which NaN comes first.</summary>
    public Value Precedes(Value a, Value b, IComparer? comparer)
    {
        if (a.IsNumber && b.IsNumber && a.Type != TypeCode.Boolean)
        {
            var isLess = math.Less(a, b);
            return math.Ranges.MayBeNaN(a) ? math.Or(isLess, math.And(math.IsNaN(a), math.Not(math.IsNaN(b)))) : isLess;
        }

        if (a.Target is Bundle { Kind: BundleKind.Tuple } x && b.Target is Bundle y)
        {
            return InTurn(x.Slots.Length, k => (x.Slots[k], y.Slots[k], null));
        }

        return math.Tabulate([a, b], "compares", data =>
            Value.Of((comparer ?? Comparer<object>.Default).Compare(Trusted.Require(data[0].Box()), Trusted.Require(data[1].Box())) < 0));
    }

    private sealed record SortKey(Func<Value, Value> Of, bool IsDescending, IComparer? Comparer);

    private sealed class Ordering(Value source, SortKey[] keys, Action<Func<Value, bool>> run) : Sequence(run)
    {
        public Value Source => source;

        public SortKey[] Keys => keys;
    }

    private sealed class Group(Value key, Action<Func<Value, bool>> run) : Sequence(run)
    {
        public Group(Value key, IEnumerable<Value> items)
            : this(key, sink => Emit(items, sink))
        {
        }

        public Value Key => key;
    }

    private sealed class Lookup(List<Value> groups, Func<Value, Value> find) : Sequence(sink => Emit(groups, sink))
    {
        public Value Find(Value key) => find(key);
    }
}
