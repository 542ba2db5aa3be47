using System.Runtime.InteropServices;

namespace DslOpt.Graphs;

// Blocks, and the graphs of the functions that they are given.
internal sealed partial class GraphBuilder
{
    private readonly List<Block> blocks = [];
    private readonly Dictionary<(Block Block, int Hash), int> nodeOfBlock = [];

    public bool HasBlocks => blocks.Count > 0;

    /// <returns>The block's node, which its outputs follow.</returns>
    public int Block(Block block, ReadOnlySpan<int> inputs)
    {
        var key = (block, HashOf(inputs));
        if (nodeOfBlock.TryGetValue(key, out var known) && ListOf(nodes[known]).SequenceEqual(inputs))
        {
            return known;
        }

        blocks.Add(block);
        entries.AddRange(inputs);
        var node = nodeOfBlock[key] = nodes.Append(new Node(Op.Block, blocks.Count - 1, entries.Count - inputs.Length, inputs.Length));
        for (var k = 0; k < block.Outputs; k++)
        {
            nodes.Append(new Node(Op.Output, node));
        }

        return node;
    }

    /// <summary>An argument of a function that is being recorded. Only <see cref="Extract"/> gives it a meaning.</summary>
    public int Unknown() => nodes.Append(new Node(Op.Unknown, -1));

    /// <summary>
    /// A function as a graph of its own. Its inputs are the unknowns, and then the nodes from outside that it uses. What does not depend on
    /// the unknowns stays outside, and is computed once.
    /// </summary>
    /// <param name="unknowns">In ascending order.</param>
    /// <param name="roots">They are renumbered.</param>
    public (Graph Graph, int[] Captured) Extract(int[] unknowns, Span<int> roots)
    {
        var inner = DependentsOf(unknowns);
        var (needed, waiting) = (new SortedSet<int>(), new Stack<int>(roots.ToArray()));
        while (waiting.TryPop(out var node))
        {
            foreach (var operand in needed.Add(node) && inner.Contains(node) ? OperandsOf(nodes[node]) : [])
            {
                waiting.Push(operand);
            }
        }

        int[] captured = [.. needed.Where(node => !inner.Contains(node) && nodes[node].Op != Op.Constant)];
        var target = new GraphBuilder(unknowns.Length + captured.Length);
        var numbers = unknowns.Concat(captured).Select((node, input) => (node, input)).ToDictionary();
        Func<int, int> numberOf = node => numbers[node];
        foreach (var number in needed.Where(node => !numbers.ContainsKey(node)))
        {
            var node = nodes[number];
            numbers[number] = IsConstant(number, out var value) ? target.Constant(value)
                : target.Repeat(node, number, ListOf(node), node.Op == Op.Block ? blocks[node.A] : null, numberOf);
        }

        foreach (ref var root in roots)
        {
            root = numbers[root];
        }

        return (target.Build(roots), captured);
    }

    private static int HashOf(ReadOnlySpan<int> list)
    {
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(list));
        return hash.ToHashCode();
    }

    private ReadOnlySpan<int> ListOf(in Node node) => node.HasList ? CollectionsMarshal.AsSpan(entries).Slice(node.B, node.C) : [];

    private int[] OperandsOf(in Node node) => [.. ((ReadOnlySpan<int>)[node.A, node.B, node.C])[..node.Arity], .. ListOf(node)];

    private HashSet<int> DependentsOf(int[] unknowns)
    {
        HashSet<int> inner = [.. unknowns];
        for (var i = unknowns is [var first, ..] ? first : Count; i < Count; i++)
        {
            if (Array.Exists(OperandsOf(nodes[i]), inner.Contains))
            {
                inner.Add(i);
            }
        }

        return inner;
    }
}
