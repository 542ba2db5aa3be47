using System.Globalization;

namespace DslOpt.Recording;

internal enum ValueKind : byte
{
    /// <summary>Not assigned. C# never reads it, so it merges with anything.</summary>
    Unset,

    /// <summary>An integer, a bool, a char or an enum that is known.</summary>
    Whole,
    Real,
    Decimal,

    /// <summary>A number or a truth that depends on the variables: a node of the graph.</summary>
    Symbol,

    /// <summary>Null, a <see cref="Thing"/>, or a library's object as it is.</summary>
    Reference,

    /// <summary>A place in a collection that holds no item.</summary>
    Absent,

    /// <summary>The result of code that threw.</summary>
    Thrown,

    /// <summary>Still in the user's object, to be fetched when it is read.</summary>
    Unloaded,

    /// <summary>Unknown. Reading it ends the recording, for the reason that it carries.</summary>
    Poison,
}

/// <summary>What a C# expression gives while a class is recorded: data as it is, or a node where it depends on the variables.</summary>
internal readonly struct Value
{
    private const string PlainData = "plain data";

    private readonly byte type;

    private Value(ValueKind kind, TypeCode type, long bits, object? target)
    {
        Kind = kind;
        this.type = (byte)type;
        Bits = bits;
        Target = target;
    }

    public static Value Null => Of((object?)null);

    public static Value Absent => new(ValueKind.Absent, TypeCode.Empty, 0, null);

    public static Value Thrown => new(ValueKind.Thrown, TypeCode.Empty, 0, null);

    public static Value Unloaded => new(ValueKind.Unloaded, TypeCode.Empty, 0, null);

    public ValueKind Kind { get; }

    /// <summary>A number's type; for an enum, the type that it is based on.</summary>
    public TypeCode Type => (TypeCode)type;

    public long Bits { get; }

    /// <summary>A reference's object, a decimal's value, an enum's type if it is known, or a poison's reason.</summary>
    public object? Target { get; }

    public bool IsNumber => Kind is >= ValueKind.Whole and <= ValueKind.Symbol;

    public bool IsSymbol => Kind == ValueKind.Symbol;

    public bool IsNull => Kind == ValueKind.Reference && Target is null;

    public bool IsTrue => Kind == ValueKind.Whole && Bits != 0;

    public bool IsFalse => Kind == ValueKind.Whole && Bits == 0;

    public bool IsIntegral => Type is >= TypeCode.Boolean and <= TypeCode.UInt64;

    public double Double => Kind switch
    {
        ValueKind.Real => BitConverter.Int64BitsToDouble(Bits),
        ValueKind.Whole => Type == TypeCode.UInt64 ? (ulong)Bits : Bits,
        ValueKind.Decimal => (double)(decimal)Target!,
        _ => throw Unexpected("a number"),
    };

    /// <summary>A length or a count, which must be data.</summary>
    public int Int => Kind == ValueKind.Whole ? (int)Bits : throw Unexpected("a size or a position");

    public static Value Of(bool truth) => new(ValueKind.Whole, TypeCode.Boolean, truth ? 1 : 0, null);

    public static Value Of(int number) => new(ValueKind.Whole, TypeCode.Int32, number, null);

    public static Value Of(double number, TypeCode type = TypeCode.Double) =>
        new(ValueKind.Real, type, BitConverter.DoubleToInt64Bits(type == TypeCode.Single ? (float)number : number), null);

    public static Value Of(decimal number) => new(ValueKind.Decimal, TypeCode.Decimal, 0, number);

    public static Value Of(object? target) => new(ValueKind.Reference, TypeCode.Object, 0, target);

    /// <summary>The low bits that the type has room for, as unchecked C# keeps them.</summary>
    public static Value Whole(long bits, TypeCode type, Type? enumType = null)
    {
        var kept = type switch
        {
            TypeCode.Int32 => (int)bits,
            TypeCode.UInt32 => (uint)bits,
            TypeCode.Int16 => (short)bits,
            TypeCode.UInt16 or TypeCode.Char => (ushort)bits,
            TypeCode.SByte => (sbyte)bits,
            TypeCode.Byte => (byte)bits,
            _ => bits,
        };
        return new(ValueKind.Whole, type, kept, enumType);
    }

    /// <summary>A number of any type from a double that it can hold.</summary>
    public static Value Number(double number, TypeCode type) => type switch
    {
        TypeCode.Double or TypeCode.Single => Of(number, type),
        TypeCode.Decimal => Of((decimal)number),
        _ => Whole((long)number, type),
    };

    public static Value Symbol(int node, TypeCode type) => new(ValueKind.Symbol, type, node, null);

    public static Value Poison(string reason) => new(ValueKind.Poison, TypeCode.Empty, 0, reason);

    public bool IsSame(in Value other) => Kind == other.Kind && Bits == other.Bits && Kind switch
    {
        ValueKind.Decimal => Target!.Equals(other.Target),
        ValueKind.Reference => ReferenceEquals(Target, other.Target) || (Target is string text && text.Equals(other.Target)),
        _ => true,
    };

    public T As<T>()
        where T : class => Target as T ?? throw (IsNull ? new ThrownException() : Unexpected("an object"));

    /// <summary>A number or a library's object, as .NET holds it.</summary>
    public object? Box() => Kind switch
    {
        ValueKind.Whole when Target is Type enumType => Enum.ToObject(enumType, Bits),
        ValueKind.Whole when Type == TypeCode.UInt64 => (ulong)Bits,
        ValueKind.Whole => Convert.ChangeType(Bits, Type, CultureInfo.InvariantCulture),
        ValueKind.Real when Type == TypeCode.Single => (float)Double,
        ValueKind.Real => Double,
        ValueKind.Decimal or ValueKind.Reference when Target is not Thing => Target,
        _ => throw Unexpected(PlainData),
    };

    public UnreadException Unexpected(string wanted) => new(this switch
    {
        { Kind: ValueKind.Poison } => (string)Target!,
        { IsSymbol: true } or { Target: Pick } => $"it needs {wanted} that does not depend on the variables",
        { Target: Delegate } => "it calls a delegate that was made before the evaluation; make it a method",
        { Target: not (null or Thing or System.Type) } => $"it uses a {Target.GetType().Name}, whose code is out of sight",
        { Target: Thing } when wanted == PlainData => "it hands a library a lambda or an object, in a call that is not read",
        _ => $"it needs {wanted} where the recorder has none",
    });
}

/// <summary>The code cannot be recorded. The message says why, as in "it calls File.ReadAllText".</summary>
internal sealed class UnreadException(string reason) : Exception(reason);

/// <summary>The user's code throws on the path that is being followed.</summary>
internal sealed class ThrownException() : Exception("it throws");
