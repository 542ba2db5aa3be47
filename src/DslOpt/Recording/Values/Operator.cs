namespace DslOpt.Recording;

internal enum Operator : byte
{
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    ShiftLeft,
    ShiftRight,
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
}

/// <summary>The suffixes of IL's arithmetic.</summary>
[Flags]
internal enum Modes : byte
{
    None = 0,

    /// <summary>Integers have no sign. A comparison of reals holds if either is NaN.</summary>
    Unsigned = 1,

    /// <summary>An overflow throws.</summary>
    Checked = 2,
}
