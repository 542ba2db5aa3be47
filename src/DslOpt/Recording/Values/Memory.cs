using DslOpt.Graphs;

namespace DslOpt.Recording;

/// <summary>Makes objects and arrays, and loads and stores through addresses that the variables may choose.</summary>
/// <param name="paths">Holds the cells' versions.</param>
/// <param name="choices">Holds the graph.</param>
/// <param name="math">Compares indices.</param>
/// <param name="throwIf">As for <see cref="Arithmetic"/>.</param>
internal sealed class Memory(Paths paths, Choices choices, Arithmetic math, Action<int, Type> throwIf)
{
    /// <summary>At 24 bytes a cell, the largest array takes 1.2 GB.</summary>
    private const int MostCells = 50_000_000;

    /// <summary>An array whose length the variables decide is made as long as it can be, up to this.</summary>
    private const int LongestOpenArray = 10_000;

    private readonly GraphBuilder graph = choices.Graph;

    public static Shape ShapeOf(in Value reference) => reference.Target switch
    {
        Store { Shape: { } shape } when reference.Kind == Kind.Reference => shape,
        Closure closure => closure.Shape,
        string or System.Reflection.MemberInfo => Shape.Of(reference.Target.GetType()),
        _ => throw reference.Unexpected("an object"),
    };

    /// <summary>A cell, or the cells of a struct. Past the end of the store lies nothing that a design reads.</summary>
    public static Value Load(Store store, int cell, Shape? shape)
    {
        if (shape is not { Kind: Kind.Struct })
        {
            return (uint)cell < (uint)store.Cells.Length ? store[cell] : default;
        }

        var parts = new Value[shape.Width];
        for (var part = 0; part < parts.Length && cell >= 0 && cell + parts.Length <= store.Cells.Length; part++)
        {
            parts[part] = store[cell + part];
        }

        return Value.Struct(parts);
    }

    /// <summary>One part of a struct. Where the whole is poison or unset, so is each part.</summary>
    public static Value PartOf(in Value value, int part) => value.Kind == Kind.Struct ? value.Parts[part] : value;

    public Store New(Shape shape) => new(shape, [.. shape.Blank], paths.Now);

    public Store Hold(Shape? shape, in Value value) => new(shape, value.Kind == Kind.Struct ? [.. value.Parts] : [value], paths.Now);

    public Store NewArray(Shape shape, Value length, int[]? lengths = null)
    {
        throwIf(math.Test(Operator.Less, length, Value.Of(0)), typeof(OverflowException));
        length = choices.Settle(length);
        var (places, element) = (choices.Ranges.Of(length).Most, shape.Element!);
        if (length.IsSymbol && places > LongestOpenArray)
        {
            throw length.Unexpected("the length of an array");
        }

        if (places * element.Width > MostCells)
        {
            throw new UnreadException(new("makes an array of more than 50,000,000 values", "make it before solving"));
        }

        var cells = new Value[(int)places * element.Width];
        var blank = element.Kind == Kind.Struct ? element.Blank : [element.Default];
        for (var cell = 0; cell < cells.Length; cell++)
        {
            cells[cell] = blank[blank.Length == 1 ? 0 : cell % blank.Length];
        }

        return new(shape, cells, paths.Now) { Extent = new(math.Convert(length, TypeCode.Int32), (int)places) { Lengths = lengths } };
    }

    public Store NewArray(Shape shape, ReadOnlySpan<Value> items)
    {
        var array = NewArray(shape, Value.Of(items.Length));
        for (var place = 0; place < items.Length; place++)
        {
            Save(array, place * shape.Element!.Width, items[place], shape.Element);
        }

        return array;
    }

    /// <summary>A reference that the code goes on with, having thrown where it is null.</summary>
    public Value NotNull(Value reference)
    {
        if (reference.Kind is Kind.Reference or Kind.Address && reference.Target is not null)
        {
            return reference;
        }

        reference = choices.Settle(reference);
        if (reference.Target is Pick pick && !Array.Exists(pick.Options, option => option.IsNull))
        {
            return reference;
        }

        throwIf(graph.Not(math.TruthOf(reference)), typeof(NullReferenceException));
        return choices.Map(reference, option => option.IsNull ? default : option);
    }

    public Value Load(in Value address, Shape? shape = null) => address.Kind switch
    {
        Kind.Address => Load((Store)address.Target!, address.Cell, shape),
        Kind.Unset => address,
        _ => LoadChosen(address, shape),
    };

    public void Save(Store store, int cell, in Value value, Shape? shape)
    {
        var width = shape?.Width ?? 1;
        for (var part = 0; part < width && cell >= 0 && cell + width <= store.Cells.Length; part++)
        {
            paths.Write(store, cell + part, PartOf(value, part));
        }
    }

    public void Save(in Value address, in Value value, Shape? shape = null)
    {
        if (address.Kind == Kind.Address)
        {
            Save((Store)address.Target!, address.Cell, value, shape);
            return;
        }

        SaveIf(graph.True, NotNull(address), value, shape);
    }

    /// <summary>The address so many strides of cells further on.</summary>
    public Value Offset(in Value address, in Value count, int stride = 1)
    {
        if (address.Kind == Kind.Address && count.IsKnownWhole)
        {
            return Value.Address((Store)address.Target!, address.Cell + ((int)count.Bits * stride));
        }

        return OffsetChosen(address, choices.Settle(count), stride);
    }

    public Value LengthOf(Value array) => choices.Map(NotNull(array), option => ExtentOf(option).Length);

