using System.Runtime.CompilerServices;
using DslOpt.CompilerServices;

namespace DslOpt.Graphs;

/// <summary>
/// A flat list of operations, each after its operands and none twice. The first nodes are the design's slots. It never changes,
/// so threads share it and each brings its own values.
/// </summary>
internal sealed class Graph(int inputs, Node[] nodes, double[] constants, int[] entries)
{
    public int Inputs => inputs;

    public Node[] Nodes => nodes;

    public double[] Constants => constants;

    /// <summary>The nodes that lookups choose from, and the inputs of blocks.</summary>
    public int[] Entries => entries;

    public Block[] Blocks { get; init; } = [];

    public bool HasBlocks => Blocks.Length > 0;

    /// <summary>An evaluation takes about as long as so many plain nodes.</summary>
    public long Work => nodes.Length + (HasBlocks ? entries.Length + Blocks.Sum(block => block.Work) : 0);

    /// <summary>Whether it only adds, scales and compares.</summary>
    public bool IsLinear => Array.TrueForAll(nodes, IsStraight);

    /// <summary>Whether it would be linear but for some Abs, Min or Max.</summary>
    public bool HasLinearPieces => HasKinks && Array.TrueForAll(nodes, node => IsKink(node) || IsStraight(node));

    public bool HasKinks => Array.Exists(nodes, IsKink);

    public bool IsConstant(int node, out double value)
    {
        var isConstant = nodes[node].Op == Op.Constant;
        value = isConstant ? constants[nodes[node].A] : double.NaN;
        return isConstant;
    }

    public ReadOnlySpan<int> ListOf(in Node node) => node.HasList ? entries.AsSpan(node.B, node.C) : [];

    /// <summary>The nodes that a node reads, its list included.</summary>
    public int[] OperandsOf(int number) =>
        [.. ((ReadOnlySpan<int>)[nodes[number].A, nodes[number].B, nodes[number].C])[..nodes[number].Arity], .. ListOf(nodes[number])];

    /// <summary>How often each node is read, as one of these results or on the way to them.</summary>
    public int[] CountUses(IEnumerable<int> results)
    {
        var uses = new int[nodes.Length];
        foreach (var node in results.Concat(entries))
        {
            uses[node]++;
        }

        for (var i = nodes.Length - 1; i >= inputs; i--)
        {
            for (var k = 0; k < nodes[i].Arity && uses[i] > 0; k++)
            {
                uses[nodes[i].Operand(k)]++;
            }
        }

        return uses;
    }

    /// <summary>The last node that reads each. Inputs, results, listed nodes and constants with several uses live to the end.</summary>
    /// <param name="kept">The results; -1 is ignored.</param>
    public int[] LastUses(IEnumerable<int> kept)
    {
        var lastUse = new int[nodes.Length];
        for (var i = inputs; i < lastUse.Length; i++)
        {
            for (var k = 0; k < nodes[i].Arity; k++)
            {
                var operand = nodes[i].Operand(k);
                lastUse[operand] = nodes[operand].Op == Op.Constant && lastUse[operand] > 0 ? int.MaxValue : i;
            }
        }

        foreach (var node in kept.Concat(entries).Concat(Enumerable.Range(0, inputs)).Where(node => node >= 0))
        {
            lastUse[node] = int.MaxValue;
        }

        return lastUse;
    }

    /// <summary>Writes the value of every node.</summary>
    [MethodImpl(Jit.Kernel)]
    public void Evaluate(ReadOnlySpan<double> design, double[] values, BlockMemory? memory = null)
    {
        var all = nodes;
        design[..inputs].CopyTo(values);
        for (var i = inputs; i < all.Length; i++)
        {
            ref readonly var node = ref all[i];
            values[i] = node.Op switch
            {
                Op.Constant => constants[node.A],
                Op.Add => values[node.A] + values[node.B],
                Op.Subtract => values[node.A] - values[node.B],
                Op.Multiply => values[node.A] * values[node.B],
                Op.Select or Op.Lookup => Chosen(node, values) is >= 0 and var chosen ? values[chosen] : double.NaN,
                Op.Block => RunBlock(i, values, memory ??= new(Blocks.Length)) ? 1 : 0,
                Op.Output => values[i],
                _ => node.Apply(values[node.A], node.B < 0 ? 0 : values[node.B]),
            };
        }
    }

