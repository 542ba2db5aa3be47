using System.Runtime.CompilerServices;

namespace DslOpt.Algorithms;

/// <summary>Members that were replaced, kept as donors of difference vectors.</summary>
/// <param name="entries">A companion of the members, with room for at least one.</param>
internal sealed class Archive(Population entries)
{
    private int oldest;

    public int Count { get; private set; }

    public int Capacity { get; private set; } = entries.Capacity;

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

    /// <summary>Takes a member that is about to be replaced; a full archive drops its oldest entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Append(Population members, int member)
    {
        entries.Trade(PlaceOf(Count), members, member);
        (oldest, Count) = Count < Capacity ? (oldest, Count + 1) : (PlaceOf(1), Count);
    }

    /// <summary>Likewise, but a full archive overwrites a random entry.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Insert(Population members, int member, RandomSource random) =>
        entries.Trade(PlaceOf(Count < Capacity ? Count++ : random.Next(Count)), members, member);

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
            entries.Trade(PlaceOf(random.Next(Count)), entries, PlaceOf(Count - 1));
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
