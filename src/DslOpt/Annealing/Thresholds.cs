using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Annealing;

/// <summary>
/// The values at which a real variable passes a test against data, as a price passes what each buyer will pay. Its best value is usually
/// one of them, which no random step hits and no slope leads past.
/// </summary>
internal static class Thresholds
{
    /// <summary>Restarts meet all the pieces of a variable that has fewer values, two for each test.</summary>
    private const int Many = 16;

    /// <returns>By slot, in rising order: the last value on one side of each test, and the first on the other.</returns>
    public static Dictionary<int, double[]> Of(Model model, Graph graph)
    {
        bool IsReal(int node) => node < graph.Inputs && !model.Axes[node].IsDiscrete;

        var sides = new List<(int Slot, double Value)>();
        foreach (var node in graph.Nodes.Where(node => node.Op is Op.Less or Op.LessOrEqual))
        {
            var (slot, other) = IsReal(node.A) ? (node.A, node.B) : (node.B, node.A);
            if (IsReal(slot) && graph.IsConstant(other, out var value))
            {
                var belongsBelow = slot == node.A == (node.Op == Op.LessOrEqual);
                sides.AddRange([(slot, value), (slot, belongsBelow ? Math.BitIncrement(value) : Math.BitDecrement(value))]);
            }
        }

        return sides.Where(side => model.Axes[side.Slot].Allows(side.Value)).GroupBy(side => side.Slot, side => side.Value)
            .ToDictionary(values => values.Key, values => values.Distinct().Order().ToArray());
    }

    public static bool AreMany(Model model, Graph graph) => Of(model, graph).Values.Any(values => values.Length >= Many);
}
