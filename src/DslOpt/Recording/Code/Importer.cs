using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Globalization;
using System.Numerics;
using System.Reflection;
using System.Runtime.CompilerServices;
using DslOpt.CompilerServices;

namespace DslOpt.Recording;

/// <summary>
/// Gives the recorder its own view of the user's objects. Cells are fetched when they are first read and never written back, and an
/// object that is reached twice has one view.
/// </summary>
internal sealed class Importer(LoweredCode code, Suspects suspects, Assembly assembly)
{
    private const string Kept = "Generated code keeps these fields with DynamicDependency, and a missing one only ends the recording.";
    private const string WritesShared = "it writes to an object that a static member holds";
    private const BindingFlags Declared = BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private readonly Dictionary<object, Value> views = new(ReferenceEqualityComparer.Instance);
    private readonly Dictionary<Type, Layout?> layouts = [];
    private readonly Dictionary<(string Type, string Field), Value> statics = [];
    private bool isBinding = true;

    public Value Import(object? target, bool isShared = false) => target switch
    {
        null or string => Value.Of(target),
        double number => Value.Of(number),
        int number => Value.Of(number),
        float number => Value.Of(number, TypeCode.Single),
        decimal number => Value.Of(number),
        ulong number => Value.Whole((long)number, TypeCode.UInt64),
        IConvertible whole when whole.GetTypeCode() is >= TypeCode.Boolean and <= TypeCode.Int64 =>
            Value.Whole(whole.ToInt64Bits(), whole.GetTypeCode(), target is Enum ? target.GetType() : null),
        ValueType => ViewOf(target, isShared),
        _ => views.TryGetValue(target, out var view) ? view : views[target] = ViewOf(target, isShared),
    };

    public Value ReadStatic(string typeName, string name)
    {
        if (!statics.TryGetValue((typeName, name), out var value))
        {
            var field = FindStatic(typeName, name) ?? throw new UnreadException($"it reads {Plain(name)}, which was trimmed away");
            if (suspects.Fields.Contains(name) || (suspects.WritesAnything && !field.IsInitOnly))
            {
                throw new UnreadException($"it reads {Plain(name)}, which the class's other code may write");
            }

            value = statics[(typeName, name)] = Import(field.GetValue(null), isShared: true);
        }

        return value;
    }

    /// <summary>The variables have their symbols. From here on, what other code may write is not data.</summary>
    public void EndBinding()
    {
        isBinding = false;
        foreach (var view in views.Values)
        {
            (view.Target as Store)?.Origin?.Pin();
        }
    }

    /// <summary>Refuses a library's object that outlasts the evaluation and that other code may change.</summary>
    public void RequireSteady(object target)
    {
        if (suspects.WritesCollections && target is not (string or ValueType))
        {
            throw new UnreadException($"it reads a {target.GetType().Name}, which the class's other code may change");
        }
    }

    /// <summary>A backing field is called after its property or parameter.</summary>
    public static string Plain(string field) => $"'{(field[0] == '<' ? field[1..field.IndexOf('>')] : field)}'";

    private static string NameOf(Type type) => (type.IsGenericType ? type.GetGenericTypeDefinition() : type).FullName ?? "";

