namespace DslOpt.Recording.StandIns;

/// <summary>The members of a list that can take its items at their own places, where only some designs have them.</summary>
internal static class Lists
{
    public static void Construct<T>(List<T> list, IEnumerable<T> items)
    {
        Machine.Field<List<T>, T[]>(ref list, "_items") = [];
        AddRange(list, items ?? throw new ArgumentNullException(nameof(items)));
    }

    /// <summary>Room that depends on the variables is not set aside.</summary>
    public static void Construct<T>(List<T> _, int capacity)
    {
        capacity = Machine.IsKnown(capacity) || capacity < 0 ? capacity : 0;
        Machine.Original();
    }

    public static void AddRange<T>(List<T> list, IEnumerable<T> items)
    {
        foreach (var item in ReferenceEquals(items, list) ? list.ToArray() : items)
        {
            list.Add(item);
        }
    }

    public static bool Contains<T>(List<T> list, T wanted)
    {
        foreach (var item in list)
        {
            if (EqualityComparer<T>.Default.Equals(item, wanted))
            {
                return true;
            }
        }

        return false;
    }

    public static int RemoveAll<T>(List<T> list, Predicate<T> goes)
    {
        var (before, kept) = (list.Count, list.FindAll(item => !goes(item)));
        list.Clear();
        AddRange(list, kept);
        return before - list.Count;
    }

    public static List<T> FindAll<T>(List<T> list, Predicate<T> stays)
    {
        var kept = new List<T>();
        foreach (var item in list)
        {
            if (stays(item))
            {
                kept.Add(item);
            }
        }

        return kept;
    }

    /// <summary>With gaps, the enumerator holds a walk in place of its list.</summary>
    public static List<T>.Enumerator GetEnumerator<T>(List<T> list)
    {
        var enumerator = Machine.Original<List<T>.Enumerator>();
        if (Machine.HasGaps(list))
        {
            Machine.Field<List<T>.Enumerator, object>(ref enumerator, "_list") = Walk(list);
        }

        return enumerator;
    }

    public static bool MoveNext<T>(ref List<T>.Enumerator enumerator)
    {
        if (Machine.Field<List<T>.Enumerator, object>(ref enumerator, "_list") is not IEnumerator<T> walk)
        {
            return Machine.Original<bool>();
        }

        if (!walk.MoveNext())
        {
            return false;
        }

        Machine.Field<List<T>.Enumerator, T>(ref enumerator, "_current") = walk.Current;
        return true;
    }

    private static IEnumerator<T> Walk<T>(List<T> list)
    {
        var version = VersionOf(list);
        foreach (var place in Machine.ItemsOf<T>(list))
        {
            if (place.IsPresent)
            {
                yield return place.Item;
                if (VersionOf(list) != version)
                {
                    throw new InvalidOperationException();
                }
            }
        }
    }

    private static int VersionOf<T>(List<T> list) => Machine.Field<List<T>, int>(ref list, "_version");
}
