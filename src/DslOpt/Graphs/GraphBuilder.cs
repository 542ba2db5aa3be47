using DslOpt.CompilerServices;

namespace DslOpt.Graphs;

/// <summary>Builds a graph, sharing equal operations and folding constants. No rule changes a value, but for the sign of a zero.</summary>
internal sealed partial class GraphBuilder
{
    private readonly NodeTable nodes = new();
    private readonly List<double> constants = [];
    private readonly Dictionary<long, int> nodeOfConstant = [];
    private readonly List<int> entries = [];
    private readonly Dictionary<(int Index, int Hash), int> lookups = [];

    /// <summary>The nodes from 0 to <paramref name="inputs"/> − 1 are the design's slots.</summary>
    public GraphBuilder(int inputs)
    {
        Inputs = inputs;
        for (var slot = 0; slot < inputs; slot++)
        {
            nodes.Append(new Node(Op.Input, slot));
        }

        False = Constant(0);
        True = Constant(1);
    }

    public int Inputs { get; }

    /// <summary>The constant 0.</summary>
    public int False { get; }

    /// <summary>The constant 1.</summary>
    public int True { get; }

    public int Count => nodes.Count;

    /// <summary>The nodes, and the entries of tables, which take about a quarter of the room.</summary>
    public int Size => nodes.Count + (entries.Count / 4);

    public Node this[int node] => nodes[node];

    public int Constant(double value)
    {
        var bits = BitConverter.DoubleToInt64Bits(value);
        if (!nodeOfConstant.TryGetValue(bits, out var node))
        {
            node = nodeOfConstant[bits] = nodes.Append(new Node(Op.Constant, constants.Count));
            constants.Add(value);
        }

        return node;
    }

    public bool IsConstant(int node, out double value)
    {
        var isConstant = nodes[node].Op == Op.Constant;
        value = isConstant ? constants[nodes[node].A] : double.NaN;
        return isConstant;
    }

    public int Add(int a, int b) => a == False ? b : b == False ? a : Make(new(Op.Add, a, b));

    /// <summary>A value plus 0, which turns -0 into 0.</summary>
    public int AddZero(int a) => Make(new(Op.Add, a, False));

    public int Subtract(int a, int b) => b == False ? a : Make(new(Op.Subtract, a, b));

    public int Multiply(int a, int b)
    {
        if (a == True || b == True)
        {
            return a == True ? b : a;
        }

        return a == b ? Square(a) : Make(new(Op.Multiply, Math.Min(a, b), Math.Max(a, b)));
    }

    public int Divide(int a, int b) => b == True ? a : Make(new(Op.Divide, a, b));

    public int Negate(int a) => nodes[a].Op == Op.Negate ? nodes[a].A : Make(new(Op.Negate, a));

    public int Square(int a) => Make(new(Op.Square, a));

    public int Call(MathFunction function, int a, int b = -1)
    {
        if (function == MathFunction.Pow && IsConstant(b, out var exponent) && exponent is 0 or 1 or 2)
        {
            return exponent == 0 ? True : exponent == 1 ? a : Square(a);
        }

        return Make(new(Op.Call, a, b) { Function = function });
    }

    public int Wrap(int a) => Make(new(Op.Wrap, a));

    public int Single(int a) => nodes[a].Op == Op.Single ? a : Make(new(Op.Single, a));

    public int Lookup(int index, ReadOnlySpan<int> options)
    {
        if (IsConstant(index, out var place))
        {
            return place >= 0 && place < options.Length ? options[(int)place] : Constant(double.NaN);
        }

        var key = (index, HashOf(options));
        if (lookups.TryGetValue(key, out var known) && ListOf(nodes[known]).SequenceEqual(options))
        {
            return known;
        }

        entries.AddRange(options);
        return lookups[key] = nodes.Append(new Node(Op.Lookup, index, entries.Count - options.Length, options.Length));
    }

