namespace DslOpt.Graphs;

/// <summary>
/// Factor · Dividend / Divisor + Constant, as a share, a grade or an average is. While the divisor is above 0, a limit on it is one on
/// Factor · Dividend − (limit − Constant) · Divisor, which is linear if they are.
/// </summary>
internal readonly record struct Ratio(double Factor, int Dividend, int Divisor, double Constant)
{
    /// <returns>Null unless the node is one quotient, which constants may scale and shift.</returns>
    public static Ratio? Of(Graph graph, int number)
    {
        for (var (factor, constant) = (1.0, 0.0); factor != 0 && double.IsFinite(factor + constant);)
        {
            var node = graph.Nodes[number];
            if (node.Op is not (Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Negate))
            {
                return null;
            }

            var second = 0.0;
            var variesAlongA = node.B < 0 || graph.IsConstant(node.B, out second);
            if (node.Op == Op.Divide && !variesAlongA)
            {
                return new(factor, node.A, node.B, constant);
            }

            var first = 0.0;
            if (!variesAlongA && !graph.IsConstant(node.A, out first))
            {
                return null;
            }

            // The operation is a straight line in the operand that varies, which is taken at 0.
            second = variesAlongA ? second : 0;
            var (height, (alongA, alongB)) = (node.Apply(first, second), node.Slopes(first, second, 0));
            constant += factor * height;
            (number, factor) = variesAlongA ? (node.A, factor * alongA) : (node.B, factor * alongB);
        }

        return null;
    }
}
