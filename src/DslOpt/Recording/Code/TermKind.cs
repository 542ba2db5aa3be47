namespace DslOpt.Recording;

/// <summary>
/// The small language into which the generator lowers C#; it shares this file. A term is written <c>(Kind words… terms…)</c>. Assemblies
/// that were built earlier hold these names, so a kind keeps its name and its meaning.
/// </summary>
internal enum TermKind
{
    /// <summary>Words: a <see cref="TypeCode"/> and the number.</summary>
    Number,

    /// <summary>Word: the text after an apostrophe, with %XXXX for any character but a letter or a digit.</summary>
    Text,
    Null,

    /// <summary>What a variable holds before it is assigned.</summary>
    Unset,

    /// <summary>Word: a slot of the frame.</summary>
    Local,

    /// <summary>The cell that a reference leads to.</summary>
    Indirect,

    /// <summary>Words: the cell and the field's name. Term: the object or tuple.</summary>
    Field,

    /// <summary>Words: the type's name and the field's.</summary>
    Static,

    /// <summary>Terms: an array or a span, and an index for each dimension.</summary>
    Element,

    /// <summary>Terms: one of the five places above, and a value, which is also the result.</summary>
    Assign,

    /// <summary>A reference to a place.</summary>
    Address,

    /// <summary>A reference to a new cell with this value, for a local that a lambda captures.</summary>
    Box,

    /// <summary>Word: a slot, which starts a new life with this value.</summary>
    Declare,

    /// <summary>Runs the terms in order, and gives the last.</summary>
    Let,

    /// <summary>Words: an operator for each term after the first, applied from the left; a final ! asks for a check of overflow.</summary>
    Chain,
    Negate,
    Not,

    /// <summary>Words: a <see cref="TypeCode"/>, and ! for a check of overflow.</summary>
    Convert,

    /// <summary>Terms: a truth and the two sides.</summary>
    Either,
    IsNull,

    /// <summary>A value that is known not to be null here.</summary>
    Present,

    /// <summary>Word: a shape.</summary>
    IsType,

    /// <summary>Equality as records have it.</summary>
    AreEqual,

    /// <summary>Word: a routine. Terms: the receiver, then the arguments.</summary>
    Call,

    /// <summary>The same with a word that the receiver's shape turns into a routine.</summary>
    Dispatch,

    /// <summary>Word: a shape, of which an object with default fields is made.</summary>
    New,

    /// <summary>A copy of a struct or a record.</summary>
    Clone,

    /// <summary>Word: a routine. It sees the frame as it is now.</summary>
    Lambda,
    Invoke,

    /// <summary>Terms: the default element, then the lengths.</summary>
    Array,

    /// <summary>Words: Array, List, Stack, Set or Dictionary, then any lengths of rank 2 or more. Terms: the items.</summary>
    Collection,

    /// <summary>The items of a sequence, within a collection.</summary>
    Spread,

    /// <summary>Word: Tuple, Complex or Vector.</summary>
    Bundle,

    /// <summary>Words: a family, a name, the result's <see cref="TypeCode"/>, a thunk or -1, an effect, and the owner's name.</summary>
    Library,

    /// <summary>Words: the reason as a text, and "escapes" if the code is given objects that it may change. Its terms never run.</summary>
    Unread,
    Throw,
    Block,
    If,

    /// <summary>Terms: the test, the step and the body. The word "do" skips the first test.</summary>
    Loop,

    /// <summary>Word: the slot of the item. Terms: the sequence and the body.</summary>
    ForEach,

    /// <summary>What <see cref="Break"/> leaves, besides a loop.</summary>
    Switch,
    Break,
    Continue,
    Return,
    Yield,

    /// <summary>Terms: the body, what runs finally, and any handlers. The word "catches" says that the body must not throw.</summary>
    Try,

    /// <summary>Words: the frame's size, "iterator" or "plain", and the slot of each argument. Term: the body.</summary>
    Routine,

    /// <summary>
    /// Words: the type's name, "struct" or "class", and "parts", "own" or "identity" for its equality. Terms: the three below.
    /// </summary>
    Shape,

    /// <summary>Words: the declaring type's name and the field's. Term: its default.</summary>
    Cell,

    /// <summary>Words: the shapes that an object of this one also is.</summary>
    Supertypes,

    /// <summary>Words: pairs of a word of <see cref="Dispatch"/> and a routine.</summary>
    Overrides,
}

/// <summary>The slots that every frame starts with.</summary>
internal static class FrameSlots
{
    public const int This = 0, Result = 1, Returned = 2, Broken = 3, Continued = 4, FirstLocal = 5;
}
