using System.Reflection;
using System.Runtime.CompilerServices;

namespace DslOpt.Recording;

/// <summary>
/// The raw memory that the compiler itself uses: a stackalloc, and constant data in the assembly. Until a span takes it over, a
/// stackalloc has a cell for each byte, and each item lies in the cell of its first.
/// </summary>
internal static class RawBlocks
{
    /// <summary>More than any thread's stack holds.</summary>
    private const int MostBytes = 1 << 23;

    public static bool IsRaw(in Value address) => address.Target is Store { Shape.Type.IsPointer: true };

    public static Value Allocate(Interpreter run, Value size)
    {
        var bytes = run.Choices.Ranges.Of(run.Choices.Settle(size)).Most;
        return bytes <= MostBytes
            ? Value.Address(new Store(Shape.Of(typeof(byte*)), new Value[(int)bytes], run.Paths.Now), 0)
            : throw size.Unexpected("the length of a stackalloc");
    }

    /// <summary>Fills a stackalloc from constant data, or with one byte.</summary>
    public static void Fill(Interpreter run, Value target, Value source, int bytes, bool isCopy)
    {
        if (!IsRaw(target))
        {
            throw new UnreadException(Refusal.RawMemory);
        }

        if (!isCopy)
        {
            // Cells that are left unset read as 0, whatever their type turns out to be.
            run.Memory.Fill(target, Value.Of(source.Int == 0 ? 0 : bytes), Shape.Of(typeof(byte)), _ => Value.Poison(Refusal.RawMemory));
            return;
        }

        var data = source.Target is FieldInfo field ? Constants(run, field, Shape.Of(typeof(byte)), bytes) : source.As<Store>();
        var size = data.Shape!.Element!.Size;
        for (var place = 0; place < bytes / size; place++)
        {
            run.Paths.Write(target.As<Store>(), target.Cell + (place * size), data[source.Cell + place]);
        }
    }

    /// <summary>The array behind a span that is made from a pointer.</summary>
    public static Store Items(Interpreter run, Value pointer, Value length, Shape item)
    {
        if (pointer.Target is FieldInfo field)
        {
            return Constants(run, field, item, length.Int);
        }

        var block = IsRaw(pointer) ? pointer.As<Store>() : throw new UnreadException(Refusal.RawMemory);
        var array = run.Memory.NewArray(item.AsArray, length);
        for (var cell = pointer.Cell; cell < block.Cells.Length; cell++)
        {
            var (place, offset) = Math.DivRem(cell - pointer.Cell, item.Size);
            if (block[cell] is { Kind: not Kind.Unset } value)
            {
                var isItem = offset == 0 && value.Kind == item.Kind;
                run.Memory.Save(array, place * item.Width, isItem ? value : throw new UnreadException(Refusal.RawMemory), item);
            }

            // From here on the span has the only true copy.
            run.Paths.Write(block, cell, Value.Poison(Refusal.RawMemory));
        }

        return array;
    }

    public static Store Constants(Interpreter run, FieldInfo field, Shape item, int count)
    {
        var data = Array.CreateInstanceFromArrayType(item.AsArray.Type, count);
        RuntimeHelpers.InitializeArray(data, field.FieldHandle);
        return run.Memory.NewArray(item.AsArray, [.. data.Cast<object>().Select(number => Importer.NumberOf(number, item))]);
    }
}
