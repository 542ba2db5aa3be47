using System.Collections;
using System.ComponentModel;

namespace DslOpt.CompilerServices;

/// <summary>The parts of an instance, each once, those nearest to the instance first.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class PartList(object instance)
{
    private readonly HashSet<object> seen = new([instance], ReferenceEqualityComparer.Instance);
    private readonly List<Entry> entries = [];

    /// <summary>How many there are so far.</summary>
    public int Count => entries.Count;

    /// <summary>A part.</summary>
    public object this[int part] => entries[part].Target;

    /// <summary>Adds what a member holds. Null is no part.</summary>
    /// <param name="owner">The part that has the member, or -1 for the instance.</param>
    /// <param name="member">The member's name.</param>
    /// <param name="value">An object, or a collection of them.</param>
    /// <param name="depth">How many collections deep the objects lie.</param>
    public void Add(int owner, string member, object? value, int depth)
    {
        var indices = depth == 0 || value is IList and not (IDictionary or Array { Rank: > 1 }) && depth == 1
            ? null
            : new Lazy<string[]>(() => [.. Elements.IndicesOf(value, depth)]);
        foreach (var (place, target) in Elements.Of(value, depth).Index())
        {
            if (target is not null && seen.Add(target))
            {
                entries.Add(new(target, owner, new Label(member, null, null) { Indices = indices }, depth == 0 ? -1 : place));
            }
        }
    }

    /// <summary>The way to a part, as in "Bars[3].Section".</summary>
    public string NameOf(int part)
    {
        var steps = new Stack<string>();
        for (; part >= 0; part = entries[part].Owner)
        {
            steps.Push(entries[part].Member.NameOf(entries[part].Place));
        }

        return string.Join('.', steps);
    }

    private readonly record struct Entry(object Target, int Owner, Label Member, int Place);
}
