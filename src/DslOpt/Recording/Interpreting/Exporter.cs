using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;

namespace DslOpt.Recording;

/// <summary>Turns data back into real objects for a <see cref="NativeCall"/>. None of them can run the user's code or be changed.</summary>
[UnconditionalSuppressMessage("Trimming", "IL2072", Justification = Trimming.OnlyWhatRuns)]
internal readonly struct Exporter(Interpreter run)
{
    /// <param name="value">What the code passes.</param>
    /// <param name="type">Its declared type.</param>
    /// <param name="wanted">The same type or, for a span, an array or a string.</param>
    /// <param name="exported">The object.</param>
    public bool TryExport(Value value, Type type, Type wanted, out object? exported)
    {
        if (type.IsByRef)
        {
            var shape = Shape.Of(type.GetElementType()!);
            return TryExport(run.Memory.Load(value, shape), shape, out exported);
        }

        if (!type.IsByRefLike)
        {
            return TryExport(value, Shape.Of(type), out exported);
        }

        var span = Shape.Of(type);
        var (start, length) = (Memory.PartOf(value, span.CellOf("_reference")), Memory.PartOf(value, span.CellOf("_length")));
        var isExported = TryExportItems(start, length, Shape.Of(type.GenericTypeArguments[0]).AsArray, out exported);
        exported = isExported && wanted == typeof(string) ? new string((char[])exported!) : exported;
        return isExported;
    }

    public bool TryExport(Value value, Shape shape, out object? exported)
    {
        exported = null;
        value = run.Choices.Settle(value);
        switch (value)
        {
            case { IsNumber: true, IsSymbol: false }:
                exported = NumberOf(value, shape);
                return exported is not null;
            case { Kind: Kind.Struct }:
                return IsPlainStruct(shape) && TryExportStruct(value.Parts, shape, out exported);
            case { Kind: Kind.Reference, Target: null or string or MemberInfo }:
                exported = value.Target;
                return true;
            case { Kind: Kind.Reference, Target: Store { Shape: { IsValueType: true } own } box }:
                return TryExport(Memory.Load(box, 0, own), own, out exported);
            case { Kind: Kind.Reference, Target: Store { Shape.Type.IsSZArray: true } array }:
                return TryExportItems(Value.Address(array, 0), array.Extent!.Length, array.Shape, out exported);
            case { Kind: Kind.Reference, Target: Store { Backing: Origin origin } store } when NativeCall.IsConstant(store.Shape!.Type):
                exported = origin.Target;
                return true;
            default:
                return false;
        }
    }

    private static bool IsPlainStruct(Shape shape) => shape.IsFramework && shape.Underlying is null && !shape.Type.IsByRefLike
        && Array.TrueForAll(shape.Leaves, leaf => !leaf.IsHidden && Array.TrueForAll(leaf.Path, IsPlainField));

    private static bool IsPlainField(FieldInfo field) =>
        Shape.Of(field.FieldType) is { Underlying: null } shape && (shape.IsFramework || shape.Type.IsEnum);

    private static object? NumberOf(in Value number, Shape shape)
    {
        object? plain = shape.Code switch
        {
            _ when number.Kind != shape.Kind || shape.Type == typeof(nint) || shape.Type == typeof(nuint) => null,
            TypeCode.Boolean => number.Bits != 0,
            TypeCode.Char => (char)number.Bits,
            TypeCode.SByte => (sbyte)number.Bits,
            TypeCode.Byte => (byte)number.Bits,
            TypeCode.Int16 => (short)number.Bits,
            TypeCode.UInt16 => (ushort)number.Bits,
            TypeCode.Int32 => (int)number.Bits,
            TypeCode.UInt32 => (uint)number.Bits,
            TypeCode.Int64 => number.Bits,
            TypeCode.UInt64 => (ulong)number.Bits,
            TypeCode.Single => (float)number.Double,
            TypeCode.Double => number.Double,
            _ => number.Target,
        };
        return shape.Type.IsEnum && plain is not null ? Enum.ToObject(shape.Type, plain) : plain;
    }

    /// <summary>A field of a boxed struct is set in place, and a struct within it by way of a copy.</summary>
    private static void Set(object owner, ReadOnlySpan<FieldInfo> path, object? value)
    {
        if (path.Length > 1)
        {
            var inner = path[0].GetValue(owner)!;
            Set(inner, path[1..], value);
            value = inner;
        }

        path[0].SetValue(owner, value);
    }

    private bool TryExportStruct(Value[] parts, Shape shape, out object? exported)
    {
        exported = null;
        var values = new object?[parts.Length];
        for (var part = 0; part < parts.Length; part++)
        {
            if (!TryExport(parts[part], shape.Leaves[part].Shape, out values[part]))
            {
                return false;
            }
        }

        exported = RuntimeHelpers.GetUninitializedObject(shape.Type);
        for (var part = 0; part < parts.Length; part++)
        {
            Set(exported, shape.Leaves[part].Path, values[part]);
        }

        return true;
    }

    private bool TryExportItems(Value start, Value length, Shape shape, out object? exported)
    {
        exported = null;
        if (run.Choices.Settle(length) is not { IsKnownWhole: true, Int: var count })
        {
            return false;
        }

        var (array, item) = (Array.CreateInstanceFromArrayType(shape.Type, count), shape.Element!);
        for (var place = 0; place < count; place++)
        {
            if (!TryExport(run.Memory.Load(run.Memory.Offset(start, Value.Of(place), item.Width), item), item, out var value))
            {
                return false;
            }

            array.SetValue(value, place);
        }

        exported = array;
        return true;
    }
}
