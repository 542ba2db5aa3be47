using DslOpt.CompilerServices;

namespace DslOpt.Copying;

/// <summary>Follows a <see cref="WrittenPlace"/> through the objects of one instance.</summary>
internal sealed class PlaceFinder(Contents contents, object instance)
{
    private readonly Position start = new([instance], [], null, IsSearching: false);

    /// <summary>What lies at a path.</summary>
    /// <param name="Targets">The objects that are written.</param>
    /// <param name="Passed">Those on the way.</param>
    /// <param name="Obstacle">One on the way whose inside cannot be seen.</param>
    public sealed record Found(List<object> Targets, List<object> Passed, object? Obstacle);

    public Found Follow(WrittenPlace place)
    {
        var end = start;
        foreach (var step in place.Steps)
        {
            if (!end.Onward.TryGetValue(step, out var next))
            {
                end.Onward[step] = next = After(end, step);
            }

            end = next;
        }

        // A Lazy that has yet to make its value would make one for all copies.
        var targets = end.Values.SelectMany(Viewed).Where(place.Fits).Concat(end.Passed.Where(IsLazy));
        return new(
            [.. targets.Where(value => value is not Delegate && !TypeLayout.Of(value).IsInert && !contents.IsKnown(value))],
            end.Passed,
            end.Obstacle);
    }

    private static bool IsLazy(object value) => value.GetType().Name == "Lazy`1";

    /// <summary>A write through a <c>Memory</c> or an <c>ArraySegment</c> lands in the array behind it.</summary>
    private IEnumerable<object> Viewed(object value) =>
        value.GetType().Name is "Memory`1" or "ArraySegment`1" ? contents.Of(value) : [value];

    private Position After(Position from, string step)
    {
        var holders = from.Values.Where(value => !contents.IsKnown(value)).ToList();
        var values = step switch
        {
            "*" => Contents.Reach(holders, value => contents.Of(value).Concat(StructsIn(value))),
            "[]" => contents.ItemsOf(holders),
            "=>" => Contents.Reach(holders.OfType<Delegate>().SelectMany(Delegates.TargetsOf), Enclosing),
            _ => holders.SelectMany(value => Contents.Member(value, step)).ToHashSet<object>(ReferenceEqualityComparer.Instance),
        };
        if (from.IsSearching || step == "*")
        {
            return new(values, from.Passed, from.Obstacle, IsSearching: true);
        }

        List<object> passed = [.. from.Passed, .. holders.Where(value => value is Delegate or ICloneable || IsLazy(value))];
        var obstacle = from.Obstacle ?? holders.Find(value => value != instance && IsClosed(value, step));
        return new(values, passed, obstacle, IsSearching: false);
    }

    /// <summary>A later step may name a struct's field, so a search keeps structs whole as well.</summary>
    private IEnumerable<object> StructsIn(object holder) => holder is Array
        ? holder is object[]? [] : contents.ItemsOf([holder])
        : TypeLayout.Of(holder).References.Where(field => field.FieldType.IsValueType).Select(field => field.GetValue(holder))
            .OfType<object>();

    /// <summary>The scopes around a lambda, and its <c>this</c>.</summary>
    private IEnumerable<object> Enclosing(object scope) => TypeLayout.Of(scope).IsClosure
        ? contents.Of(scope, field =>
            field.Name.StartsWith("CS$<>8__locals", StringComparison.Ordinal) || TypeLayout.PlainName(field) == "this")
        : [];

    private bool IsClosed(object value, string step)
    {
        var layout = TypeLayout.Of(value);
        var isMember = step is not ("[]" or "=>");
        var lostItsFields = isMember && !layout.HasVisibleFields && !layout.IsInert && value is not (Array or Delegate)
            && !TypeLayout.SeesAllFields;
        return lostItsFields || (step == "[]" && contents.IsUncopyable(value) && !contents.IsProject(layout.Type));
    }

    /// <summary>Where some steps lead. Places begin alike, so each step from a position is taken once.</summary>
    private sealed record Position(HashSet<object> Values, List<object> Passed, object? Obstacle, bool IsSearching)
    {
        public Dictionary<string, Position> Onward { get; } = [];
    }
}
