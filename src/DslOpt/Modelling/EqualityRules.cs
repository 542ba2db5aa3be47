using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Modelling;

/// <summary>
/// A bool such as <c>inflow == outflow</c>. Its margin, −|difference|, has a kink wherever it holds, so solvers take the difference.
/// </summary>
internal static class EqualityRules
{
    /// <returns>The node that must be 0, or -1 for any other row.</returns>
    public static int DifferenceOf(Graph graph, in RecordedRow row) =>
        row.Holds >= 0 && graph.Nodes[row.Holds].Op == Op.Equal && graph.Nodes[row.Value] is { Op: Op.Negate } margin
        && graph.Nodes[margin.A] is { Op: Op.Call, Function: MathFunction.Abs } size
            ? size.A
            : -1;
}
