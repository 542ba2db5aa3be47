namespace DslOpt.Recording.StandIns;

/// <summary>Goes through items that only some designs have, each at its own place.</summary>
internal static class Walks
{
    public static IEnumerable<T> Items<T>(object source)
    {
        foreach (var place in Machine.ItemsOf<T>(source))
        {
            if (place.IsPresent)
            {
                yield return place.Item;
            }
        }
    }

    public static IEnumerator<T> Chain<T>(IEnumerator<T> chosen)
    {
        foreach (var option in Machine.OptionsOf(chosen))
        {
            if (option.IsPresent)
            {
                using var items = option.Item;
                while (items.MoveNext())
                {
                    yield return items.Current;
                }
            }
        }
    }

    /// <summary>All of a sequence, each item where it first could be.</summary>
    public static Place<T>[] Places<T>(IEnumerable<T> source) => Machine.ItemsOf<T>(Queries.ToList(source));
}
