using DslOpt.CompilerServices;

namespace DslOpt.Copying;

/// <summary>
/// Decides which objects a copy gets for itself: those that may be written, and all that lead to one of them or back to the
/// instance. What cannot be copied stays shared with all that it leads to, so that the copy never sees two versions of one object.
/// </summary>
internal sealed class Ownership
{
    private readonly Dictionary<object, WrittenPlace?> written = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<object, string> pinned = new(ReferenceEqualityComparer.Instance);

    /// <summary>The targets whose workings are marked, each with what cannot be copied among them. Many places share a target.</summary>
    private readonly Dictionary<object, object?> obstacles = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<object> ownArrays = Contents.NewSet();
    private readonly Contents contents;
    private readonly ObjectGraph graph;
    private readonly object instance;
    private readonly object original;

    /// <param name="instance">The new, shallow copy.</param>
    /// <param name="original">What it was made from.</param>
    /// <param name="rules">From the generator.</param>
    /// <param name="shared">If the original is a copy itself, what it shares. That spares a second look at large data.</param>
    public Ownership(object instance, object original, CopyRules rules, HashSet<object>? shared)
    {
        this.instance = instance;
        this.original = original;
        contents = new([rules.Problem.Assembly, instance.GetType().Assembly], shared ?? Contents.NewSet());
        var finder = new PlaceFinder(contents, instance);
        var places = rules.Writes.Select(place => (Place: place, Found: finder.Follow(place))).ToList();
        var watched = Contents.NewSet();
        foreach (var target in places.SelectMany(place => place.Found.Targets.Concat(place.Found.Passed)).Where(watched.Add).ToList())
        {
            watched.UnionWith(contents.Workings(target, out _));
        }

        graph = new(contents, rules, instance, original, watched);
        places.ForEach(place => Mark(place.Place, place.Found));
        graph.LinkCallbacks();
        if (shared is null && written.Count > ownArrays.Count)
        {
            foreach (var name in rules.Statics)
            {
                Pin(
                    new NamedField(rules.Problem.Assembly, name).ValueIn(null),
                    $"the static '{name[(name.IndexOf(':', StringComparison.Ordinal) + 1)..]}' holds it too");
            }
        }

        Owned = Close();
        foreach (var (target, place) in written)
        {
            NoteRace(place, pinned.GetValueOrDefault(target));
        }

        Shared.UnionWith(graph.Objects.Where(value => !Owned.Contains(value) && graph.HoldersOf(value).Any(Owned.Contains)));
    }

    /// <summary>The instance and the objects that it needs copies of.</summary>
    public HashSet<object> Owned { get; }

    /// <summary>Those of them that are copied by their own <see cref="ICloneable.Clone"/>.</summary>
    public HashSet<object> SelfCopying { get; } = Contents.NewSet();

    /// <summary>The other objects that they refer to.</summary>
    public HashSet<object> Shared { get; } = Contents.NewSet();

    /// <summary>Why threads would race, or null.</summary>
    public string? Race { get; private set; }

    /// <summary>Whether the value is, or leads to, something that only a class's own Clone could have copied.</summary>
    public bool HoldsUncopyable(object value, object owner) => Contents
        .Reach([value], holder => contents.Of(holder).Where(found => found != owner && found != original && found != instance))
        .Any(contents.IsUncopyable);

    private static string CannotBeCopied(object value) => $"a {value.GetType().Name.Split('`')[0]} cannot be copied";

    private bool CopiesItself(object value) => value is ICloneable and not (Array or Delegate) && value != instance && value != original
        && (!TypeLayout.Of(value).IsFramework || contents.IsUncopyable(value));

    private void Mark(WrittenPlace place, PlaceFinder.Found found)
    {
        var targets = found.Targets.FindAll(graph.Contains);
        if (targets.Count > 0)
        {
            found.Passed.OfType<Delegate>().ToList().ForEach(graph.Include);
        }

        if (place.IsReport)
        {
            targets.RemoveAll(target => TypeLayout.Of(target).IsClosure || contents.IsUncopyable(target));
        }

        if (place.IsReport && targets.Count > 0)
        {
            found.Passed.OfType<Delegate>().ToList().ForEach(graph.OpenScopes);
        }

        // What a class's own Clone copies is its own affair.
        var cloneable = found.Passed.Concat(targets).FirstOrDefault(CopiesItself);
        var answerable = cloneable is null && !place.IsReport ? place : null;
        if (cloneable is not null && (targets.Count > 0 || found.Obstacle is not null) && !place.IsReport)
        {
            written.TryAdd(cloneable, place);
            SelfCopying.Add(cloneable);
        }

        NoteRace(answerable, found.Obstacle is { } closed ? CannotBeCopied(closed) : null);
        foreach (var target in targets.Select(target => target == original ? instance : target))
        {
            MarkWithWorkings(target, answerable);
        }

        // An array in the instance itself is the copy's own whoever else has it: it may be a variable that started as a static default.
        ownArrays.UnionWith(place.Steps.Length == 1 ? targets.OfType<Array>() : []);
    }

    private void MarkWithWorkings(object target, WrittenPlace? place)
    {
        written[target] = written.GetValueOrDefault(target) ?? place;
        if (!obstacles.TryGetValue(target, out var obstacle))
        {
            foreach (var part in contents.Workings(target, out obstacle))
            {
                written.TryAdd(part, null);
            }

            obstacles[target] = obstacle;
        }

        if (obstacle is not null && !SelfCopying.Contains(target))
        {
            NoteRace(place, CannotBeCopied(obstacle));
            Pin(target == instance ? null : target, CannotBeCopied(obstacle));
        }

        if (CopiesItself(target))
        {
            SelfCopying.Add(target);
        }
    }

    private void NoteRace(WrittenPlace? place, string? cause)
    {
        if (place is { IsRenewed: false } && cause is not null)
        {
            var where = place.Steps is [not ("*" or "[]") and var member, ..] ? $"the object in '{member}'" : "an object";
            Race ??= $"an evaluation may write to {where}, which all copies share because {cause}";
        }
    }

    private void Pin(object? start, string cause)
    {
        bool IsFree(object value) => value != instance && value != original && !ownArrays.Contains(value) && !pinned.ContainsKey(value);
        foreach (var value in Contents.Reach(
            start is not null && IsFree(start) ? [start] : [], holder => contents.Of(holder).Where(IsFree)))
        {
            if (graph.Contains(value))
            {
                pinned[value] = cause;
            }
        }
    }

    private HashSet<object> Close()
    {
        while (true)
        {
            var starts = written.Keys.Append(instance).Where(value => !pinned.ContainsKey(value));
            var owned = Contents.Reach(starts, value => graph.HoldersOf(value).Where(holder => !pinned.ContainsKey(holder)));
            var rekeyed = owned.Where(value => KeyedCollections.HasKeyAmong(value, owned)).ToList();
            var stuck = owned.Where(value => value != instance && contents.IsUncopyable(value) && !SelfCopying.Contains(value))
                .Concat(rekeyed.Where(value => !KeyedCollections.CanRefill(value))).ToList();
            stuck.ForEach(value => Pin(value, CannotBeCopied(value)));

            // A copy has another hash code, so a table keyed by copies is filled anew, and needs buckets of its own for that.
            var buckets = rekeyed.SelectMany(value => contents.Workings(value, out _))
                .Where(part => !owned.Contains(part) && !pinned.ContainsKey(part));
            var added = buckets.ToList().FindAll(part => written.TryAdd(part, null));
            if (stuck.Count == 0 && added.Count == 0)
            {
                return owned;
            }
        }
    }
}
