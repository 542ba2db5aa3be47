using System.Runtime.CompilerServices;

namespace DslOpt.Algorithms;

/// <summary>Members that were replaced, kept as donors of difference vectors.</summary>
internal sealed class Archive
{
    private readonly Population entries;
    private int oldest;

    public Archive(Search search, int capacity)
    {
        entries = search.CreatePopulation(Math.Max(capacity, 1));
        Capacity = capacity;
    }

    public int Count { get; private set; }

    public int Capacity { get; private set; }

    /// <summary>The entry at <paramref name="age"/>, counting from the oldest.</summary>
    public Span<double> this[int age] => entries[PlaceOf(age)];

    /// <summary>An element of <paramref name="members"/> joined with the archive.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Row Joined(Population members, int index)
    {
        // Which of the two it is cannot be predicted, so it is looked up and not branched on.
        var (age, sources) = (index - members.Count, default(Pair));
        var isMember = age >> 31;
        (sources[0], sources[1]) = (entries, members);
        return sources[-isMember].Row((index & isMember) | (PlaceOf(age) & ~isMember));
    }

    /// <summary>Adds a member; a full archive drops its oldest entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(Population members, int member)
    {
        entries.Set(PlaceOf(Count), members, member);
        (oldest, Count) = Count < Capacity ? (oldest, Count + 1) : (PlaceOf(1), Count);
    }

    /// <summary>Adds a member; a full archive overwrites a random entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Insert(Population members, int member, RandomSource random) =>
        entries.Set(PlaceOf(Count < Capacity ? Count++ : random.Next(Count)), members, member);

    /// <summary>Lowers the capacity, dropping the last entries or else the oldest.</summary>
    public void Shrink(int capacity, bool dropOldest = false)
    {
        var dropped = Math.Max(0, Count - capacity);
        (oldest, Count, Capacity) = (dropOldest ? PlaceOf(dropped) : oldest, Count - dropped, capacity);
    }

    /// <summary>Lowers the capacity, dropping random entries.</summary>
    public void ShrinkAtRandom(int capacity, RandomSource random)
    {
        for (; Count > capacity; Count--)
        {
            entries.Set(PlaceOf(random.Next(Count)), entries, PlaceOf(Count - 1));
        }

        Capacity = capacity;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int PlaceOf(int age)
    {
        var beyond = oldest + age - entries.Capacity;
        return beyond + (entries.Capacity & (beyond >> 31));
    }

    [InlineArray(2)]
    private struct Pair
    {
        private Population first;
    }
}
