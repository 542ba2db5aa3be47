using DslOpt.Graphs;

namespace DslOpt.Modelling;

/// <summary>Copies a complete recorded model into another graph.</summary>
internal static class RecordedCopy
{
    /// <param name="source">The model.</param>
    /// <param name="target">Builds the other graph.</param>
    /// <param name="nodeOfSlot">What stands for each slot there.</param>
    /// <param name="addRows">Makes further rows from the nodes of the objectives, or is null.</param>
    /// <param name="objectiveOf">Makes each new objective from its number and those nodes, or is null.</param>
    public static RecordedModel Of(
        RecordedModel source,
        GraphBuilder target,
        Func<int, int> nodeOfSlot,
        Func<int[], IEnumerable<RecordedRow>>? addRows = null,
        Func<int, int[], int>? objectiveOf = null)
    {
        var splicer = new Splicer(source.Graph);
        var own = source.Roots;
        splicer.Copy(splicer.Cone(own), target, nodeOfSlot);
        var objectives = Array.ConvertAll(source.Objectives, splicer.CopyOf);
        RecordedRow[] added = [.. addRows?.Invoke(objectives) ?? []];
        int[] roots = [.. own.Select(splicer.CopyOf), .. added.SelectMany(row => row.Nodes)];
        for (var k = 0; k < objectives.Length && objectiveOf is not null; k++)
        {
            roots[1 + k] = objectiveOf(k, objectives);
        }

        var extended = new RecordedModel
        {
            Graph = source.Graph,
            Objectives = source.Objectives,
            Rows = [.. source.Rows, .. added],
            Fidelity = source.Fidelity,
        };
        return extended.With(target.Build(roots), roots);
    }
}