    [UnconditionalSuppressMessage("Trimming", "IL2026", Justification = Kept)]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = Kept)]
    private FieldInfo? FindStatic(string typeName, string name) =>
        assembly.GetType(typeName)?.GetField(name, Declared | BindingFlags.Static);

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = Kept)]
    private static FieldInfo? FindField(Type? type, string owner, string name) =>
        type is null ? null
        : NameOf(type) == owner ? type.GetField(name, Declared | BindingFlags.Instance)
        : FindField(type.BaseType, owner, name);

    private Value ViewOf(object target, bool isShared)
    {
        var type = target.GetType();
        if (!layouts.TryGetValue(type, out var layout))
        {
            layout = layouts[type] = LayoutOf(type);
        }

        var view = layout is not null ? InstanceOf(target, layout, isShared)
            : target is Array || Trusted.IsFramework(type) ? FrameworkView(target, isShared)
            : null;
        view?.Frozen = isShared ? WritesShared : view is Bundle ? "it changes a part of a stored tuple" : null;
        return Value.Of(view ?? target);
    }

    private Layout? LayoutOf(Type type)
    {
        for (var known = type; known is not null && known != typeof(object); known = known.BaseType)
        {
            var name = NameOf(known);
            if (code.Shapes.Find(shape => shape.Name == name) is { } found)
            {
                // Every subclass in the project that could change what the code does has a shape of its own.
                var isForeign = known != type && type.Assembly != known.Assembly;
                return new(found, Array.ConvertAll(found.Cells, cell => FindField(type, cell.Words[0], cell.Words[1])), isForeign);
            }
        }

        return null;
    }

    private Instance InstanceOf(object target, Layout layout, bool isShared)
    {
        var (shape, fields) = (layout.Shape, layout.Fields);
        string NameOfCell(int cell) => Plain(shape.Cells[cell].Words[1]);
        Value Load(int cell) =>
            fields[cell] is { } field
                ? Import(field.GetValue(target), isShared)
                : Value.Poison($"it reads {NameOfCell(cell)}, which was trimmed away");

        var origin = new Origin(Load, NameOfCell);
        if (suspects.Fields.Count > 0 || suspects.WritesAnything)
        {
            origin.IsSuspect = cell => !isBinding && (suspects.Fields.Contains(shape.Cells[cell].Words[1])
                || (suspects.WritesAnything && fields[cell]?.IsInitOnly == false && !origin.IsPinned(cell)));
        }

        var slots = new Value[fields.Length];
        Array.Fill(slots, Value.Unloaded);
        return new Instance(shape, slots, epoch: 0) { Origin = origin, IsForeign = layout.IsForeign };
    }

    private Store? FrameworkView(object target, bool isShared)
    {
        Store BundleOf(BundleKind kind, params object?[] items) =>
            new Bundle(Array.ConvertAll(items, item => Import(item, isShared)), 0, kind);

        return (target, target.GetType().Name) switch
        {
            (Complex z, _) => BundleOf(BundleKind.Complex, z.Real, z.Imaginary),
            (Vector2 v, _) => BundleOf(BundleKind.Vector, v.X, v.Y),
            (Vector3 v, _) => BundleOf(BundleKind.Vector, v.X, v.Y, v.Z),
            (ITuple tuple, _) => BundleOf(BundleKind.Tuple, [.. Enumerable.Range(0, tuple.Length).Select(item => tuple[item])]),
            (Array { Rank: > 1 } grid, _) => RowOf(RowKind.Array, grid.Cast<object?>().ToList(), isShared, LengthsOf(grid)),
            (Array array, _) => RowOf(RowKind.Array, array, isShared),
            (IList list, _) => RowOf(RowKind.List, list, isShared),
            (IDictionary map, _) => MapOf(map, isShared),
            (IEnumerable items, "Queue`1") => RowOf(RowKind.List, items.Cast<object?>().ToList(), isShared),
            (IEnumerable items, "Stack`1") => RowOf(RowKind.Stack, items.Cast<object?>().Reverse().ToList(), isShared),
            _ => null,
        };
    }

    private static int[] LengthsOf(Array grid) => [.. Enumerable.Range(0, grid.Rank).Select(grid.GetLength)];

    private Row RowOf(RowKind kind, IList items, bool isShared, int[]? lengths = null)
    {
        var origin = new Origin(
            cell => cell == Row.CountCell ? Value.Of(items.Count) : Import(items[cell - Row.FirstCell], isShared),
            _ => kind == RowKind.Array ? "an array" : "a collection");
        if (suspects.WritesCollections && (kind == RowKind.Array || !items.IsReadOnly))
        {
            origin.IsSuspect = cell => !isBinding && !origin.IsPinned(cell) && (kind != RowKind.Array || cell != Row.CountCell);
        }

        var slots = new Value[Row.FirstCell + items.Count];
        Array.Fill(slots, Value.Unloaded);
        return new Row(kind, slots, epoch: 0) { Origin = origin, Lengths = lengths };
    }

    private Row MapOf(IDictionary map, bool isShared)
    {
        var row = RowOf(RowKind.Dictionary, map.Values.Cast<object?>().ToList(), isShared);
        row.Keys.AddRange(map.Keys.Cast<object?>().Select(key => Import(key, isShared)));
        row.HasElsewhere = key => key.Target is not Thing && map.Contains(key.Box()!);
        row.FindElsewhere = key => Import(map[key.Box()!], isShared);
        return row;
    }

    private sealed record Layout(Shape Shape, FieldInfo?[] Fields, bool IsForeign);
}

file static class Wholes
{
    public static long ToInt64Bits(this IConvertible whole) =>
        whole is char letter ? letter : whole.ToInt64(CultureInfo.InvariantCulture);
}
