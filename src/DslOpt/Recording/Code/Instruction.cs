namespace DslOpt.Recording;

/// <summary>IL's instructions, with the short and the typed forms of each taken together.</summary>
internal enum Step : byte
{
    Nothing,
    Constant,
    Duplicate,
    Pop,

    /// <summary>An argument or a local, like the next two.</summary>
    LoadLocal,
    StoreLocal,
    AddressOfLocal,
    Binary,
    Compare,
    Negate,
    Complement,
    Convert,
    Jump,
    JumpIfTrue,
    JumpIfFalse,
    Switch,
    Leave,
    Return,

    /// <summary>The end of a finally, a fault or a filter.</summary>
    EndHandler,
    Throw,
    Rethrow,
    Call,
    CallVirtual,
    New,
    LoadMethod,
    LoadVirtualMethod,
    LoadField,
    StoreField,
    AddressOfField,
    LoadStatic,
    StoreStatic,
    AddressOfStatic,
    Load,
    Store,
    Clear,
    NewArray,
    Length,
    LoadElement,
    StoreElement,
    AddressOfElement,
    Box,
    AddressInBox,
    Unbox,
    Cast,
    As,
    Text,
    Token,
    SizeOf,
    Allocate,
    CopyBytes,
    ClearBytes,
    Unsupported,
}

/// <summary>One instruction, with what is known of its place in the flow of its method.</summary>
internal sealed class Instruction(Step step, int offset)
{
    public Step Step { get; } = step;

    /// <summary>Its place in the method's bytes.</summary>
    public int Offset => offset;

    /// <summary>A local's cell, the instruction that a jump leads to, or a token of the metadata.</summary>
    public int Number { get; set; }

    public int[] Targets { get; init; } = [];

    public Value Constant { get; init; }

    public Operator Operator { get; init; }

    public Modes Modes { get; init; }

    /// <summary>The type that it converts to, loads or stores, if its name gives one.</summary>
    public TypeCode Type { get; init; }

    /// <summary>The token of the type that a call is constrained to, or 0.</summary>
    public int Constraint { get; init; }

    /// <summary>The address of an element is taken only to read it.</summary>
    public bool IsReadOnly { get; init; }

    /// <summary>The shape of a local, or what its token stands for once it has run.</summary>
    public object? Link { get; set; }

    /// <summary>If jumps lead back to it, the last of them; else -1.</summary>
    public int LastJumpBack { get; set; } = -1;

    /// <summary>The last instruction of the innermost loop around it, or -1.</summary>
    public int LoopEnd { get; set; } = -1;

    /// <summary>It is a test that can end that loop.</summary>
    public bool EndsLoop { get; set; }

    /// <summary>Every way on from here throws.</summary>
    public bool IsDoomed { get; set; }

    /// <summary>From here the method only returns a local.</summary>
    public bool OnlyReturns { get; set; }

    /// <summary>A catch clause of its method covers it.</summary>
    public bool IsInTry { get; set; }
}
