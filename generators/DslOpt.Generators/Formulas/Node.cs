using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Formulas;

internal enum NodeType
{
    /// <summary>A double. An int or an enum that depends on a variable is one too, with a whole value.</summary>
    Real,

    /// <summary>An int that is the same for all candidates: an index, a length or a parameter. It wraps as in C#.</summary>
    Int,

    Bool,

    /// <summary>An array or another object that is the same for all candidates.</summary>
    Object,
}

/// <summary>Every operation is total: where C# would throw, it gives some value and the formula's fault is set.</summary>
internal enum Op
{
    /// <summary><see cref="Node.Number"/>; a bool is 1 or 0.</summary>
    Constant,

    /// <summary>Element [0] of the variable whose place among the class's variables is <see cref="Node.Number"/>.</summary>
    Variable,

    /// <summary>The field, property or constructor parameter <see cref="Node.Symbol"/> of the instance, or a static one.</summary>
    Parameter,

    /// <summary>The field or property <see cref="Node.Symbol"/> of the object [0].</summary>
    Member,

    /// <summary>The array [0] at the index [1], or [1] and [2].</summary>
    Element,

    /// <summary>The length of the array [0] along the dimension <see cref="Node.Number"/>.</summary>
    Length,

    IsNull,
    Add,
    Subtract,
    Multiply,
    Divide,
    Negate,

    /// <summary>[0] to the small whole power <see cref="Node.Number"/>.</summary>
    Power,

    /// <summary>The <see cref="Node.Function"/> of its operands, named as in <see cref="Math"/>; "Remainder" is the operator %.</summary>
    Call,

    ToReal,
    ToInt,
    Less,
    LessOrEqual,
    Equal,
    And,
    Or,
    Not,

    /// <summary>[1] if [0], else [2].</summary>
    Select,

    /// <summary>The margin [1], moved to the side of 0 that the truth value [0] names.</summary>
    Settle,

    /// <summary>The counter of <see cref="Node.Loop"/>.</summary>
    LoopIndex,

    /// <summary>The loop's value number <see cref="Node.Number"/> at the start of a pass.</summary>
    Carried,

    /// <summary>
    /// That value after the last pass. The operands are everything that the loop reads: its bounds, first values and next values.
    /// </summary>
    LoopResult,
}

/// <summary>One operation of a formula. Equal operations are one node, and a node's operands have lower ids.</summary>
internal sealed class Node(Op op, NodeType type, Node[] operands)
{
    public Op Op { get; } = op;

    public NodeType Type { get; } = type;

    public Node[] Operands { get; } = operands;

    public double Number { get; init; }

    public string? Function { get; init; }

    public ISymbol? Symbol { get; init; }

    public Loop? Loop { get; init; }

    public int Id { get; set; }

    /// <summary>It may differ between candidates.</summary>
    public bool IsVarying { get; set; }

    /// <summary>On the vector path it may differ from C# in the last places.</summary>
    public bool IsInexact { get; set; }

    /// <summary>It reads something that code could write between evaluations.</summary>
    public bool ReadsMutable { get; set; }

    /// <summary>A bit for the depth of each loop whose passes it depends on.</summary>
    public ulong Depths { get; set; }

    /// <summary>The innermost of those loops.</summary>
    public Loop? Scope { get; set; }

    public Node this[int operand] => Operands[operand];

    public bool IsConstant => Op == Op.Constant;

    public bool IsTrue => IsConstant && Number != 0;

    public bool IsFalse => IsConstant && Number == 0;

    /// <summary>The nodes that the roots need, in order of id. Not recursive, as a long sum is as deep as it is long.</summary>
    public static List<Node> Reach(IEnumerable<Node> roots)
    {
        var seen = new HashSet<Node>(roots);
        for (var pending = new Stack<Node>(seen); pending.Count > 0;)
        {
            foreach (var operand in pending.Pop().Operands)
            {
                if (seen.Add(operand))
                {
                    pending.Push(operand);
                }
            }
        }

        return [.. seen.OrderBy(node => node.Id)];
    }
}

/// <summary>
/// A fold: the counter runs from <see cref="Start"/> up to, but without, <see cref="End"/>, and each pass gives the next values.
/// </summary>
internal sealed class Loop(Loop? parent, Node start, Node end)
{
    public Loop? Parent { get; } = parent;

    public int Depth { get; } = parent is null ? 0 : parent.Depth + 1;

    public Node Start { get; } = start;

    public Node End { get; } = end;

    public Node Index { get; set; } = start;

    public List<Node> First { get; } = [];

    public List<Node> Carried { get; } = [];

    public List<Node> Next { get; } = [];
}

/// <summary>The formula path cannot read a construct. The message names it, as a noun.</summary>
internal sealed class UnreadableException(string construct, IOperation? at = null) : Exception(construct)
{
    public IOperation? At { get; set; } = at;

    /// <summary>A size limit was met, so reading the same code in another way is no use.</summary>
    public bool IsLimit { get; init; }
}
