namespace DslOpt.Graphs;

/// <summary>Copies parts of a graph into other graphs, with other nodes in place of its inputs. For one thread.</summary>
internal sealed class Splicer(Graph source)
{
    private readonly int[] numbers = new int[source.Nodes.Length];
    private readonly bool[] isSeen = new bool[source.Nodes.Length];

    /// <summary>The nodes that some roots need, in ascending order, so the inputs come first. A root of -1 is none.</summary>
    public int[] Cone(params ReadOnlySpan<int> roots)
    {
        var cone = new List<int>();
        foreach (var root in roots)
        {
            Visit(root);
        }

        for (var next = 0; next < cone.Count; next++)
        {
            var node = source.Nodes[cone[next]];
            Visit(node.Arity > 0 ? node.A : -1);
            Visit(node.Arity > 1 ? node.B : -1);
            Visit(node.Arity > 2 ? node.C : -1);
            foreach (var listed in source.ListOf(node))
            {
                Visit(listed);
            }
        }

        cone.ForEach(node => isSeen[node] = false);
        cone.Sort();
        return [.. cone];

        void Visit(int node)
        {
            if (node >= 0 && !isSeen[node])
            {
                isSeen[node] = true;
                cone.Add(node);
            }
        }
    }

    /// <summary>Copies a <see cref="Cone"/>, whose nodes <see cref="CopyOf"/> then finds.</summary>
    public void Copy(int[] cone, GraphBuilder target, Func<int, int> nodeOfInput)
    {
        Func<int, int> copyOf = CopyOf;
        foreach (var number in cone)
        {
            var node = source.Nodes[number];
            numbers[number] = number < source.Inputs ? nodeOfInput(number)
                : source.IsConstant(number, out var value) ? target.Constant(value)
                : target.Repeat(node, number, source.ListOf(node), node.Op == Op.Block ? source.Blocks[node.A] : null, copyOf);
        }
    }

    public int CopyOf(int node) => node < 0 ? -1 : numbers[node];
}
