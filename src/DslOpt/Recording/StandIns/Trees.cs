namespace DslOpt.Recording.StandIns;

/// <summary>
/// The enumerator of a sorted set or dictionary. Where the variables decide the shape of its tree, no range shows that the walk ends,
/// so it also counts its items.
/// </summary>
internal static class Trees
{
    public static void Construct<T>(ref SortedSet<T>.Enumerator enumerator, SortedSet<T> _, bool _1)
    {
        Machine.Original();
        Machine.Attach(Machine.Field<SortedSet<T>.Enumerator, object>(ref enumerator, "_stack"), new int[1]);
    }

    public static bool MoveNext<T>(ref SortedSet<T>.Enumerator enumerator)
    {
        var given = Machine.Attached<int[]>(Machine.Field<SortedSet<T>.Enumerator, object>(ref enumerator, "_stack"))!;
        var count = Machine.Field<SortedSet<T>.Enumerator, SortedSet<T>>(ref enumerator, "_tree").Count;
        return given[0]++ < count && Machine.Original<bool>();
    }
}