    /// <summary>The size of a value or, if it is a sum, of its terms, whose rounding errors stay when they cancel.</summary>
    public double MagnitudeOf(int node, double[] values) =>
        nodes[node].Op is Op.Add or Op.Subtract
            ? Math.Abs(values[nodes[node].A]) + Math.Abs(values[nodes[node].B])
            : Math.Abs(values[node]);

    /// <summary>Whether any of these values is chosen by a test or rounded, so that it may jump. A test for NaN does not count.</summary>
    public bool MayJump(ReadOnlySpan<int> roots)
    {
        // The test whether a loop is entered at all is like those of its further passes, which are judged apart.
        var (jumps, followsLoop) = (new bool[nodes.Length], FollowsLoop());
        bool EntersLoop(in Node choice) =>
            followsLoop is not null && followsLoop[choice.B] != followsLoop[choice.C] && !followsLoop[choice.A];

        for (var i = inputs; i < nodes.Length; i++)
        {
            var node = nodes[i];
            jumps[i] = node.Op switch
            {
                Op.Constant => false,
                Op.Lookup or Op.Wrap => true,
                Op.Block => Blocks[node.A].MayJump || Array.Exists(OperandsOf(i), operand => jumps[operand]),
                Op.Select => !(IsTestForNaN(node.A) || EntersLoop(node)) || jumps[node.B] || jumps[node.C],
                Op.Call when node.Function is (>= MathFunction.Floor and <= MathFunction.Round) or MathFunction.Remainder => true,
                _ => jumps[node.A] || (node.B >= 0 && jumps[node.B]),
            };
        }

        var any = false;
        foreach (var root in roots)
        {
            any |= root >= 0 && jumps[root];
        }

        return any;
    }

    public bool IsTestForNaN(int node) => nodes[node].Op == Op.Equal && nodes[node].A == nodes[node].B;

    /// <summary>The node whose value a selection or a lookup takes, or -1 if the index is outside the table.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Chosen(in Node node, double[] values)
    {
        var selector = values[node.A];
        if (node.Op == Op.Select)
        {
            return selector != 0 ? node.B : node.C;
        }

        return selector >= 0 && selector < node.C ? entries[node.B + (int)selector] : -1;
    }

    private static bool IsKink(Node node) => node is { Op: Op.Call, Function: MathFunction.Abs or MathFunction.Min or MathFunction.Max };

    private bool IsStraight(Node node) => node.Op switch
    {
        Op.Multiply => IsConstant(node.A, out _) || IsConstant(node.B, out _),
        Op.Divide => IsConstant(node.B, out _),
        _ => node.Op is not (Op.Square or Op.Call or Op.Select or Op.Lookup or Op.Block),
    };

    /// <returns>Null if there is no loop.</returns>
    private bool[]? FollowsLoop()
    {
        var follows = Array.Exists(Blocks, block => block.IsLoop) ? new bool[nodes.Length] : null;
        for (var i = inputs; i < follows?.Length; i++)
        {
            follows[i] = (nodes[i].Op == Op.Block && Blocks[nodes[i].A].IsLoop) || Array.Exists(OperandsOf(i), operand => follows[operand]);
        }

        return follows;
    }

    /// <returns>Whether there is an answer. If not, the class's own call says why.</returns>
    private bool RunBlock(int number, double[] values, BlockMemory memory)
    {
        var node = nodes[number];
        var (block, arguments) = (Blocks[node.A], GC.AllocateUninitializedArray<double>(node.C));
        for (var k = 0; k < arguments.Length; k++)
        {
            arguments[k] = values[entries[node.B + k]];
        }

        try
        {
            memory.Slopes[node.A] = block.Evaluate(arguments, values.AsSpan(number + 1, block.Outputs), memory);
            return true;
        }
        catch (Exception failure) when (failure is not (InterruptedException or OutOfMemoryException))
        {
            memory.Slopes[node.A] = null;
            values.AsSpan(number + 1, block.Outputs).Fill(double.NaN);
            return false;
        }
    }
}
