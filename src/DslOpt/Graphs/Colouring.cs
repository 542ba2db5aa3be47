namespace DslOpt.Graphs;

/// <summary>
/// Sorts inputs into sets of which no root depends on two, so that one direction gives the slopes along a whole set: Curtis, Powell and
/// Reid, "On the estimation of sparse Jacobian matrices".
/// </summary>
internal sealed class Colouring
{
    private const int WordSize = 64;

    private readonly int words;

    /// <summary>For each root, a bit for each input that it depends on.</summary>
    private readonly ulong[] patterns;

    public Colouring(Graph graph, int[] roots, int[] inputs)
    {
        words = (inputs.Length + WordSize - 1) / WordSize;
        var ofNodes = PatternsOf(graph, inputs);
        patterns = [.. roots.SelectMany(root => ofNodes[(root * words)..((root + 1) * words)])];
        ColourOf = new int[inputs.Length];
        var (directions, rowsTaken) = (new List<double[]>(), new List<HashSet<int>>());
        for (var k = 0; k < inputs.Length; k++)
        {
            int[] rows = [.. Enumerable.Range(0, roots.Length).Where(row => Touches(row, k))];
            var colour = rowsTaken.FindIndex(taken => !taken.Overlaps(rows));
            if (colour < 0)
            {
                colour = directions.Count;
                directions.Add(new double[graph.Inputs]);
                rowsTaken.Add([]);
            }

            ColourOf[k] = colour;
            directions[colour][inputs[k]] = 1;
            rowsTaken[colour].UnionWith(rows);
        }

        Directions = [.. directions];
    }

    public int[] ColourOf { get; }

    /// <summary>One for each set.</summary>
    public double[][] Directions { get; }

    public bool Touches(int row, int input) => ((patterns[(row * words) + (input / WordSize)] >> input) & 1) != 0;

    private ulong[] PatternsOf(Graph graph, int[] inputs)
    {
        var bits = new ulong[graph.Nodes.Length * words];
        for (var k = 0; k < inputs.Length; k++)
        {
            bits[(inputs[k] * words) + (k / WordSize)] = 1UL << k;
        }

        void Inherit(int node, int operand)
        {
            for (var word = 0; word < words; word++)
            {
                bits[(node * words) + word] |= bits[(operand * words) + word];
            }
        }

        for (var i = graph.Inputs; i < graph.Nodes.Length; i++)
        {
            var node = graph.Nodes[i];
            for (var k = 0; k < node.Arity; k++)
            {
                Inherit(i, node.Operand(k));
            }

            foreach (var listed in graph.ListOf(node))
            {
                Inherit(i, listed);
            }
        }

        return bits;
    }
}
