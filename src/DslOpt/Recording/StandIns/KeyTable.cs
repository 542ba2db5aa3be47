using System.Runtime.CompilerServices;

namespace DslOpt.Recording.StandIns;

/// <summary>
/// The entries of a dictionary or a set, in the order in which .NET enumerates them. Each attempt to add a key that may be new takes a
/// place of its own, so keys and their presence may depend on the variables.
/// </summary>
internal class KeyTable<TKey, TValue>(IEqualityComparer<TKey>? comparer)
{
    private const int None = -1;

    /// <summary>Each key that may have been new, present wherever it was offered, new or not.</summary>
    private readonly Place<TKey>[] offers = Machine.Unassigned<Place<TKey>>(0);

    private int count;

    private bool hasLostKeys;

    /// <summary>The place that was emptied last, which the next new key takes.</summary>
    private int free = None;

    /// <summary>A key went into a new place where .NET may have used an old one.</summary>
    private bool isReordered;

    public Place<Entry>[] Places { get; } = Machine.Unassigned<Place<Entry>>(0);

    public int Count => Machine.IsKnown(count) || !MayCountByValue ? count : CountByValue();

    /// <summary>Counts the keys that were added, which ends an enumeration.</summary>
    public int Version { get; private set; }

    protected IEqualityComparer<TKey> Comparer { get; } = comparer ?? EqualityComparer<TKey>.Default;

    /// <summary>Another comparer might throw on a value that no design gives it.</summary>
    private bool MayCountByValue => Machine.IsKnown(hasLostKeys) && !hasLostKeys && Comparer == EqualityComparer<TKey>.Default
        && Machine.HaveFewValues(offers);

    public void Clear()
    {
        for (var place = 0; place < Places.Length; place++)
        {
            Places[place].IsPresent = false;
        }

        (count, free, isReordered, hasLostKeys) = (0, None, false, true);
    }

    public int EnsureCapacity(int capacity) => Math.Max(capacity, count);

    /// <returns>A null reference if the key is not there.</returns>
    public ref TValue Find(TKey key)
    {
        foreach (var place in CandidatesFor(key))
        {
            if (Holds(place, key))
            {
                return ref Places[place].Item.Value;
            }
        }

        return ref Unsafe.NullRef<TValue>();
    }

    public ref TValue FindOrAdd(TKey key, out bool exists)
    {
        var places = Places.Length;
        ref var value = ref FindOrPlace(key, out exists);
        if (Places.Length > places)
        {
            var offer = Machine.NewPlace(offers);
            (offers[offer].IsPresent, offers[offer].Item) = (true, key);
        }

        return ref value!;
    }

    /// <summary>Moves a position on to the next entry.</summary>
    public bool MoveNext(ref int position, int version, out Entry entry)
    {
        if (version != Version)
        {
            throw new InvalidOperationException();
        }

        if (!Machine.IsKnown(isReordered) || isReordered)
        {
            Machine.Refuse(
                "enumerates a hash table after removing and adding keys as the variables decide", "use a list, or a bool for each key");
        }

        while (position < Places.Length)
        {
            if (Places[position++].IsPresent)
            {
                entry = Places[position - 1].Item;
                return true;
            }
        }

        entry = default;
        return false;
    }

    protected bool Remove(TKey key, out TValue? value)
    {
        foreach (var place in CandidatesFor(key))
        {
            if (Holds(place, key))
            {
                value = Places[place].Item.Value;
                RemoveAt(place);
                return true;
            }
        }

        value = default;
        return false;
    }

    protected void RemoveAt(int place)
    {
        (Places[place].IsPresent, Places[place].Item.NextFree) = (false, free);
        (free, count, hasLostKeys) = (place, count - 1, true);
    }

    private ref TValue FindOrPlace(TKey key, out bool exists)
    {
        // Through Find, the result would keep a null among its options, and with it a throw that no design meets.
        foreach (var candidate in CandidatesFor(key))
        {
            if (Holds(candidate, key))
            {
                exists = true;
                return ref Places[candidate].Item.Value;
            }
        }

        exists = false;
        var reuses = Machine.IsKnown(free) && free != None;
        var place = reuses ? free : Machine.NewPlace(Places);
        isReordered |= !reuses && free != None;
        free = reuses ? Places[place].Item.NextFree : free;
        Machine.File(Places, place, HashOf(key), Machine.IsKnown(key));
        (Places[place].IsPresent, Places[place].Item.Key) = (true, key);
        (count, Version) = (count + 1, Version + 1);
        return ref Places[place].Item.Value;
    }

    /// <summary>
    /// Counts the values that some key has. Counting the keys that differ from all before them would give a solver a test for each pair.
    /// </summary>
    private int CountByValue()
    {
        var isTaken = new KeyTable<TKey, bool>(Comparer);
        foreach (var offer in offers)
        {
            foreach (var option in Machine.IsKnown(offer.IsPresent) && !offer.IsPresent ? [] : Machine.OptionsOf(offer.Item))
            {
                ref var own = ref isTaken.FindOrPlace(option.Item, out var isListed);
                if (!isListed)
                {
                    own = false;
                }

                own |= offer.IsPresent & option.IsPresent;
            }
        }

        var taken = 0;
        foreach (var place in isTaken.Places)
        {
            taken += place.IsPresent && place.Item.Value ? 1 : 0;
        }

        return taken;
    }

    private int HashOf(TKey key) => Machine.IsKnown(key) && key is not null ? Comparer.GetHashCode(key) : 0;

    private int[] CandidatesFor(TKey key) => Machine.Candidates(Places, HashOf(key), Machine.IsKnown(key));

    private bool Holds(int place, TKey key) => Places[place].IsPresent && Comparer.Equals(Places[place].Item.Key, key);

    internal struct Entry
    {
        public TKey Key;
        public TValue Value;
        public int NextFree;
    }
}
