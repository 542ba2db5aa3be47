using System.Reflection;

namespace DslOpt.Copying;

/// <summary>The ways from an object to others. None of them runs the user's code.</summary>
/// <param name="project">The assemblies whose code the generator followed.</param>
/// <param name="known">Objects that an earlier copy shares, so that nothing inside them matters.</param>
internal sealed class Contents(Assembly[] project, HashSet<object> known)
{
    private readonly bool seesAllFields = TypeLayout.SeesAllFields;

    public static HashSet<object> NewSet() => new(ReferenceEqualityComparer.Instance);

    /// <summary>The starts and all that they lead to.</summary>
    public static HashSet<object> Reach(IEnumerable<object> starts, Func<object, IEnumerable<object>> next)
    {
        var reached = NewSet();
        var pending = new Stack<object>(starts.Where(reached.Add));
        while (pending.TryPop(out var current))
        {
            foreach (var found in next(current).Where(reached.Add))
            {
                pending.Push(found);
            }
        }

        return reached;
    }

    public bool IsProject(Type type) => !type.IsArray && project.Contains(type.Assembly);

    public bool IsKnown(object value) => known.Contains(value);

    public bool IsUncopyable(object value) => TypeLayout.Of(value) is var layout
        && (layout.IsUncopyable || (!seesAllFields && !layout.IsFramework && value is not (Array or Delegate) && !IsProject(layout.Type)));

    /// <summary>The objects that it refers to, those in its structs included.</summary>
    public IEnumerable<object> Of(object holder) => Of(holder, _ => true);

    public IEnumerable<object> Of(object holder, Func<FieldInfo, bool> isWanted) => Values(holder, isWanted, _ => true);

    /// <summary>The values of the fields that stand for a member of the source. A struct comes in a box.</summary>
    public static IEnumerable<object> Member(object holder, string name) => TypeLayout.Of(holder).References
        .Where(field => TypeLayout.PlainName(field) == name).Select(field => field.GetValue(holder)).OfType<object>();

    /// <summary>The elements of arrays, and all that objects of a library keep, down to the first objects of the project.</summary>
    public HashSet<object> ItemsOf(List<object> holders)
    {
        IEnumerable<object> Inside(object value) => Values(value, IsOfLibrary, TypeLayout.IsOfFramework);

        // One walk serves all holders, since a library's objects often lead to each other.
        var items = Reach(holders.Where(holder => holder is not Array).SelectMany(Inside), value => value is Delegate ? [] : Inside(value));
        items.UnionWith(holders.OfType<Array>().SelectMany(Inside));
        return items;
    }

    /// <summary>An object with the arrays and nodes that a library keeps for it, but not the items of a collection.</summary>
    /// <param name="whole">The object.</param>
    /// <param name="obstacle">Something that a library other than the framework keeps for it, and that cannot be copied.</param>
    public HashSet<object> Workings(object whole, out object? obstacle)
    {
        var itemTypes = TypeLayout.IsOfFramework(whole.GetType()) ? whole.GetType().GenericTypeArguments : [];
        var isForeign = !TypeLayout.Of(whole).IsFramework;
        bool IsItem(object value) =>
            Array.Exists(itemTypes, type =>
                type is { IsInterface: false } && type != typeof(object) && type != typeof(Array) && type.IsInstanceOfType(value));
        bool IsPart(object value) => value is not Delegate && !IsProject(value.GetType()) && !IsItem(value) && !IsSingleton(value)
            && (isForeign || value is Array || TypeLayout.Of(value).IsFramework);

        object? found = null;
        var parts = Reach([whole], holder =>
        {
            var inside = whole is Array ? [] : Of(holder, IsOfLibrary).Where(IsPart).ToList();
            var keptByLibrary = holder is not Array && !TypeLayout.Of(holder).IsFramework;
            found ??= keptByLibrary ? inside.Find(IsUncopyable) : null;
            return inside.Where(value => !IsUncopyable(value));
        });
        obstacle = found;
        parts.RemoveWhere(part => part != whole && !TypeLayout.Of(part).IsChangeable);
        return parts;
    }

    /// <summary>Whether its class keeps it in a static, and so may know it by reference.</summary>
    [System.Diagnostics.CodeAnalysis.UnconditionalSuppressMessage("Trimming", "IL2075", Justification = TypeLayout.Kept)]
    private static bool IsSingleton(object value) => value is not Array && !TypeLayout.Of(value).IsFramework && Array.Exists(
        value.GetType().GetFields(BindingFlags.Static | BindingFlags.Public | BindingFlags.NonPublic),
        field => field.FieldType.IsInstanceOfType(value) && field.GetValue(null) == value);

    private bool IsOfLibrary(FieldInfo field) =>
        !IsProject(field.DeclaringType!) || field.DeclaringType!.Name.StartsWith("<>f__", StringComparison.Ordinal);

    private IEnumerable<object> Values(object holder, Func<FieldInfo, bool> isWanted, Func<Type, bool> opensStruct)
    {
        var layout = TypeLayout.Of(holder);
        if (!layout.HasReferences || known.Contains(holder))
        {
            return [];
        }

        IEnumerable<object> Open(object? value, Type declared) => value switch
        {
            null => [],
            _ when declared.IsValueType && opensStruct(value.GetType()) => Values(value, _ => true, opensStruct),
            _ => TypeLayout.Of(value).IsInert ? [] : [value],
        };

        return holder switch
        {
            Delegate function => Delegates.TargetsOf(function),
            object[] references => references.Where(value => value is not null && !TypeLayout.Of(value).IsInert),
            Array array => array.Cast<object?>().SelectMany(value => Open(value, layout.Type.GetElementType()!)),
            _ => layout.References.Where(isWanted).SelectMany(field => Open(field.GetValue(holder), field.FieldType)),
        };
    }
}
