using System.Runtime.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Structure;

/// <summary>Copies what a program's elements need into a graph of their own, whose inputs are the program's variables.</summary>
internal sealed class ElementGraph(
    Graph graph, Dependence dependence, int[] variableOfNode, int variables, List<(int Square, int Variable)> quotients)
{
    private readonly bool[] isNeeded = new bool[graph.Nodes.Length];

    /// <summary>The new number of each node's own operation, which for a lifted node differs from that of its variable.</summary>
    private readonly int[] numbers = new int[graph.Nodes.Length + quotients.Count];
    private readonly List<double> constants = [];
    private readonly List<int> entries = [];

    /// <param name="sources">Variables, and complements of elements' nodes. All become nodes of the new graph.</param>
    /// <returns>Null if a variable chooses among table entries that vary themselves, which has no fixed pattern of slopes.</returns>
    [MethodImpl(Jit.Kernel)]
    public Graph? Extract(Span<int> sources)
    {
        foreach (var source in sources)
        {
            if (source < 0 && ~source < isNeeded.Length)
            {
                isNeeded[~source] = true;
            }
        }

        quotients.ForEach(quotient => Mark(quotient.Square));
        if (!MarkOperands())
        {
            return null;
        }

        var nodes = new Node[variables + isNeeded.AsSpan().Count(true) + quotients.Count];
        for (var variable = 0; variable < variables; variable++)
        {
            nodes[variable] = new Node(Op.Input, variable);
        }

        for (int i = 0, next = variables; i < isNeeded.Length; i++)
        {
            if (isNeeded[i])
            {
                numbers[i] = next;
                nodes[next++] = Copy(i);
            }
        }

        for (int place = 0, next = nodes.Length - quotients.Count; place < quotients.Count; place++, next++)
        {
            numbers[isNeeded.Length + place] = next;
            nodes[next] = new Node(Op.Divide, NumberOf(quotients[place].Square), quotients[place].Variable);
        }

        foreach (ref var source in sources)
        {
            source = source < 0 ? numbers[~source] : source;
        }

        return new Graph(variables, nodes, [.. constants], [.. entries]);
    }

    [MethodImpl(Jit.Kernel)]
    private bool MarkOperands()
    {
        for (var i = isNeeded.Length - 1; i >= graph.Inputs; i--)
        {
            if (!isNeeded[i] || dependence[i] == Role.Constant)
            {
                continue;
            }

            ref readonly var node = ref graph.Nodes[i];
            Mark(node.A);
            Mark(node.Arity > 1 ? node.B : node.A);
            Mark(node.Arity > 2 ? node.C : node.A);
            foreach (var entry in node.Op == Op.Lookup ? graph.Entries.AsSpan(node.B, node.C) : [])
            {
                if (dependence[entry] != Role.Constant)
                {
                    return false;
                }

                Mark(entry);
            }
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Mark(int operand)
    {
        var node = dependence.Resolve(operand);
        isNeeded[node] |= dependence[node] != Role.Variable;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int NumberOf(int operand)
    {
        if (operand < 0)
        {
            return operand;
        }

        var node = dependence.Resolve(operand);
        return dependence[node] == Role.Variable ? variableOfNode[node] : numbers[node];
    }

    private Node Copy(int number)
    {
        if (dependence[number] == Role.Constant)
        {
            constants.Add(dependence.Values[number]);
            return new Node(Op.Constant, constants.Count - 1);
        }

        var node = graph.Nodes[number];
        if (node.Op != Op.Lookup)
        {
            return node with { A = NumberOf(node.A), B = NumberOf(node.B), C = NumberOf(node.C) };
        }

        foreach (var entry in graph.Entries.AsSpan(node.B, node.C))
        {
            entries.Add(NumberOf(entry));
        }

        return node with { A = NumberOf(node.A), B = entries.Count - node.C };
    }
}
