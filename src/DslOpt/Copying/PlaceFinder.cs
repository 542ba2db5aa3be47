using DslOpt.CompilerServices;

namespace DslOpt.Copying;

/// <summary>Follows a <see cref="WrittenPlace"/> through the objects of one instance.</summary>
internal sealed class PlaceFinder(Contents contents, object instance)
{
    /// <summary>What lies at a path.</summary>
    /// <param name="Targets">The objects that are written.</param>
    /// <param name="Passed">Those on the way.</param>
    /// <param name="Obstacle">One on the way whose inside cannot be seen.</param>
    public sealed record Found(List<object> Targets, List<object> Passed, object? Obstacle);

    public Found Follow(WrittenPlace place)
    {
        var passed = new List<object>();
        object? obstacle = null;
        IEnumerable<object> current = [instance];
        var isSearching = false;
        foreach (var step in place.Steps)
        {
            var holders = current.Where(value => !contents.IsKnown(value)).ToList();
            isSearching |= step == "*";
            if (!isSearching)
            {
                passed.AddRange(holders.Where(value => value is Delegate or ICloneable || IsLazy(value)));
                obstacle ??= holders.Find(value => value != instance && IsClosed(value, step));
            }

            current = step switch
            {
                "*" => Contents.Reach(holders, value => contents.Of(value).Concat(StructsIn(value))),
                "[]" => Distinct(holders.SelectMany(contents.Items)),
                "=>" => Contents.Reach(holders.OfType<Delegate>().SelectMany(Delegates.TargetsOf), Enclosing),
                _ => Distinct(holders.SelectMany(value => Contents.Member(value, step))),
            };
        }

        // A Lazy that has yet to make its value would make one for all copies.
        var targets = current.Where(place.Fits).Concat(passed.Where(IsLazy));
        return new(
            [.. targets.Where(value => value is not Delegate && !TypeLayout.Of(value).IsInert && !contents.IsKnown(value))],
            passed,
            obstacle);
    }

    private static bool IsLazy(object value) => value.GetType().Name == "Lazy`1";

    private static IEnumerable<object> Distinct(IEnumerable<object> values) => values.Distinct(ReferenceEqualityComparer.Instance)!;

    /// <summary>A later step may name a struct's field, so a search keeps structs whole as well.</summary>
    private IEnumerable<object> StructsIn(object holder) => holder is Array
        ? holder is object[]? [] : contents.Items(holder)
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
}
