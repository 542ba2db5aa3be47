using DslOpt.Generators.Declarations;
using Microsoft.CodeAnalysis;

namespace DslOpt.Generators.Formulas;

/// <summary>
/// Makes the nodes of one class. It shares equal operations and simplifies only where the result stays the same to the bit.
/// </summary>
internal sealed class Graph
{
    /// <summary>Past this, the compiled formulas would need too large a stack frame.</summary>
    public const int MaxNodes = 12_000;

    private const int MaxPower = 16;

    private readonly Dictionary<Node, Node> nodes = new(new SameOperation());

    public Graph() => (False, True) = (Constant(0, NodeType.Bool), Constant(1, NodeType.Bool));

    public Node False { get; }

    public Node True { get; }

    public int Count => nodes.Count;

    /// <summary>Kept only for diagnostics.</summary>
    public SourceMap? Sources { get; init; }

    public Node Constant(double value, NodeType type = NodeType.Real) => Add(new(Op.Constant, type, []) { Number = value });

    public Node Int(int value) => Constant(value, NodeType.Int);

    public Node Bool(bool value) => value ? True : False;

    public Node Variable(int ordinal, Node element) =>
        Add(new(Op.Variable, NodeType.Real, [element]) { Number = ordinal, IsVarying = true });

    public Node Parameter(ISymbol symbol, NodeType type, bool isMutable) =>
        Add(new(Op.Parameter, type, []) { Symbol = symbol, ReadsMutable = isMutable });

    public Node Member(Node owner, ISymbol symbol, NodeType type, bool isMutable) =>
        Add(new(Op.Member, type, [owner]) { Symbol = symbol, ReadsMutable = isMutable });

    public Node Element(ITypeSymbol elementType, NodeType type, params Node[] arrayAndIndices) =>
        Add(new(Op.Element, type, arrayAndIndices) { Symbol = elementType, ReadsMutable = true });

    public Node Length(Node array, int dimension) => Add(new(Op.Length, NodeType.Int, [array]) { Number = dimension });

    public Node IsNull(Node value) => Add(new(Op.IsNull, NodeType.Bool, [value]));

    public Node ToReal(Node value) =>
        value.Type != NodeType.Int ? value : value.IsConstant ? Constant(value.Number) : Add(new(Op.ToReal, NodeType.Real, [value]));

    /// <summary>A whole number that is the same for all candidates, as an int.</summary>
    public Node ToInt(Node value) =>
        value.Type == NodeType.Int ? value
        : value.Op == Op.ToReal ? value[0]
        : value is { IsConstant: true, Number: >= int.MinValue and <= int.MaxValue } ? Int((int)value.Number)
        : Add(new(Op.ToInt, NodeType.Int, [value]));

    /// <summary>Two ints give an int, except in a division.</summary>
    public Node Arithmetic(Op op, Node left, Node right)
    {
        var isInt = left.Type == NodeType.Int && right.Type == NodeType.Int && op != Op.Divide;
        (left, right) = isInt ? (left, right) : (ToReal(left), ToReal(right));
        if (left.IsConstant && right.IsConstant)
        {
            var (a, b) = (left.Number, right.Number);
            return isInt
                ? Int(unchecked(op == Op.Add ? (int)a + (int)b : op == Op.Subtract ? (int)a - (int)b : (int)a * (int)b))
                : Constant(op == Op.Add ? a + b : op == Op.Subtract ? a - b : op == Op.Multiply ? a * b : a / b);
        }

        if (right.IsConstant && (op is Op.Multiply or Op.Divide ? right.Number == 1 : right.Number == 0 && isInt))
        {
            return left;
        }

        return Add(new(op, left.Type, op is Op.Add or Op.Multiply && right.Id < left.Id ? [right, left] : [left, right]));
    }

    public Node Negate(Node value) => value.IsConstant ? Constant(-value.Number) : Add(new(Op.Negate, NodeType.Real, [ToReal(value)]));

    public Node Call(string function, params Node[] arguments)
    {
        var x = ToReal(arguments[0]);
        if (function == "Pow" && arguments[1] is { IsConstant: true, Number: var power } && power == Math.Floor(power)
            && Math.Abs(power) <= MaxPower)
        {
            return power == 0 ? Constant(1)
                : power == 1 ? x
                : Add(new(Op.Power, NodeType.Real, [x]) { Number = power, IsInexact = x.IsVarying });
        }

        // Only functions that every machine rounds alike are folded.
        if (arguments.All(argument => argument.IsConstant) && function is "Sqrt" or "Abs" or "Truncate" or "Remainder")
        {
            return Constant(function switch
            {
                "Sqrt" => Math.Sqrt(x.Number),
                "Abs" => Math.Abs(x.Number),
                "Truncate" => Math.Truncate(x.Number),
                _ => x.Number % arguments[1].Number,
            });
        }

        return Add(new(Op.Call, NodeType.Real, [.. arguments.Select(ToReal)])
        {
            Function = function,
            IsInexact = x.IsVarying && function is "Exp" or "Log" or "Sin" or "Cos",
        });
    }

    public Node Compare(Op op, Node left, Node right)
    {
        if (left.Type == NodeType.Bool)
        {
            return Select(left, right, Not(right));
        }

        (left, right) = left.Type == right.Type ? (left, right) : (ToReal(left), ToReal(right));
        return left.IsConstant && right.IsConstant
            ? Bool(op == Op.Less ? left.Number < right.Number
                : op == Op.LessOrEqual ? left.Number <= right.Number
                : left.Number == right.Number)
            : Add(new(op, NodeType.Bool, [left, right]));
    }

