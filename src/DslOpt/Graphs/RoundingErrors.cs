namespace DslOpt.Graphs;

/// <summary>A running error analysis: how far each node's value could be from the same sums and products done in another order.</summary>
internal static class RoundingErrors
{
    /// <summary>Some dozens of units in the last place, for each operation. Math.Pow(x, 2) and x * x may differ by one.</summary>
    private const double LeastShare = 1e-14;

    /// <summary>A block repeats the class's own steps, but a last digit of its inputs may change how often it iterates.</summary>
    private const double ShareOfBlock = 1e-6;

    /// <param name="graph">The graph.</param>
    /// <param name="values">Its values at one design.</param>
    /// <param name="share">The error that each operation adds, as a share of its value, or 0 if it takes the class's own steps.</param>
    /// <returns>For a truth, more than 0 if it could go either way.</returns>
    public static double[] Of(Graph graph, double[] values, double share)
    {
        var errors = new double[graph.Nodes.Length];
        for (var i = 0; i < graph.Inputs && share > 0; i++)
        {
            // A decimal holds 15 digits of its variable.
            errors[i] = double.IsInteger(values[i]) ? 0 : LeastShare * Math.Abs(values[i]);
        }

        for (var i = graph.Inputs; i < errors.Length; i++)
        {
            var (node, value) = (graph.Nodes[i], values[i]);
            if (node.Op is Op.Select or Op.Lookup)
            {
                var chosen = graph.Chosen(node, values);
                errors[i] = errors[node.A] > 0 ? double.PositiveInfinity : errors[Math.Max(chosen, 0)];
            }
            else if (node.Op == Op.Block)
            {
                var size = Dense.MaxAbs(values.AsSpan(i + 1, graph.Blocks[node.A].Outputs));
                errors.AsSpan(i + 1, graph.Blocks[node.A].Outputs).Fill(double.IsNaN(size) ? double.PositiveInfinity : ShareOfBlock * size);
            }
            else if (node.Op is not (Op.Constant or Op.Output))
            {
                var isExact = node.IsTruth || !double.IsFinite(value) || (share == 0 && double.IsInteger(value));
                var second = node.B < 0 ? (0, 0) : (values[node.B], errors[node.B]);
                errors[i] = Inherited(node, value, (values[node.A], errors[node.A]), second)
                    + (isExact ? 0 : Math.Max(share, LeastShare) * Math.Abs(value));
            }
        }

        return errors;
    }

    private static double Inherited(Node node, double value, (double Value, double Error) a, (double Value, double Error) b)
    {
        if (a.Error + b.Error == 0 || (node.Op == Op.Equal && node.A == node.B))
        {
            return 0;
        }

        if (node.Op is Op.Less or Op.LessOrEqual or Op.Equal)
        {
            return Math.Abs(a.Value - b.Value) <= a.Error + b.Error ? 1 : 0;
        }

        // A truth that surely decides its conjunction hides the other.
        if (node.IsTruth)
        {
            var decisive = node.Op == Op.Or ? 1 : 0;
            return node.Op != Op.Not && (a == (decisive, 0) || b == (decisive, 0)) ? 0 : 1;
        }

        var largest = 0.0;
        for (var corner = 0; corner < 4; corner++)
        {
            var moved = node.Apply(a.Value + (corner % 2 == 0 ? a.Error : -a.Error), b.Value + (corner < 2 ? b.Error : -b.Error));
            var distance = moved.Equals(value) ? 0 : Math.Abs(moved - value);
            largest = Math.Max(largest, double.IsNaN(distance) ? double.PositiveInfinity : distance);
        }

        return largest;
    }
}
