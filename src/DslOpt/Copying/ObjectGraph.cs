using DslOpt.CompilerServices;

namespace DslOpt.Copying;

/// <summary>
/// Who refers to whom, among the objects that an instance leads to. Objects that refer to nothing and are not written are left out.
/// </summary>
internal sealed class ObjectGraph
{
    private readonly Dictionary<object, List<object>> holders = new(ReferenceEqualityComparer.Instance);
    private readonly List<Delegate> callbacks = [];
    private readonly HashSet<object> openScopes = Contents.NewSet();
    private readonly Contents contents;
    private readonly CopyRules rules;
    private readonly object instance;
    private readonly object original;
    private readonly HashSet<object> watched;

    /// <param name="contents">The ways between objects.</param>
    /// <param name="rules">Say which captured variables matter.</param>
    /// <param name="instance">The new, shallow copy.</param>
    /// <param name="original">What it was made from. A reference to that counts as one to the copy.</param>
    /// <param name="watched">Objects to keep in the graph even if they refer to nothing.</param>
    public ObjectGraph(Contents contents, CopyRules rules, object instance, object original, HashSet<object> watched)
    {
        this.contents = contents;
        this.rules = rules;
        this.instance = instance;
        this.original = original;
        this.watched = watched;
        holders[instance] = [];
        Explore(instance, Next(instance));
    }

    public IEnumerable<object> Objects => holders.Keys;

    public bool Contains(object value) => holders.ContainsKey(value) || value == original;

    public IEnumerable<object> HoldersOf(object value) => holders.GetValueOrDefault(value) ?? [];

    /// <summary>Takes a callback's targets in after all, because it writes to the model.</summary>
    public void Include(Delegate callback)
    {
        if (Contains(callback) && callbacks.Remove(callback))
        {
            Explore(callback, Delegates.TargetsOf(callback), isWhole: true);
        }
    }

    /// <summary>Takes in all that a function captured, because it assigns to an object of the model without reading it.</summary>
    public void OpenScopes(Delegate function)
    {
        bool IsScope(object value) => TypeLayout.Of(value).IsClosure;

        var scopes = Contents.Reach(Delegates.TargetsOf(function).Where(IsScope), scope => contents.Of(scope).Where(IsScope));
        foreach (var scope in scopes.Where(Contains).Where(openScopes.Add))
        {
            Explore(scope, contents.Of(scope), isWhole: true);
        }
    }

    /// <summary>A callback that only reports leads nowhere by itself, but follows a target that is copied for another reason.</summary>
    public void LinkCallbacks()
    {
        foreach (var callback in callbacks)
        {
            foreach (var target in Delegates.TargetsOf(callback).Where(Contains))
            {
                holders[target == original ? instance : target].Add(callback);
            }
        }
    }

    private void Explore(object start, IEnumerable<object> first, bool isWhole = false)
    {
        var pending = new Stack<(object Holder, IEnumerable<object> Values)>([(start, first)]);
        while (pending.TryPop(out var next))
        {
            foreach (var found in next.Values)
            {
                var value = found == original ? instance : found;
                if (holders.TryGetValue(value, out var known))
                {
                    known.Add(next.Holder);
                }
                else if (TypeLayout.Of(value).HasReferences || watched.Contains(value))
                {
                    holders[value] = [next.Holder];
                    pending.Push((value, isWhole && TypeLayout.Of(value).IsClosure ? contents.Of(value) : Next(value)));
                }
            }
        }
    }

    private IEnumerable<object> Next(object value)
    {
        if (value is Delegate function && !contents.IsKnown(value) && Delegates.OnlyReports(function))
        {
            callbacks.Add(function);
            return Delegates.TargetsOf(function).Where(IsOwnClosure);
        }

        // A scope holds the variables of all its lambdas, such as the caller's own reference to the instance.
        var layout = TypeLayout.Of(value);
        return layout.IsClosure && contents.IsProject(layout.Type) && !IsOwnClosure(value)
            ? contents.Of(value, field =>
                field.Name.StartsWith("CS$", StringComparison.Ordinal) || rules.Captured.Contains(TypeLayout.PlainName(field)))
            : contents.Of(value);
    }

    private bool IsOwnClosure(object value)
    {
        var layout = TypeLayout.Of(value);
        for (var level = instance.GetType(); layout.IsClosure && level is not null; level = level.BaseType)
        {
            if (layout.Type.DeclaringType == (level.IsGenericType ? level.GetGenericTypeDefinition() : level))
            {
                return true;
            }
        }

        return false;
    }
}
