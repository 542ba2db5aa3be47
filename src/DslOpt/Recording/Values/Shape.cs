using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace DslOpt.Recording;

/// <summary>
/// How a type lies in cells. A number or a reference takes one, and a struct those of its fields, so a reference to any part of an object
/// is a store and a cell.
/// </summary>
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Trimming.OnlyWhatRuns)]
[UnconditionalSuppressMessage("AOT", "IL3050", Justification = Trimming.OnlyWhatRuns)]
internal sealed class Shape
{
    private const BindingFlags OwnFields = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private static readonly ConcurrentDictionary<Type, Shape> Known = [];

    private readonly Shape? parent;

    private Shape(Type type)
    {
        Type = type;
        var isNative = type == typeof(nint) || type == typeof(nuint) || type.IsPointer || type.IsFunctionPointer;
        Code = isNative ? (type == typeof(nint) ? TypeCode.Int64 : TypeCode.UInt64) : Type.GetTypeCode(type);
        Code = Code is >= TypeCode.Boolean and <= TypeCode.Decimal ? Code : TypeCode.Object;
        Kind = Code == TypeCode.Object && type.IsValueType ? Kind.Struct : KindOf(Code);
        IsValueType = type.IsValueType;
        IsFramework = IsOfFramework(type);
        IsDelegate = type.IsSubclassOf(typeof(Delegate));
        parent = type.BaseType is { } baseType ? Of(baseType) : null;
        IsList = (type.IsGenericType && type.GetGenericTypeDefinition() == typeof(List<>)) || parent?.IsList == true;
        Element = type.IsArray ? Of(type.GetElementType()!) : null;
        Underlying = Nullable.GetUnderlyingType(type) is { } underlying ? Of(underlying) : null;
    }

    public Type Type { get; }

    /// <summary>The type of a number, or the one that an enum is based on; else <see cref="TypeCode.Object"/>.</summary>
    public TypeCode Code { get; }

    public Kind Kind { get; }

    public bool IsValueType { get; }

    /// <summary>It belongs to .NET, or stands in for something that does.</summary>
    public bool IsFramework { get; }

    public bool IsDelegate { get; }

    /// <summary>It is a <see cref="List{T}"/>, or derives from one.</summary>
    public bool IsList { get; }

    public Shape? Element { get; }

    /// <summary>The shape of an array of it.</summary>
    public Shape AsArray => field ??= Of(Type.MakeArrayType());

    /// <summary>For a nullable value type, the type of its value.</summary>
    public Shape? Underlying { get; }

    /// <summary>The cells that it takes as a local, a field or an element.</summary>
    public int Width => Kind == Kind.Struct ? Leaves.Length : 1;

    /// <summary>The cells of an instance, those of its base class first.</summary>
    public Leaf[] Leaves => field ??= [.. ListLeaves()];

    /// <summary>The cells of a new instance.</summary>
    public Value[] Blank => field ??= Array.ConvertAll(Leaves, leaf => ZeroOf(leaf.Shape.Kind));

    public Value Default => Kind == Kind.Struct ? Value.Struct(Blank) : ZeroOf(Kind);

    /// <summary>Its size in bytes as a field.</summary>
    public int Size =>
        field > 0 ? field : field = (int)typeof(Unsafe).GetMethod(nameof(Unsafe.SizeOf))!.MakeGenericMethod(Type).Invoke(null, null)!;

    /// <summary>For each cell, the outermost field that holds it.</summary>
    private string[] Names => field ??= Array.ConvertAll(Leaves, leaf => leaf.Path is [var first, ..] ? string.Intern(first.Name) : "");

    public static Shape Of(Type type) => Known.GetOrAdd(type, static type => new Shape(type));

    public static Kind KindOf(TypeCode code) => code switch
    {
        >= TypeCode.Boolean and <= TypeCode.UInt32 => Kind.Int,
        TypeCode.Int64 or TypeCode.UInt64 => Kind.Long,
        TypeCode.Single => Kind.Single,
        TypeCode.Double => Kind.Double,
        TypeCode.Decimal => Kind.Decimal,
        _ => Kind.Reference,
    };

    public static bool IsOfFramework(Type type) =>
        type.Assembly == typeof(Shape).Assembly || type.Assembly.FullName!.StartsWith("System.", StringComparison.Ordinal);

    /// <summary>Whether it is a class, or derives from it.</summary>
    public bool Inherits(Shape ancestor) => this == ancestor || parent?.Inherits(ancestor) == true;

    /// <summary>The first cell of a field that it declares or inherits.</summary>
    public int CellOf(FieldInfo field) =>
        Math.Max(0, Array.FindIndex(Leaves, leaf => leaf.Path is [var first, ..] && first.HasSameMetadataDefinitionAs(field)));

    /// <summary>The same for a private field of the framework, which a later version may lack.</summary>
    public int CellOf(string name) => Names.AsSpan().IndexOf(name) is >= 0 and var cell
        ? cell
        : throw new UnreadException(Refusal.Unsupported($"uses a {Type.Name} of an unknown layout"));

    private static Value ZeroOf(Kind kind) => kind == Kind.Reference ? Value.Null : Value.Number(0, kind);

    private List<Leaf> ListLeaves()
    {
        if (Code != TypeCode.Object)
        {
            return [new([], this)];
        }

        List<Leaf> leaves = IsValueType || parent is null ? [] : [.. parent.Leaves];
        foreach (var field in Type.GetFields(OwnFields))
        {
            var shape = Of(field.FieldType);
            foreach (var inner in shape.Kind == Kind.Struct ? shape.Leaves : [new Leaf([], shape)])
            {
                leaves.Add(inner with { Path = [field, .. inner.Path] });
            }
        }

        var single = leaves.ToArray();
        var repeats = IsValueType ? Type.GetCustomAttribute<InlineArrayAttribute>()?.Length ?? 1 : 1;
        for (var repeat = 1; repeat < repeats; repeat++)
        {
            leaves.AddRange(single.Select(leaf => leaf with { IsHidden = true }));
        }

        return leaves;
    }
}

/// <summary>One cell of a type: the fields that lead to it, and what it holds.</summary>
internal sealed record Leaf(FieldInfo[] Path, Shape Shape)
{
    /// <summary>It lies past the first element of an inline array, where reflection does not reach.</summary>
    public bool IsHidden { get; init; }
}
