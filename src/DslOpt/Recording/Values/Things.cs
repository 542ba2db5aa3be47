namespace DslOpt.Recording;

/// <summary>An object that the recorder models itself, so that it can hold symbols.</summary>
internal abstract class Thing;

/// <summary>Cells that code may write: an object's fields, an array's elements, or a call's locals.</summary>
/// <param name="slots">The cells.</param>
/// <param name="epoch">The <see cref="Heap.Epoch"/> in which it is made, or 0 if it is older than the evaluation.</param>
internal class Store(Value[] slots, int epoch) : Thing
{
    public Value[] Slots { get; set; } = slots;

    public int Epoch { get; } = epoch;

    /// <summary>Set if it stands for one of the user's objects, which outlasts the evaluation.</summary>
    public Origin? Origin { get; init; }

    /// <summary>Set once another object may share its cells out of sight: the reason why it must not be written.</summary>
    public string? Frozen { get; set; }

    /// <summary>A struct, which is copied wherever it is stored.</summary>
    public virtual bool IsValue => false;

    /// <summary>It equals another of its kind with equal cells.</summary>
    public virtual bool ComparesParts => IsValue;

    /// <summary>Whether the other is of its kind.</summary>
    public virtual bool IsLike(Store other) => false;

    /// <summary>Another of its kind with these cells.</summary>
    public virtual Store With(Value[] slots, int epoch) => new(slots, epoch);
}

/// <summary>Where the cells of a lasting object come from, and which of them the evaluation has read and written.</summary>
/// <param name="load">Fetches a cell from the user's object.</param>
/// <param name="nameOf">What to call a cell in a message.</param>
internal sealed class Origin(Func<int, Value> load, Func<int, string> nameOf)
{
    private const byte Loaded = 1, Written = 2, Pinned = 4;

    private byte[] marks = [];

    /// <summary>Whether code that was not recorded may write a cell.</summary>
    public Predicate<int>? IsSuspect { get; set; }

    public Value Load(int cell)
    {
        Mark(cell, Loaded);
        return load(cell);
    }

    public void NoteWrite(int cell) => Mark(cell, Written);

    /// <summary>Marks the cells used so far as the way to a variable, which no other code is taken to change.</summary>
    public void Pin()
    {
        foreach (ref var mark in marks.AsSpan())
        {
            mark |= mark == 0 ? mark : Pinned;
        }
    }

    public bool IsPinned(int cell) => cell < marks.Length && (marks[cell] & Pinned) != 0;

    public void RequireTrusted(int cell)
    {
        if (IsSuspect?.Invoke(cell) == true)
        {
            throw new UnreadException($"it reads {nameOf(cell)}, which the class's other code may write");
        }
    }

    public string CarriesOver(int cell) => $"it keeps {nameOf(cell)} from one evaluation to the next";

    private void Mark(int cell, byte mark)
    {
        if (cell >= marks.Length)
        {
            Array.Resize(ref marks, Math.Max(cell + 1, 2 * marks.Length));
        }

        marks[cell] |= mark;
        if ((marks[cell] & ~Pinned) == (Loaded | Written))
        {
            throw new UnreadException(CarriesOver(cell));
        }
    }
}

internal enum BundleKind
{
    /// <summary>A tuple, a key with its value, or an anonymous object.</summary>
    Tuple,
    Complex,

    /// <summary>System.Numerics' Vector2, Vector3 or Vector4.</summary>
    Vector,
}

/// <summary>A few values that travel together.</summary>
internal sealed class Bundle(Value[] slots, int epoch, BundleKind kind = BundleKind.Tuple) : Store(slots, epoch)
{
    public BundleKind Kind => kind;

    public override bool IsValue => true;

    public override bool IsLike(Store other) => other is Bundle bundle && bundle.Kind == kind && other.Slots.Length == Slots.Length;

    public override Store With(Value[] slots, int epoch) => new Bundle(slots, epoch, kind);
}

/// <summary>One of several values, chosen by the variables. With two options the selector is a truth; otherwise it counts from 0.</summary>
internal sealed class Pick(int selector, Value[] options) : Thing
{
    public int Selector => selector;

    public Value[] Options => options;
}

/// <summary>An item that a collection holds only where a truth does.</summary>
internal sealed class Maybe(int presence, Value item) : Thing
{
    public int Presence => presence;

    public Value Item => item;
}

/// <summary>A cell by reference, as a <c>ref</c> argument or a captured local is.</summary>
internal sealed class Place(Store store, int cell) : Thing
{
    public Store Store => store;

    public int Cell => cell;
}

/// <summary>A lambda, a local function or a method group.</summary>
internal sealed class Closure(int parameters, Func<Value[], Value> invoke) : Thing
{
    public int Parameters => parameters;

    public Value Invoke(params Value[] arguments) => invoke(arguments);
}

/// <summary>
/// A query or an iterator. It runs anew for each use, as in C#, and hands each item to a sink, which returns false once it surely
/// wants no more. An item that passes a test on the variables is handed over inside the branch of that test.
/// </summary>
internal class Sequence(Action<Func<Value, bool>> run) : Thing
{
    public void Run(Func<Value, bool> sink) => run(sink);
}
