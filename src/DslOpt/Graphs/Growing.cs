namespace DslOpt.Graphs;

/// <summary>Arrays with an entry for each node of a growing graph.</summary>
internal static class Growing
{
    /// <summary>The new room is not cleared, so the system hands over its pages only as they are used.</summary>
    public static void Enlarge<T>(ref T[] entries, int length)
        where T : unmanaged
    {
        var larger = GC.AllocateUninitializedArray<T>(length);
        entries.CopyTo(larger, 0);
        entries = larger;
    }
}
