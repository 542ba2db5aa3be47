using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Structure;

/// <summary>Finds the angles whose range is a whole number of turns, so that its two ends are one design.</summary>
internal static class Periods
{
    /// <summary>A range may miss a turn by this share, as one that ends at 6.283 does.</summary>
    private const double TurnError = 1e-3;

    /// <summary>The angles along a chain are sums of all before them, so taking them apart grows as the square of its length.</summary>
    private const long MostSteps = 5_000_000;

    /// <returns>The slots that reach the outputs only through sines, cosines and tangents which repeat over their range.</returns>
    public static List<int> SlotsOf(Model model, RecordedModel recorded)
    {
        var (graph, sums) = (recorded.Graph, new AdditiveTerms(recorded.Graph));
        var (isUsed, isAngle) = (new bool[graph.Nodes.Length], new bool[graph.Inputs]);
        foreach (var root in recorded.Readings)
        {
            isUsed[root] = true;
        }

        for (var i = graph.Nodes.Length - 1; i >= graph.Inputs; i--)
        {
            var node = graph.Nodes[i];
            if (!isUsed[i])
            {
                continue;
            }

            if (PeriodOf(node) is not { } period || sums.Steps > MostSteps)
            {
                Array.ForEach(graph.OperandsOf(i), operand => isUsed[operand] = true);
                continue;
            }

            foreach (var (term, weight) in sums.Of(node.A).Terms)
            {
                var repeats = term < graph.Inputs && IsWhole(weight * (model.Axes[term].Max - model.Axes[term].Min) / period);
                (repeats ? isAngle : isUsed)[term] = true;
            }
        }

        return [.. Enumerable.Range(0, graph.Inputs).Where(slot => isAngle[slot] && !isUsed[slot] && !model.Axes[slot].IsOpen)];
    }

    public static bool MayHave(Graph graph) => Array.Exists(graph.Nodes, node => PeriodOf(node) is not null);

    private static double? PeriodOf(Node node) => node switch
    {
        { Op: Op.Call, Function: MathFunction.Sin or MathFunction.Cos } => Math.Tau,
        { Op: Op.Call, Function: MathFunction.Tan } => Math.PI,
        _ => null,
    };

    private static bool IsWhole(double turns) => Math.Round(turns) != 0 && Math.Abs(turns - Math.Round(turns)) <= TurnError;
}
