namespace DslOpt.Recording;

/// <summary>Dictionaries and sets. Their keys are data; a key that the variables choose is tried option by option.</summary>
internal sealed class Maps(Arithmetic math, Rows rows) : IEqualityComparer<Value>
{
    private readonly Heap heap = math.Heap;

    /// <returns>Null if it does not know the member.</returns>
    public Value? Call(string name, Row map, Value[] arguments) => (name, arguments) switch
    {
        ("get_Count", []) => rows.Count(map),
        ("get_Keys", []) => Part(map, 0),
        ("get_Values", []) => Part(map, 1),
        ("get_Item", [var key]) => ForKey(key, known => Require(Find(map, known))),
        ("ContainsKey" or "Contains", [var key]) => ForKey(key, known => Find(map, known).IsPresent),
        ("GetValueOrDefault", [var key, var fallback]) => ForKey(key, known => OrElse(Find(map, known), fallback)),
        ("TryGetValue", [var key, var place, var fallback]) => ForKey(key, known => TryGet(map, known, place, fallback)),
        ("set_Item", [var key, var item]) => ForKey(key, known => Set(map, known, item)),
        ("Add", [var key]) => ForKey(key, known => TryAdd(map, known, Value.Null)),
        ("Add", [var key, var item]) => ForKey(key, known => Add(map, known, item)),
        ("Remove", [var key]) when map.Origin is null => ForKey(key, known => Remove(map, known)),
        ("TryAdd", [var key, var item]) => ForKey(key, known => TryAdd(map, known, item)),
        _ => null,
    };

    public Value Add(Row map, Value key, Value item)
    {
        heap.FaultIf(math.Not(TryAdd(map, key, item)));
        return default;
    }

    public Value TryAdd(Row map, Value key, Value item) => heap.Branch(Find(map, key).IsPresent, () => Value.Of(false), () =>
    {
        Set(map, key, item);
        return Value.Of(true);
    });

    public bool Equals(Value x, Value y) => math.AreEqual(x, y).Int != 0;

    public int GetHashCode(Value key) => key.Target switch
    {
        Store { ComparesParts: true } parts => Enumerable.Range(0, parts.Slots.Length)
            .Aggregate(0, (hash, cell) => HashCode.Combine(hash, GetHashCode(heap.Read(parts, cell)))),
        Store other => other.GetHashCode(),
        _ when key.IsNumber => (key.Double + 0).GetHashCode(),
        _ => Trusted.Require(key.Box())?.GetHashCode() ?? 0,
    };

    private Value ForKey(Value key, Func<Value, Value> onData) => key.Target is Bundle { Kind: BundleKind.Tuple } tuple
        ? math.Tabulate(tuple.Slots, "looks up", parts => onData(heap.Tuple([.. parts])))
        : math.Tabulate([key], "looks up", only => onData(only[0]));

    private Value Part(Row map, int cell) =>
        Value.Of(new Sequence(sink => rows.Each(Value.Of(map), entry => sink(entry.As<Bundle>().Slots[cell]))));

    private Value OrElse((Value IsPresent, Value Item) found, Value fallback) => heap.Choose(found.IsPresent, found.Item, fallback);

    private Value Require((Value IsPresent, Value Item) found)
    {
        heap.FaultIf(math.Not(found.IsPresent));
        return found.Item;
    }

    private Value TryGet(Row map, Value key, Value place, Value fallback)
    {
        var found = Find(map, key);
        rows.Write(place, OrElse(found, fallback));
        return found.IsPresent;
    }

    private Dictionary<Value, int> IndexOf(Row map) =>
        map.PlaceOfKey ??= map.Keys.Index().ToDictionary(entry => entry.Item, entry => entry.Index, this);

    private (Value IsPresent, Value Item) Find(Row map, Value key)
    {
        if (IndexOf(map).TryGetValue(key, out var place))
        {
            return rows.At(map, place);
        }

        // Reading the count notes that the answer depends on what the dictionary held before.
        rows.Places(map);
        if (map.HasElsewhere?.Invoke(key) != true)
        {
            return (Value.Of(false), default);
        }

        map.Frozen ??= "it writes to a dictionary with a comparer of its own";
        return (Value.Of(true), map.FindElsewhere!(key));
    }

    private Value Remove(Row map, Value key)
    {
        var wasPresent = Find(map, key).IsPresent;
        if (!wasPresent.IsFalse)
        {
            heap.Write(map, Row.FirstCell + IndexOf(map)[key], Value.Absent);
            map.HasGaps = map.HasLostKey = true;
        }

        return wasPresent;
    }

    private Value Set(Row map, Value key, Value item)
    {
        if (map.HasLostKey && !Find(map, key).IsPresent.IsTrue)
        {
            throw new UnreadException("it adds to a dictionary or a set after removing from it");
        }

        if (!IndexOf(map).TryGetValue(key, out var place))
        {
            Find(map, key);
            place = IndexOf(map)[heap.Copy(key)] = map.Keys.Count;
            map.Keys.Add(heap.Copy(key));
            map.Reserve(place + 1);
        }

        heap.Write(map, Row.FirstCell + place, item);
        if (map.Origin is null && rows.Places(map) <= place)
        {
            map.HasGaps |= rows.Places(map) < place;
            heap.Write(map, Row.CountCell, Value.Of(place + 1));
        }
        else if (place >= map.Keys.Count - 1 && map.Origin is not null && map.HasElsewhere?.Invoke(key) != true)
        {
            throw new UnreadException(map.Origin.CarriesOver(Row.CountCell));
        }

        return default;
    }
}