    public Value AddressOfElement(Value array, in Value index, Shape? element = null)
    {
        if (array.Target is Store { Extent: { Length.IsSymbol: false } extent } store && index.IsKnownWhole
            && (ulong)index.Bits < (ulong)extent.Places)
        {
            return Value.Address(store, (int)index.Bits * (element?.Width ?? 1));
        }

        array = NotNull(array);
        RequireIndex(index, LengthOf(array));
        return Offset(StartOf(array), index, element?.Width ?? 1);
    }

    public Value AddressOfElement(Value array, ReadOnlySpan<Value> indices, Shape element)
    {
        var store = NotNull(array).As<Store>();
        var (address, stride) = (Value.Address(store, 0), store.Extent!.Places * element.Width);
        for (var dimension = 0; dimension < indices.Length; dimension++)
        {
            var length = store.Extent.Lengths![dimension];
            RequireIndex(indices[dimension], Value.Of(length));
            stride /= length;
            address = Offset(address, indices[dimension], stride);
        }

        return address;
    }

    /// <summary>The address of the first cell of an object, a box or an array.</summary>
    public Value StartOf(in Value reference) => reference.Kind == Kind.Reference && reference.Target is Store store
        ? Value.Address(store, 0)
        : choices.Map(NotNull(reference), option => Value.Address(option.As<Store>(), 0));

    /// <summary>Copies items. The two stretches may overlap.</summary>
    public void Copy(in Value from, in Value to, Value count, Shape item)
    {
        count = choices.Settle(count);
        var values = new Value[MostOf(count)];
        for (var place = 0; place < values.Length; place++)
        {
            values[place] = Load(Offset(from, Value.Of(place), item.Width), item);
        }

        Fill(to, count, item, place => values[place]);
    }

    public void Fill(in Value start, Value count, Shape item, Func<int, Value> valueAt)
    {
        count = choices.Settle(count);
        for (int place = 0, most = MostOf(count); place < most; place++)
        {
            Interruption.Poll(count.IsSymbol ? place : 0);
            var isWithin = count.IsSymbol ? math.Test(Operator.Less, Value.Of(place), count) : graph.True;
            SaveIf(isWithin, Offset(start, Value.Of(place), item.Width), valueAt(place), item);
        }
    }

    private static Extent ExtentOf(in Value array) => array.As<Store>().Extent ?? throw array.Unexpected("an array");

    private int MostOf(in Value count) => choices.Ranges.Of(count).Most is var most && (!count.IsSymbol || most <= LongestOpenArray)
        ? (int)Math.Max(0, most)
        : throw count.Unexpected("a length");

    private void RequireIndex(in Value index, in Value length)
    {
        if (!index.IsKnownWhole || !length.IsKnownWhole || (ulong)index.Bits >= (ulong)length.Bits)
        {
            throwIf(graph.Not(math.Test(Operator.Less, index, length, Modes.Unsigned)), typeof(IndexOutOfRangeException));
        }
    }

    private Value LoadChosen(Value address, Shape? shape) => choices.Map(
        NotNull(address), option => option.Kind is Kind.Address or Kind.Pick ? Load(option, shape) : throw option.Unexpected("an address"));

    private void SaveIf(int truth, Value address, in Value value, Shape? shape)
    {
        address = choices.Settle(address);
        if (address.Target is Pick pick)
        {
            for (var option = 0; option < pick.Options.Length; option++)
            {
                SaveIf(graph.And(truth, choices.IsOption(pick.Selector, pick.Options.Length, option)), pick.Options[option], value, shape);
            }

            return;
        }

        var store = address.Kind is Kind.Address or Kind.Unset ? address.Target as Store : throw address.Unexpected("an address");
        var width = shape?.Width ?? 1;
        for (var part = 0; part < width && store is not null && address.Cell >= 0 && address.Cell + width <= store.Cells.Length; part++)
        {
            var (cell, written) = (address.Cell + part, PartOf(value, part));
            paths.Write(store, cell, truth == graph.True ? written : choices.Choose(truth, written, Paths.Peek(store, cell)));
        }
    }

    private Value OffsetChosen(Value address, Value count, int stride)
    {
        address = choices.Settle(address);
        if (address.Kind == Kind.Pick || count.Kind == Kind.Pick)
        {
            // Left nested, a table of two indices is a lookup among lookups, which a proof relaxes row by row.
            var nested = address.Kind == Kind.Pick
                ? choices.Map(address, option => Offset(option, count, stride))
                : choices.Map(count, option => Offset(address, option, stride));
            (nested.Target as Pick)?.Flat = nested;
            return nested;
        }

        if (address.Kind != Kind.Address)
        {
            // An empty span has no address, and nothing is read through it.
            return address.IsNull || address.Kind == Kind.Unset ? default : throw address.Unexpected("an address");
        }

        if (!count.IsSymbol)
        {
            return Offset(address, Value.Of(count.Int), stride);
        }

        var (store, bounds) = (address.As<Store>(), choices.Ranges.Of(count));
        var least = (int)Math.Max(bounds.Least, -(address.Cell / stride));
        var most = (int)Math.Min(bounds.Most, (store.Cells.Length - 1 - address.Cell) / stride);
        var options = new Value[Math.Max(1, most - least + 1)];
        for (var option = 0; option < options.Length; option++)
        {
            options[option] = Value.Address(store, address.Cell + ((least + option) * stride));
        }

        var isTruth = options.Length == 2 && choices.Ranges.IsTruth(count.Node);
        return choices.Choose(
            isTruth ? count.Node : choices.SelectorOf(choices.Shift(choices.NodeOf(count), -least), options.Length), options);
    }
}
