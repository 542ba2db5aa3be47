using System.Collections;
using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Security.Cryptography;

namespace DslOpt.CompilerServices;

/// <summary>A file as it was when it was read. Reports name it beside the parameter that holds its data.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class DataFile(string name, ReadOnlySpan<byte> content)
{
    /// <summary>Rows are marked too, so that a copy or a part of a list is still known. So many will do for that.</summary>
    private const int RowsMarked = 1000;

    private static readonly ConditionalWeakTable<object, DataFile> Marks = [];

    internal string Name => name;

    internal string Sha256 { get; } = Convert.ToHexString(SHA256.HashData(content)).ToLowerInvariant();

    /// <summary>Remembers, for as long as they live, that a list and its rows came from this file.</summary>
    public void Mark(IEnumerable list)
    {
        foreach (var item in RowsOf(list).Prepend(list))
        {
            Marks.AddOrUpdate(item, this);
        }
    }

    /// <returns>Null if neither the value nor any of its first rows was marked.</returns>
    internal static DataFile? Behind(object value) => (value is ICollection list ? RowsOf(list) : []).Prepend(value)
        .Select(item => Marks.TryGetValue(item, out var file) ? file : null).FirstOrDefault(file => file is not null);

    private static IEnumerable<object> RowsOf(IEnumerable list) => ((list as IDictionary)?.Values ?? list).Cast<object?>()
        .Take(RowsMarked).OfType<object>().Where(row => row is not (ValueType or string));
}
