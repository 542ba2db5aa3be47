namespace DslOpt.Graphs;

/// <summary>
/// The nodes of a growing graph, and a way to find an equal one. Each node heads a short chain of the operations whose newest
/// operand it is. That operand is nearly always recent, so a search stays in the cache however large the graph grows.
/// </summary>
internal sealed class NodeTable
{
    /// <summary>Past this many users of one node, they are looked up in a dictionary.</summary>
    private const int LongestChain = 6;

    private const int FirstCapacity = 64;

    private Node[] nodes = new Node[FirstCapacity];
    private int[] firstUser = new int[FirstCapacity];
    private int[] nextUser = new int[FirstCapacity];
    private Dictionary<Node, int>? crowded;

    public int Count { get; private set; }

    public ref readonly Node this[int node] => ref nodes[node];

    public int Append(Node node)
    {
        if (Count == nodes.Length)
        {
            Growing.Enlarge(ref nodes, 2 * Count);
            Growing.Enlarge(ref firstUser, 2 * Count);
            Growing.Enlarge(ref nextUser, 2 * Count);
        }

        nodes[Count] = node;
        firstUser[Count] = 0;
        return Count++;
    }

    /// <summary>The number of an equal node, which is added if there is none.</summary>
    public int Share(Node node)
    {
        // Node 0 uses nothing, so 0 can end a chain.
        var newest = Math.Max(node.A, Math.Max(node.B, node.C));
        var length = 0;
        for (var user = firstUser[newest]; user != 0; user = nextUser[user], length++)
        {
            if (nodes[user] == node)
            {
                return user;
            }
        }

        if (length == LongestChain)
        {
            crowded ??= [];
            return crowded.TryGetValue(node, out var known) ? known : crowded[node] = Append(node);
        }

        var added = Append(node);
        nextUser[added] = firstUser[newest];
        firstUser[newest] = added;
        return added;
    }
}
