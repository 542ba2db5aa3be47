using System.Runtime.CompilerServices;
using DslOpt.CompilerServices;

namespace DslOpt.Graphs;

/// <summary>What a node computes from the nodes A, B and C. Every value is a double, and a truth is 1 or 0.</summary>
internal enum Op : byte
{
    /// <summary>A is a place in <see cref="Graph.Constants"/>.</summary>
    Constant,

    /// <summary>A is a slot of the design, and also the node's own number.</summary>
    Input,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,
    Square,

    /// <summary><see cref="Node.Function"/> of A, or of A and B.</summary>
    Call,

    /// <summary>False if either side is NaN, as are the next two.</summary>
    Less,
    LessOrEqual,
    Equal,
    Not,
    And,
    Or,

    /// <summary>B if A holds, else C. The side that is not chosen may be NaN.</summary>
    Select,

    /// <summary>The entry at index A of the C nodes that start at B in <see cref="Graph.Entries"/>. NaN outside them.</summary>
    Lookup,

    /// <summary>
    /// The whole number A brought into the range of <see cref="int"/>. It stands only where the bounds allow an overflow.
    /// </summary>
    Wrap,

    /// <summary>A rounded to a <see cref="float"/>.</summary>
    Single,

    /// <summary>
    /// Runs the block at A in <see cref="Graph.Blocks"/> on the C nodes that start at B in <see cref="Graph.Entries"/>. It is 1 if there is
    /// an answer, else 0.
    /// </summary>
    Block,

    /// <summary>An output of the block A. All of them follow it, in their order. NaN if there is no answer.</summary>
    Output,

    /// <summary>An argument of a block's function, while that is being recorded.</summary>
    Unknown,
}

/// <summary>One operation. Its operands are the numbers of earlier nodes; one that it lacks is -1.</summary>
internal readonly record struct Node(Op Op, int A, int B = -1, int C = -1)
{
    private const double IntRange = 4_294_967_296;

    private readonly byte function;

    public MathFunction Function
    {
        get => (MathFunction)function;
        init => function = (byte)value;
    }

    public bool IsTruth => Op is >= Op.Less and <= Op.Or;

    /// <summary>B and C name a list of further operands.</summary>
    public bool HasList => Op is Op.Lookup or Op.Block;

    /// <summary>How many of A, B and C are nodes. A list comes on top.</summary>
    public int Arity => Op switch
    {
        Op.Constant or Op.Input or Op.Block or Op.Unknown => 0,
        Op.Lookup => 1,
        Op.Select => 3,
        _ => B < 0 ? 1 : 2,
    };

    public int Operand(int place) => place == 0 ? A : place == 1 ? B : C;

    /// <summary>The value of an operation of one or two operands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Apply(double a, double b) => Op switch
    {
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Negate => -a,
        Op.Square => a * a,
        Op.Call => MathFunctions.Value(Function, a, b),
        Op.Less => a < b ? 1 : 0,
        Op.LessOrEqual => a <= b ? 1 : 0,
        Op.Equal => a == b ? 1 : 0,
        Op.Not => 1 - a,
        Op.And => a * b,
        Op.Or => a > b ? a : b,
        Op.Wrap => a - (IntRange * Math.Floor((a / IntRange) + 0.5)),
        _ => (float)a,
    };

    /// <summary>
    /// Its slopes along A and B, given its <paramref name="value"/>. A truth has none, and rounding to a float is ignored.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public (double AlongA, double AlongB) Slopes(double a, double b, double value) => Op switch
    {
        Op.Add => (1, 1),
        Op.Subtract => (1, -1),
        Op.Multiply => (b, a),
        Op.Divide => (1 / b, -value / b),
        Op.Negate => (-1, 0),
        Op.Square => (2 * a, 0),
        Op.Call => (MathFunctions.FirstSlope(Function, a, b, value), MathFunctions.SecondSlope(Function, a, b, value)),
        Op.Wrap or Op.Single => (1, 0),
        _ => (0, 0),
    };
}
