using DslOpt.Algorithms;
using DslOpt.Graphs;

namespace DslOpt.Modelling;

/// <summary>
/// Tells a loop that converges from one that steps on until something happens. The results of the second kind jump wherever a design
/// needs one pass more, and their slopes say little.
/// </summary>
internal static class LoopSteps
{
    /// <summary>A last pass that changes a reading by less than this share has only polished it.</summary>
    private const double Polish = 1e-5;

    private const int Designs = 2;

    public static bool AreSeenIn(Model model, Graph graph, int[] readings)
    {
        var (point, design) = (new double[model.FreeSlots.Length], new double[model.Axes.Length]);
        var (whole, early, random) = (new double[graph.Nodes.Length], new double[graph.Nodes.Length], new RandomSource(0));
        for (var draw = 0; draw < Designs && Array.Exists(graph.Blocks, block => block.IsLoop); draw++)
        {
            new Box(model).Draw(point, random);
            model.Decode(point, design);
            graph.Evaluate(design, whole);
            graph.Evaluate(design, early, new(graph.Blocks.Length) { EndsLoopsEarly = true });
            if (Array.Exists(readings, node => Math.Abs(whole[node] - early[node]) > Polish * graph.MagnitudeOf(node, whole)))
            {
                return true;
            }
        }

        return false;
    }
}