    public Node Not(Node value) =>
        value.IsConstant ? Bool(value.IsFalse) : value.Op == Op.Not ? value[0] : Add(new(Op.Not, NodeType.Bool, [value]));

    public Node And(Node left, Node right) =>
        left.IsFalse || right.IsTrue || left == right ? left
            : right.IsFalse || left.IsTrue ? right
            : Add(new(Op.And, NodeType.Bool, [left, right]));

    public Node Or(Node left, Node right) =>
        left.IsTrue || right.IsFalse || left == right ? left
            : right.IsTrue || left.IsFalse ? right
            : Add(new(Op.Or, NodeType.Bool, [left, right]));

    public Node Select(Node condition, Node whenTrue, Node whenFalse)
    {
        if (condition.Op == Op.Not)
        {
            return Select(condition[0], whenFalse, whenTrue);
        }

        whenTrue = Assuming(condition, true, whenTrue);
        whenFalse = Assuming(condition, false, whenFalse);
        if (condition.IsConstant || whenTrue == whenFalse)
        {
            return condition.IsTrue ? whenTrue : whenFalse;
        }

        if (whenTrue.Type == NodeType.Bool && (whenTrue.IsConstant || whenFalse.IsConstant))
        {
            return whenTrue.IsTrue ? Or(condition, whenFalse)
                : whenTrue.IsFalse ? And(Not(condition), whenFalse)
                : whenFalse.IsTrue ? Or(Not(condition), whenTrue)
                : And(condition, whenTrue);
        }

        return whenTrue.Type == whenFalse.Type && !condition.IsVarying
            ? Add(new(Op.Select, whenTrue.Type, [condition, whenTrue, whenFalse]))
            : Add(new(Op.Select, ToReal(whenTrue).Type, [condition, ToReal(whenTrue), ToReal(whenFalse)]));
    }

    public Node Settle(Node holds, Node margin) => Add(new(Op.Settle, NodeType.Real, [holds, margin]));

    public Loop BeginLoop(Loop? parent, Node start, Node end)
    {
        var loop = new Loop(parent, start, end);
        loop.Index = Add(new(Op.LoopIndex, NodeType.Int, []) { Loop = loop, Scope = loop, Depths = 1UL << loop.Depth });
        return loop;
    }

    /// <summary>A value that passes change. It counts as varying, which is never wrong and spares a second analysis.</summary>
    public Node Carry(Loop loop, Node first)
    {
        loop.First.Add(first = ToReal(first));
        loop.Carried.Add(Add(new(Op.Carried, first.Type, [])
        {
            Loop = loop,
            Number = loop.Carried.Count,
            Scope = loop,
            Depths = 1UL << loop.Depth,
            IsVarying = true,
        }));
        return loop.Carried[loop.Carried.Count - 1];
    }

    public List<Node> EndLoop(Loop loop, IEnumerable<Node> next)
    {
        loop.Next.AddRange(next.Select(ToReal));
        Node[] reads = [loop.Start, loop.End, .. loop.First, .. loop.Next];
        return [.. loop.Carried.Select(carried =>
            Add(new(Op.LoopResult, carried.Type, reads) { Loop = loop, Number = carried.Number, IsVarying = true }))];
    }

    /// <summary>A branch's value, given what its condition must be there.</summary>
    private Node Assuming(Node condition, bool isTrue, Node value) =>
        value == condition ? Bool(isTrue)
        : value.Op == Op.Not && value[0] == condition ? Bool(!isTrue)
        : value.Op == Op.Select && value[0] == condition ? value[isTrue ? 1 : 2]
        : value;

    private Node Add(Node node)
    {
        if (nodes.TryGetValue(node, out var known))
        {
            Sources?.Note(known);
            return known;
        }

        foreach (var operand in node.Operands)
        {
            node.IsVarying |= operand.IsVarying;
            node.IsInexact |= operand.IsInexact;
            node.ReadsMutable |= operand.ReadsMutable;
            node.Depths |= operand.Depths;
            node.Scope = operand.Scope?.Depth > (node.Scope?.Depth ?? -1) ? operand.Scope : node.Scope;
        }

        if (node.Op == Op.LoopResult)
        {
            node.Depths &= ~(1UL << node.Loop!.Depth);
            for (node.Scope = node.Loop.Parent; node.Scope is { } scope && (node.Depths >> scope.Depth & 1) == 0;)
            {
                node.Scope = scope.Parent;
            }
        }

        node.Id = nodes.Count;
        Sources?.Note(node);
        return nodes[node] = node;
    }

    private sealed class SameOperation : IEqualityComparer<Node>
    {
        public bool Equals(Node x, Node y) =>
            x.Op == y.Op && x.Type == y.Type && BitConverter.DoubleToInt64Bits(x.Number) == BitConverter.DoubleToInt64Bits(y.Number)
            && x.Function == y.Function && x.Symbol.Is(y.Symbol) && x.Loop == y.Loop && x.Operands.SequenceEqual(y.Operands);

        public int GetHashCode(Node node) => node.Operands.Aggregate(
            (int)node.Op ^ node.Number.GetHashCode() ^ (node.Symbol?.Name.GetHashCode() ?? 0) ^ (node.Loop?.GetHashCode() ?? 0),
            (hash, operand) => unchecked((hash * 8191) + operand.Id));
    }
}
