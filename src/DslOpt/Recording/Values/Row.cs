namespace DslOpt.Recording;

internal enum RowKind
{
    /// <summary>An array of any rank, or a span.</summary>
    Array,

    /// <summary>A list or a queue.</summary>
    List,

    /// <summary>A list that is enumerated from its end.</summary>
    Stack,
    Dictionary,
    Set,
}

/// <summary>
/// A collection. Cell 0 holds the number of places in use and the places follow; those past the end are absent. An item that is added
/// on one side of a test on the variables still takes a place, as a <see cref="Maybe"/>.
/// </summary>
internal sealed class Row(RowKind kind, Value[] slots, int epoch) : Store(slots, epoch)
{
    public const int CountCell = 0, FirstCell = 1;

    public RowKind Kind => kind;

    /// <summary>The length along each dimension, for an array of rank 2 or more.</summary>
    public int[]? Lengths { get; init; }

    /// <summary>For a slice, the row that holds its items, from <see cref="Offset"/> on.</summary>
    public Row? Whole { get; init; }

    public int Offset { get; init; }

    /// <summary>A key was removed. .NET gives its place to the next new key, which the recorder does not follow.</summary>
    public bool HasLostKey { get; set; }

    /// <summary>Some places may be empty, so positions depend on the variables.</summary>
    public bool HasGaps { get; set; }

    /// <summary>For a dictionary or a set, the key of each place. Keys are data, and keep their place when removed.</summary>
    public List<Value> Keys => field ??= [];

    public Dictionary<Value, int>? PlaceOfKey { get; set; }

    /// <summary>Asks the user's own dictionary, whose comparer may know more equal keys than the recorder does.</summary>
    public Predicate<Value>? HasElsewhere { get; set; }

    public Func<Value, Value>? FindElsewhere { get; set; }

    public static Row Of(RowKind kind, ReadOnlySpan<Value> items, int epoch) => new(kind, [Value.Of(items.Length), .. items], epoch);

    public Place PlaceAt(int place) => new(Whole ?? this, FirstCell + Offset + place);

    public void Reserve(int places)
    {
        var slots = Slots;
        if (FirstCell + places > slots.Length)
        {
            Array.Resize(ref slots, Math.Max(FirstCell + places, 2 * slots.Length));
            slots.AsSpan(Slots.Length).Fill(Value.Absent);
            Slots = slots;
        }
    }
}
