using System.Reflection;
using System.Runtime.CompilerServices;

namespace DslOpt.Recording;

// Fields, elements, boxes and casts.
internal sealed partial class Interpreter
{
    private readonly HashSet<Field> primed = [];

    public Value Box(in Value value, Shape shape)
    {
        if (shape.Underlying is not { } underlying)
        {
            return shape.IsValueType && value.Kind != Kind.Poison ? Value.Reference(Memory.Hold(shape, value)) : value;
        }

        var held = Memory.Hold(shape, value);
        var boxed = Box(Memory.Load(held, shape.CellOf("value"), underlying), underlying);
        return Choices.Choose(Arithmetic.TruthOf(held[shape.CellOf("hasValue")]), boxed, Value.Null);
    }

    /// <summary>The truth that a reference is to an object of a type.</summary>
    public int IsInstance(in Value reference, Shape shape) =>
        Arithmetic.TruthOf(Choices.Map(reference, option => Value.Of(!option.IsNull && Fits(option, shape))));

    private static bool Fits(in Value reference, Shape shape) =>
        Memory.ShapeOf(reference) is var own && (own == shape || (shape.Underlying ?? shape).Type.IsAssignableFrom(own.Type));

    private static Value As(in Value option, Shape shape) => !option.IsNull && Fits(option, shape) ? option : Value.Null;

    private Value AsChosen(in Value reference, Shape shape) => Choices.Map(reference, option => As(option, shape));

    private Value Cast(in Value reference, Shape shape) =>
        reference.Kind == Kind.Reference && (reference.IsNull || Fits(reference, shape)) ? reference : CastChosen(reference, shape);

    private Value CastChosen(in Value reference, Shape shape) =>
        Require(reference, option => option.IsNull || Fits(option, shape), typeof(InvalidCastException));

    /// <summary>A reference that the code goes on with, having thrown where it fails a test.</summary>
    private Value Require(in Value reference, Predicate<Value> test, Type exception)
    {
        ThrowIf(Arithmetic.TruthOf(Choices.Map(reference, option => Value.Of(!test(option)))), exception);
        return Choices.Map(reference, option => test(option) ? option : default);
    }

    /// <summary>An enum and the type that it is based on unbox as each other.</summary>
    private Value AddressInBox(in Value reference, Shape shape)
    {
        bool Holds(Value box) =>
            Memory.ShapeOf(box) is var own && (own == shape || (own.Code == shape.Code && own.Code != TypeCode.Object));

        return Memory.StartOf(Require(Memory.NotNull(reference), Holds, typeof(InvalidCastException)));
    }

    private Value Unbox(in Value reference, Shape shape)
    {
        return shape.Underlying is { } underlying ? UnboxNullable(reference, shape, underlying)
            : shape.IsValueType ? Memory.Load(AddressInBox(reference, shape), shape)
            : Cast(reference, shape);
    }

