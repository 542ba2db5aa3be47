namespace DslOpt.Recording;

/// <summary>The types of IL's evaluation stack, and what a cell may hold in place of a value.</summary>
internal enum Kind : byte
{
    /// <summary>Not assigned. C# never reads it, so it merges with anything.</summary>
    Unset,

    /// <summary>Any integer of up to 32 bits, a bool, a char or such an enum, read as signed.</summary>
    Int,

    /// <summary>The same for 64 bits and for native integers.</summary>
    Long,
    Single,
    Double,
    Decimal,

    /// <summary>Null, a <see cref="Store"/>, a <see cref="Closure"/>, or a string or a piece of metadata as it is.</summary>
    Reference,

    /// <summary>A cell of a <see cref="Store"/>.</summary>
    Address,

    /// <summary>The cells of a struct, which never change.</summary>
    Struct,

    /// <summary>One of several values, as the variables decide, that no node can hold.</summary>
    Pick,

    /// <summary>Still to be fetched from the store's <see cref="Backing"/>.</summary>
    Unloaded,

    /// <summary>Unknown. It may be copied, but using it ends the reading, for the reason that it carries.</summary>
    Poison,

    /// <summary>The result of a call that returned on no path.</summary>
    Ended,
}

/// <summary>What the code computes while it is read: data as it is, or a node of the graph where it depends on the variables.</summary>
internal readonly struct Value(Kind kind, long bits, object? target, bool isSymbol = false)
{
    public readonly Kind Kind = kind;

    /// <summary>A number that depends on the variables.</summary>
    public readonly bool IsSymbol = isSymbol;

    /// <summary>An integer, the bits of a real as a double, a symbol's node, or an address's cell.</summary>
    public readonly long Bits = bits;

    public readonly object? Target = target;

    public static Value Null => new(Kind.Reference, 0, null);

    /// <summary>What a method without a result gives.</summary>
    public static Value Void => default;

    public static Value Unloaded => new(Kind.Unloaded, 0, null);

    public static Value Ended => new(Kind.Ended, 0, null);

    public bool IsNumber => Kind is >= Kind.Int and <= Kind.Decimal;

    public bool IsWhole => Kind is Kind.Int or Kind.Long;

    public bool IsKnownWhole => IsWhole && !IsSymbol;

    public bool IsNull => Kind == Kind.Reference && Target is null;

    public int Node => (int)Bits;

    public int Cell => (int)Bits;

    public Value[] Parts => Kind == Kind.Struct ? (Value[])Target! : throw Unexpected("a struct");

    public double Double => Kind switch
    {
        Kind.Double or Kind.Single when !IsSymbol => BitConverter.Int64BitsToDouble(Bits),
        Kind.Int or Kind.Long when !IsSymbol => Bits,
        Kind.Decimal when !IsSymbol => (double)(decimal)Target!,
        _ => throw Unexpected("a number"),
    };

    /// <summary>A length or a count, which must be data.</summary>
    public int Int => IsKnownWhole ? (int)Bits : throw Unexpected("a size or a position");

    public static Value Of(bool truth) => new(Kind.Int, truth ? 1 : 0, null);

    public static Value Of(int number) => new(Kind.Int, number, null);

    public static Value Of(long number) => new(Kind.Long, number, null);

    public static Value Of(float number) => new(Kind.Single, BitConverter.DoubleToInt64Bits(number), null);

    public static Value Of(double number) => new(Kind.Double, BitConverter.DoubleToInt64Bits(number), null);

    public static Value Of(decimal number) => new(Kind.Decimal, 0, number);

    public static Value Of(Pick pick) => new(Kind.Pick, 0, pick);

    public static Value Reference(object? target) => new(Kind.Reference, 0, target);

    public static Value Address(Store store, int cell) => new(Kind.Address, cell, store);

    public static Value Struct(params Value[] parts) => new(Kind.Struct, 0, parts);

    public static Value Symbol(int node, Kind kind) => new(kind, node, null, isSymbol: true);

    public static Value Poison(Refusal reason) => new(Kind.Poison, 0, reason);

    /// <summary>The low bits that the kind has room for.</summary>
    public static Value Whole(long bits, Kind kind) => kind == Kind.Int ? Of((int)bits) : Of(bits);

    /// <summary>A number of any kind from a double that it can hold.</summary>
    public static Value Number(double number, Kind kind) => kind switch
    {
        Kind.Double => Of(number),
        Kind.Single => Of((float)number),
        Kind.Decimal => Of((decimal)number),
        _ => Whole((long)number, kind),
    };

    public bool IsSame(in Value other) => Kind == other.Kind && Bits == other.Bits && IsSymbol == other.IsSymbol
        && (ReferenceEquals(Target, other.Target) || (Target is decimal && Target.Equals(other.Target)));

    public T As<T>()
        where T : class => Target as T ?? throw Unexpected("an object");

    public UnreadException Unexpected(string wanted) => new(this switch
    {
        { Kind: Kind.Poison } => (Refusal)Target!,
        { IsSymbol: true } or { Kind: Kind.Pick } => Refusal.NeedsData(wanted),
        _ => Refusal.RawMemory,
    });
}
