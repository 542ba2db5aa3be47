namespace DslOpt.Recording.StandIns;

/// <summary>An array as a generic collection.</summary>
internal static class ArrayInterfaces
{
    public static int Count<T>(T[] array) => array.Length;

    public static bool IsReadOnly<T>(T[] _) => true;

    public static T Item<T>(T[] array, int index) =>
        (uint)index < (uint)array.Length ? array[index] : throw new ArgumentOutOfRangeException(nameof(index));

    public static void SetItem<T>(T[] array, int index, T item) =>
        array[(uint)index < (uint)array.Length ? index : throw new ArgumentOutOfRangeException(nameof(index))] = item;

    public static bool Contains<T>(T[] array, T item) => Searches.Contains<T>(array, item);

    public static int IndexOf<T>(T[] array, T item) => Searches.IndexOf<T>(array, item);

    public static void CopyTo<T>(T[] array, T[] target, int index) => Array.Copy(array, 0, target, index, array.Length);

    public static IEnumerator<T> GetEnumerator<T>(T[] array) =>
        Machine.HasGaps(array) ? Walks.Items<T>(array).GetEnumerator() : new Cursor<T>(array);

    private sealed class Cursor<T>(T[] array) : IEnumerator<T>
    {
        private int index = -1;

        public T Current => array[index];

        object? System.Collections.IEnumerator.Current => Current;

        public bool MoveNext() => ++index < array.Length;

        public void Reset() => index = -1;

        public void Dispose()
        {
        }
    }
}
