using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Structure;

/// <summary>Where a model's formulas are defined, as constraints on the arguments of its roots, logarithms and powers.</summary>
internal static class Domain
{
    /// <summary>A model without an objective, with a row for each such argument that can be computed at the design.</summary>
    /// <returns>Null if none of them is out of its range there.</returns>
    public static RecordedModel? Around(Graph graph, ReadOnlySpan<double> design)
    {
        var values = new double[graph.Nodes.Length];
        graph.Evaluate(design, values);
        var rows = new List<RecordedRow>();
        var isOutside = false;
        foreach (var node in graph.Nodes)
        {
            if (node.Op == Op.Call && double.IsFinite(values[node.A]) && LimitsOf(graph, node) is { } limits)
            {
                rows.Add(new RecordedRow(Constraint: -1, Element: -1, node.A, limits));
                foreach (var limit in limits)
                {
                    isOutside |= limit.Margin(values[node.A]) <= 0;
                }
            }
        }

        return isOutside ? new RecordedModel { Graph = graph, Objectives = [], Rows = [.. rows] } : null;
    }

    private static Limit[]? LimitsOf(Graph graph, Node node) => node.Function switch
    {
        MathFunction.Sqrt or MathFunction.Log or MathFunction.Log2 or MathFunction.Log10 => [new(1, 0, 0)],
        MathFunction.Pow when !graph.IsConstant(node.B, out var exponent) || !double.IsInteger(exponent) => [new(1, 0, 0)],
        MathFunction.Asin or MathFunction.Acos or MathFunction.Atanh => [new(1, -1, 0), new(-1, 1, 0)],
        MathFunction.Acosh => [new(1, 1, 0)],
        _ => null,
    };
}
