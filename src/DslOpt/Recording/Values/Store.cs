using System.Reflection;

namespace DslOpt.Recording;

/// <summary>The cells of an object, an array, a box, a static or a method's locals. They are written through <see cref="Paths"/>.</summary>
/// <param name="shape">Its type; null for locals and statics.</param>
/// <param name="cells">What it holds on the path that is being followed.</param>
/// <param name="birth">When it was made, by <see cref="Paths.Now"/>.</param>
internal sealed class Store(Shape? shape, Value[] cells, int birth)
{
    /// <summary>The birth of a store that every path may know.</summary>
    public const int Always = 0;

    public Shape? Shape => shape;

    public Value[] Cells { get; private set; } = cells;

    public int Birth { get; set; } = birth;

    public Backing? Backing { get; init; }

    /// <summary>Null unless it is an array.</summary>
    public Extent? Extent { get; init; }

    /// <summary>For a collection, the items that only some designs have. It is the same store on every path.</summary>
    public Store? Side { get; set; }

    /// <summary>For each cell, the segment that last logged it.</summary>
    public int[]? Stamps { get; set; }

    public Value this[int cell] => Backing is null ? Cells[cell] : Backing.Read(this, cell);

    /// <summary>Makes room for so many cells, on every path.</summary>
    public void Reserve(int count)
    {
        if (count > Cells.Length)
        {
            var (cells, stamps) = (Cells, Stamps ?? []);
            Array.Resize(ref cells, Math.Max(count, 2 * cells.Length));
            Array.Resize(ref stamps, cells.Length);
            (Cells, Stamps) = (cells, stamps);
        }
    }
}

/// <summary>The size of an array.</summary>
/// <param name="length">The number of its elements, which may depend on the variables.</param>
/// <param name="places">The most that it can be.</param>
internal sealed class Extent(Value length, int places)
{
    public Value Length { get; set; } = length;

    public int Places { get; set; } = places;

    /// <summary>The length along each dimension, for a rank of 2 or more.</summary>
    public int[]? Lengths { get; init; }

    /// <summary>For a table's entries, the places that were given each hash code.</summary>
    public Dictionary<long, List<int>> Buckets => field ??= [];
}

/// <summary>Where the cells of a store come from when they are first read.</summary>
internal abstract class Backing
{
    public abstract Value Read(Store store, int cell);

    /// <returns>False if the write changes nothing.</returns>
    public abstract bool BeforeWrite(Store store, int cell, in Value value);

    /// <summary>What a cell holds where one path wrote it and another did not.</summary>
    public virtual Value WhereUnwritten(Store store, int cell) => Read(store, cell);
}

/// <summary>A delegate.</summary>
internal sealed class Closure(Shape shape, MethodBase method, Value receiver)
{
    public Shape Shape => shape;

    public MethodBase Method => method;

    public Value Receiver => receiver;

    /// <summary>What the interpreter knows of the method, once it has looked that up.</summary>
    public object? Link { get; set; }

    /// <summary>The one that runs before it, if several were combined.</summary>
    public Closure? Earlier { get; init; }
}

/// <summary>An item of a sequence, and the truth that a design has it.</summary>
internal readonly record struct Item(int Presence, Value Value);
