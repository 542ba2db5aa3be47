using System.ComponentModel;
using System.Globalization;
using System.Numerics;
using DslOpt.Recording;

namespace DslOpt.CompilerServices;

/// <summary>The arguments of one call of a library on data, for generated code that makes the call while a class is recorded.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class LibraryCall
{
    private readonly Value[] arguments;
    private readonly Heap heap;
    private readonly Importer importer;
    private readonly Func<Value, List<Value>> itemsOf;

    internal LibraryCall(Value[] arguments, Heap heap, Importer importer, Func<Value, List<Value>> itemsOf)
    {
        this.arguments = arguments;
        this.heap = heap;
        this.importer = importer;
        this.itemsOf = itemsOf;
    }

    /// <summary>The call only fetches a stored value, which is safe on an object of any type.</summary>
    internal bool OnlyFetches { get; init; }

    /// <summary>An argument; the receiver is the first.</summary>
    public T Get<T>(int argument) => (T)Export(arguments[argument], typeof(T))!;

    /// <summary>Sets an <c>out</c> argument.</summary>
    public void Put(int argument, object? value)
    {
        var place = arguments[argument].As<Place>();
        heap.Write(place.Store, place.Cell, importer.Import(value));
    }

    /// <summary>Calls an argument that is a lambda.</summary>
    public T Invoke<T>(int argument, params object?[] values) =>
        (T)Export(arguments[argument].As<Closure>().Invoke(Array.ConvertAll(values, value => importer.Import(value))), typeof(T))!;

    private object? Export(Value value, Type type)
    {
        type = Nullable.GetUnderlyingType(type) ?? type;
        if (type.IsArray && !value.IsNull)
        {
            return ExportArray(value, type);
        }

        if (value.Target is Bundle { Kind: not BundleKind.Tuple } bundle)
        {
            return ExportBundle(bundle.Kind, Array.ConvertAll(bundle.Slots, part => part.Double));
        }

        var boxed = value.Box();
        if (!value.IsNumber)
        {
            return OnlyFetches ? boxed : Trusted.Require(boxed);
        }

        return type.IsEnum ? Enum.ToObject(type, value.Bits)
            : type.IsPrimitive ? Convert.ChangeType(boxed, type, CultureInfo.InvariantCulture)
            : boxed;
    }

    private static object ExportBundle(BundleKind kind, double[] parts) => (kind, parts.Length) switch
    {
        (BundleKind.Complex, _) => new Complex(parts[0], parts[1]),
        (_, 2) => new Vector2((float)parts[0], (float)parts[1]),
        _ => new Vector3((float)parts[0], (float)parts[1], (float)parts[2]),
    };

    private Array ExportArray(Value value, Type type)
    {
        var items = itemsOf(value);
        var lengths = type.GetArrayRank() > 1 ? value.As<Row>().Lengths! : [items.Count];
        var array = Array.CreateInstanceFromArrayType(type, lengths);
        var index = new int[lengths.Length];
        for (var i = 0; i < items.Count; i++)
        {
            for (int dimension = lengths.Length - 1, rest = i; dimension >= 0; dimension--)
            {
                (rest, index[dimension]) = Math.DivRem(rest, lengths[dimension]);
            }

            array.SetValue(Export(items[i], type.GetElementType()!), index);
        }

        return array;
    }
}