    /// <summary>Repeats an operation of another graph.</summary>
    /// <param name="node">The operation.</param>
    /// <param name="number">Its number there.</param>
    /// <param name="list">Its list.</param>
    /// <param name="block">Its block, if it is one.</param>
    /// <param name="copyOf">The number that each of its operands has here.</param>
    public int Repeat(Node node, int number, ReadOnlySpan<int> list, Block? block, Func<int, int> copyOf) => node.Op switch
    {
        Op.Select => Select(copyOf(node.A), copyOf(node.B), copyOf(node.C)),
        Op.Lookup => Lookup(copyOf(node.A), [.. list.ToArray().Select(copyOf)]),
        Op.Block => Block(block!, [.. list.ToArray().Select(copyOf)]),
        Op.Output => copyOf(node.A) + number - node.A,
        _ => Make(node with { A = copyOf(node.A), B = node.B < 0 ? -1 : copyOf(node.B) }),
    };

    public int EntryOf(int lookup, int place) => entries[nodes[lookup].B + place];

    /// <summary>The graph of the inputs and of all that <paramref name="roots"/> need. The roots are renumbered; -1 stays.</summary>
    public Graph Build(Span<int> roots)
    {
        var isNeeded = Needed(roots);
        var numbers = new int[Count];
        var kept = new Node[isNeeded.AsSpan().Count(true)];
        var keptConstants = new List<double>();
        var keptEntries = new List<int>();
        var keptBlocks = new List<Block>();
        for (int i = 0, next = 0; i < Count; i++)
        {
            if (isNeeded[i])
            {
                numbers[i] = next;
                kept[next++] = Renumbered(nodes[i], numbers, keptConstants, keptEntries, keptBlocks);
            }
        }

        foreach (ref var root in roots)
        {
            root = root < 0 ? root : numbers[root];
        }

        return new Graph(Inputs, kept, [.. keptConstants], [.. keptEntries]) { Blocks = [.. keptBlocks] };
    }

    private Node Renumbered(Node node, int[] numbers, List<double> keptConstants, List<int> keptEntries, List<Block> keptBlocks)
    {
        foreach (var listed in ListOf(node))
        {
            keptEntries.Add(numbers[listed]);
        }

        switch (node.Op)
        {
            case Op.Input:
                return node;
            case Op.Unknown:
                throw new InvalidOperationException("A value has left the function that an analysis was given.");
            case Op.Constant:
                keptConstants.Add(constants[node.A]);
                return node with { A = keptConstants.Count - 1 };
            case Op.Lookup:
                return node with { A = numbers[node.A], B = keptEntries.Count - node.C };
            case Op.Block:
                keptBlocks.Add(blocks[node.A]);
                return node with { A = keptBlocks.Count - 1, B = keptEntries.Count - node.C };
            default:
                return node with { A = numbers[node.A], B = node.B < 0 ? -1 : numbers[node.B], C = node.C < 0 ? -1 : numbers[node.C] };
        }
    }

    private bool[] Needed(ReadOnlySpan<int> roots)
    {
        var isNeeded = new bool[Count];
        isNeeded.AsSpan(0, Inputs).Fill(true);
        foreach (var root in roots)
        {
            if (root >= 0)
            {
                isNeeded[root] = true;
            }
        }

        for (var i = Count - 1; i >= Inputs; i--)
        {
            var node = nodes[i];
            if (!isNeeded[i] || node.Op == Op.Constant)
            {
                continue;
            }

            for (var k = 0; k < node.Arity; k++)
            {
                isNeeded[node.Operand(k)] = true;
            }

            foreach (var listed in ListOf(node))
            {
                isNeeded[listed] = true;
            }

            if (node.Op == Op.Block)
            {
                isNeeded.AsSpan(i + 1, blocks[node.A].Outputs).Fill(true);
            }
        }

        return isNeeded;
    }

    private int Make(Node node)
    {
        var b = 0.0;
        var isKnown = IsConstant(node.A, out var a) && (node.B < 0 || IsConstant(node.B, out b));
        return isKnown ? Constant(node.Apply(a, b)) : nodes.Share(node);
    }
}
