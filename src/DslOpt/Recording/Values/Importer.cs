using System.Reflection;

namespace DslOpt.Recording;

/// <summary>Shows the user's objects as stores. Their cells are fetched when they are read, and the objects are never written.</summary>
internal sealed class Importer(Suspects suspects)
{
    private readonly Dictionary<object, Value> views = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Field, Store> statics = [];

    public Suspects Suspects => suspects;

    /// <summary>The variables are being set. What that touches is theirs, whatever a black box does with it.</summary>
    public bool IsBinding { get; set; } = true;

    /// <summary>A number, an enum or a decimal as the evaluation stack holds it.</summary>
    public static Value NumberOf(object number, Shape shape) => shape.Code switch
    {
        TypeCode.Double => Value.Of((double)number),
        TypeCode.Single => Value.Of((float)number),
        TypeCode.Decimal => Value.Of((decimal)number),
        _ when number is nint native => Value.Of(native),
        _ when number is nuint native => Value.Of((long)native),
        _ when number is not IConvertible => Value.Poison(Refusal.RawMemory),
        TypeCode.UInt64 => Value.Of((long)Convert.ToUInt64(number, null)),
        _ => Value.Whole(Convert.ToInt64(number, null), shape.Kind),
    };

    /// <summary>A value of a declared type, which reflection has boxed.</summary>
    public Value Import(object? value, Shape shape, Lineage lineage)
    {
        if (shape.Kind != Kind.Struct)
        {
            return shape.Kind == Kind.Reference ? Import(value, lineage) : NumberOf(value!, shape);
        }

        return Value.Struct(Array.ConvertAll(shape.Leaves, leaf => Import(value, shape, leaf, lineage)));
    }

    /// <summary>One cell of such a value, or of an object.</summary>
    public Value Import(object? owner, Shape shape, Leaf leaf, Lineage lineage)
    {
        if (leaf.IsHidden)
        {
            return Value.Poison(Refusal.RawMemory);
        }

        var value = Follow(owner, shape, leaf);
        if (value is null || leaf.Shape.Kind != Kind.Reference)
        {
            return value is null ? leaf.Shape.Default : NumberOf(value, leaf.Shape);
        }

        var twin = lineage.Twin?.GetType() == owner!.GetType() ? Follow(lineage.Twin, shape, leaf) : null;
        return Import(value, lineage.Through(leaf.Path.FirstOrDefault(), twin));
    }

    public Value Import(object? target, Lineage lineage)
    {
        if (target is null or string or MemberInfo)
        {
            return Value.Reference(target);
        }

        if (!views.TryGetValue(target, out var view))
        {
            view = views[target] = Value.Reference(target is Delegate call ? ClosureOf(call, lineage) : StoreOf(target, lineage));
        }

        return view;
    }

    /// <summary>Says which object of another copy stands where this one does. Objects that the two share are never written.</summary>
    public void Pair(object target, object? twin) => Import(target, new Lineage(null, IsStatic: false, twin));

    public Store StoreOf(Field field)
    {
        if (!statics.TryGetValue(field, out var store))
        {
            // A thread's own statics are not those of the threads that will evaluate.
            store = statics[field] = field.Info.IsDefined(typeof(ThreadStaticAttribute))
                ? throw new UnreadException(Refusal.Outside)
                : new Store(null, Unloaded(field.Shape.Width), Store.Always) { Backing = new Origin(this, field, field.Shape.Width) };
        }

        return store;
    }

    public void Forget(Field field) => statics.Remove(field);

    /// <summary>Reflection gives a nullable as its value or as null.</summary>
    private static object? Follow(object? value, Shape shape, Leaf leaf)
    {
        var isNullable = shape.Underlying is not null;
        foreach (var field in leaf.Path)
        {
            value = !isNullable ? (value is null ? null : field.GetValue(value)) : field.Name == "hasValue" ? value is not null : value;
            isNullable = Shape.Of(field.FieldType).Underlying is not null;
        }

        return value;
    }

    private static Value[] Unloaded(long count)
    {
        var cells = new Value[count];
        Array.Fill(cells, Value.Unloaded);
        return cells;
    }

    private Closure ClosureOf(Delegate call, Lineage lineage)
    {
        Closure? closure = null;
        foreach (var part in call.GetInvocationList())
        {
            var receiver = Import(part.Target, lineage with { Twin = (lineage.Twin as Delegate)?.Target });
            closure = new Closure(Shape.Of(call.GetType()), part.Method, receiver) { Earlier = closure };
        }

        return closure!;
    }

    private Store StoreOf(object target, Lineage lineage)
    {
        var shape = Shape.Of(target.GetType());
        if (target is not Array array)
        {
            var cells = Unloaded(shape.Leaves.Length);
            return new Store(shape, cells, Store.Always) { Backing = new Origin(this, target, lineage, cells.Length) };
        }

        var dimensions = Enumerable.Range(0, array.Rank);
        if (!shape.Type.IsSZArray && dimensions.Any(dimension => array.GetLowerBound(dimension) != 0))
        {
            throw new UnreadException(new("uses an array that does not start at 0", "copy it to an ordinary array before solving"));
        }

        var elements = Unloaded((long)array.Length * shape.Element!.Width);
        return new Store(shape, elements, Store.Always)
        {
            Backing = new Origin(this, target, lineage, elements.Length),
            Extent =
                new(Value.Of(array.Length), array.Length) { Lengths = array.Rank > 1 ? [.. dimensions.Select(array.GetLength)] : null },
        };
    }
}

/// <summary>How an object was first reached.</summary>
/// <param name="Holder">The nearest field of the user's on the way.</param>
/// <param name="IsStatic">The way began at a static.</param>
/// <param name="Twin">What the same way leads to in another copy of the instance, if that is known.</param>
internal readonly record struct Lineage(FieldInfo? Holder, bool IsStatic, object? Twin)
{
    public Lineage Through(FieldInfo? field, object? twin) =>
        new(field is not null && !Shape.Of(field.DeclaringType!).IsFramework ? field : Holder, IsStatic, twin);
}