    private Value UnboxNullable(in Value reference, Shape shape, Shape underlying)
    {
        return Choices.Map(Cast(reference, shape), option =>
        {
            var nullable = Memory.New(shape);
            if (!option.IsNull)
            {
                Paths.Write(nullable, shape.CellOf("hasValue"), Value.Of(true));
                Memory.Save(nullable, shape.CellOf("value"), Memory.Load(option.As<Store>(), 0, underlying), underlying);
            }

            return Memory.Load(nullable, 0, shape);
        });
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void UseField(Step step, Field field)
    {
        usesOfStaticState += field.IsStaticState ? 1 : 0;
        if (step is Step.StoreField or Step.StoreStatic)
        {
            var value = Pop();
            StoreField(step == Step.StoreField ? Pop() : default, field, value);
            return;
        }

        var owner = step is Step.LoadField or Step.AddressOfField ? Pop() : default;
        if (step is Step.LoadField or Step.LoadStatic)
        {
            Push(field.IsCache ? Value.Null : field.IsStatic ? LoadStatic(field) : LoadField(owner, field));
            return;
        }

        // A write through the address would not reach the other fields of a union.
        Push(field.Overlapped.Length > 0 ? throw new UnreadException(Refusal.RawMemory)
            : field.Info.Attributes.HasFlag(FieldAttributes.HasFieldRVA) ? Value.Reference(field.Info)
            : AddressOf(owner, field));
    }

    private Value LoadField(in Value owner, Field field)
    {
        if (!field.Owner.IsValueType || owner.Kind is Kind.Address or Kind.Pick)
        {
            return Memory.Load(AddressOf(owner, field), field.Shape);
        }

        return owner.Kind != Kind.Struct ? owner
            : field.Shape.Kind == Kind.Struct ? Value.Struct(owner.Parts[field.Cell..(field.Cell + field.Shape.Width)])
            : owner.Parts[field.Cell];
    }

    private void StoreField(in Value owner, Field field, in Value value)
    {
        if (field.IsCache)
        {
            return;
        }

        var address = AddressOf(owner, field);
        Memory.Save(address, value, field.Shape);
        foreach (var cell in field.Overlapped)
        {
            Memory.Save(Memory.Offset(address, Value.Of(cell - field.Cell)), Value.Poison(Refusal.RawMemory));
        }
    }

    public Value AddressOf(in Value owner, Field field)
    {
        if (field.IsStatic)
        {
            return Value.Address(Importer.StoreOf(field), 0);
        }

        if (field.Owner.IsValueType)
        {
            return Memory.Offset(Memory.NotNull(owner), Value.Of(field.Cell));
        }

        return owner.Kind == Kind.Reference && owner.Target is Store store ? AddressIn(store, field) : AddressInChosen(owner, field);
    }

    private Value AddressInChosen(in Value owner, Field field) =>
        Choices.Map(Memory.NotNull(owner), option => AddressIn(option.As<Store>(), field));

    private Value AddressIn(Store store, Field field)
    {
        // The framework looks at arrays and boxes through classes that they are not.
        if (store.Shape?.Inherits(field.Owner) != true)
        {
            throw new UnreadException(Refusal.RawMemory);
        }

        if (field.IsCollectionState && store.Side is not null)
        {
            Gaps.Close(
                store.Shape!.IsList ? store : throw new UnreadException(Refusal.Unsupported("uses the inner layout of a hash table")));
        }

        return Value.Address(store, field.Cell);
    }

    /// <summary>A static property that finds its field empty sets something up on first use, as it would in the first evaluation.</summary>
    private Value LoadStatic(Field field)
    {
        var value = Memory.Load(Importer.StoreOf(field), 0, field.Shape);
        return value.IsNull && Active!.Routine is { Method: MethodInfo { IsStatic: true, IsSpecialName: true } getter, Arguments: [] }
            && primed.Add(field)
            ? LoadPrimed(field, getter)
            : value;
    }

    private Value LoadPrimed(Field field, MethodInfo getter)
    {
        NativeCall.Invoke(this, () => getter.Invoke(null, null));
        Importer.Forget(field);
        return LoadStatic(field);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void UseMemory(Instruction instruction, Routine routine)
    {
        var shape = instruction.Step == Step.Length ? null : ShapeIfAny(instruction, routine);
        var last = Pop();
        switch (instruction.Step)
        {
            case Step.Load:
                Push(Typed(Memory.Load(last, shape), shape?.Code ?? instruction.Type));
                break;
            case Step.Store:
                Memory.Save(Pop(), last, shape);
                break;
            case Step.Clear:
                Memory.Save(last, shape!.Default, shape);
                break;
            case Step.NewArray:
                Push(Value.Reference(Memory.NewArray(shape!.AsArray, last)));
                break;
            case Step.Length:
                Push(Memory.LengthOf(last));
                break;
            case Step.LoadElement:
                Push(Typed(Memory.Load(Memory.AddressOfElement(Pop(), last, shape), shape), shape?.Code ?? instruction.Type));
                break;
            case Step.StoreElement:
                var index = Pop();
                StoreElement(Pop(), index, last, shape);
                break;
            default:
                Push(AddressOfElement(Pop(), last, shape!, instruction.IsReadOnly));
                break;
        }
    }

    /// <summary>A value as an instruction's type sees it, which for a byte[] that is an sbyte[] differs from how it was stored.</summary>
    private Value Typed(in Value value, TypeCode type) => type switch
    {
        _ when !value.IsNumber || type == TypeCode.Object => value,
        _ when value.Kind != Shape.KindOf(type) => throw new UnreadException(Refusal.RawMemory),
        >= TypeCode.SByte and <= TypeCode.UInt16 => Arithmetic.Convert(value, type),
        _ => value,
    };

    private void StoreElement(in Value array, in Value index, in Value value, Shape? shape)
    {
        var address = Memory.AddressOfElement(array, index, shape);
        var fits = value.Kind == Kind.Reference && (value.IsNull || (array.Target is Store { Shape.Element: { } own } && Fits(value, own)));
        if (value.Kind is Kind.Reference or Kind.Pick && !fits)
        {
            RequireRoom(array, value);
        }

        Memory.Save(address, value, shape);
    }

    /// <summary>An array may be of a narrower type than its reference says.</summary>
    public void RequireRoom(Value array, Value value)
    {
        Value Misfits(Value own) => Memory.ShapeOf(own).Element is { IsValueType: false, Type.IsSealed: false } element
            ? Choices.Map(value, option => Value.Of(option.Kind == Kind.Reference && !option.IsNull && !Fits(option, element)))
            : Value.Of(false);

        ThrowIf(Arithmetic.TruthOf(Choices.Map(Memory.NotNull(array), Misfits)), typeof(ArrayTypeMismatchException));
    }

    private Value AddressOfElement(in Value array, in Value index, Shape element, bool isReadOnly)
    {
        var address = Memory.AddressOfElement(array, index, element);
        if (!element.IsValueType && !isReadOnly)
        {
            RequireExactElement(array, element);
        }

        return address;
    }

    private void RequireExactElement(Value array, Shape element) =>
        Require(Memory.NotNull(array), own => Memory.ShapeOf(own).Element == element, typeof(ArrayTypeMismatchException));
}
