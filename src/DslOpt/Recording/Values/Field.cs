using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.InteropServices;

namespace DslOpt.Recording;

/// <summary>A field, and its place among the cells of its owner.</summary>
internal sealed class Field
{
    /// <summary>The field that holds the empty object on which lambdas without captures run.</summary>
    private const string LambdaOwner = "<>9";

    private static readonly ConcurrentDictionary<FieldInfo, Field> Known = [];

    private Field(FieldInfo info)
    {
        Info = info;
        Owner = Shape.Of(info.DeclaringType!);
        Shape = Shape.Of(info.FieldType);
        IsStatic = info.IsStatic;
        Cell = info.IsStatic ? 0 : Owner.CellOf(info);
        IsCache = IsDelegateCache(info) || (Owner.IsFramework && !Owner.IsValueType && info.Name is "_keys" or "_values" && IsView(info));
        IsCollectionState = Owner.IsFramework && Owner.Type.Name switch
        {
            "List`1" => info.Name is "_items" or "_size",
            "Dictionary`2" or "HashSet`1" => info.Name is "_entries" or "_buckets" or "_count",
            _ => false,
        };
        Overlapped = !info.IsStatic && Owner.Type.IsExplicitLayout ? FindOverlapped() : [];
        IsStaticState = IsStatic && !Owner.IsFramework && !IsCache && info.Name != LambdaOwner
            && !(info.IsInitOnly && Shape.Type.IsPrimitive);
        IsSimple = !IsStatic && !Owner.IsValueType && Shape.Kind != Kind.Struct && !IsCache && !IsCollectionState;
    }

    public FieldInfo Info { get; }

    public Shape Owner { get; }

    public Shape Shape { get; }

    public bool IsStatic { get; }

    public int Cell { get; }

    /// <summary>It only spares making the same delegate or view again, so it may always be found empty.</summary>
    public bool IsCache { get; }

    /// <summary>It holds the items of a collection that may have others in its <see cref="Store.Side"/>.</summary>
    public bool IsCollectionState { get; }

    /// <summary>The cells of the other fields of a union that share bytes with it.</summary>
    public int[] Overlapped { get; }

    /// <summary>It is a static of the user's, through which something may change.</summary>
    public bool IsStaticState { get; }

    /// <summary>It is one cell of an object, and there is no more to reading it. Most fields are.</summary>
    public bool IsSimple { get; }

    public static Field Of(FieldInfo info) => Known.GetOrAdd(info, static info => new Field(info));

    /// <summary>The name that the source gave it, in quotes.</summary>
    public static string NameOf(FieldInfo info) =>
        info.Name.IndexOf('>', StringComparison.Ordinal) is > 1 and var end ? $"'{info.Name[1..end]}'" : $"'{info.Name}'";

    /// <summary>The compiler calls a lambda's "&lt;&gt;9__0", and a method group's "&lt;0&gt;__Abs".</summary>
    private static bool IsDelegateCache(FieldInfo info) => info.Name is ['<', '>', '9', '_', ..] or ['<', >= '0' and <= '9', ..];

    private static bool IsView(FieldInfo info) => info.FieldType.IsNested && !info.FieldType.IsArray && !info.IsInitOnly;

    private static (int Start, int End) BytesOf(FieldInfo info)
    {
        var start = info.GetCustomAttribute<FieldOffsetAttribute>()?.Value ?? 0;
        return (start, start + Shape.Of(info.FieldType).Size);
    }

    private int[] FindOverlapped()
    {
        var own = BytesOf(Info);
        bool Overlaps(FieldInfo other) =>
            !other.HasSameMetadataDefinitionAs(Info) && BytesOf(other) is var (start, end) && start < own.End && own.Start < end;

        return [.. Enumerable.Range(0, Owner.Leaves.Length).Where(cell => Overlaps(Owner.Leaves[cell].Path[0]))];
    }
}
