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
        int[] own = [source.Fault, .. source.Objectives, .. source.Rows.SelectMany(NodesOf)];
        splicer.Copy(splicer.Cone(own), target, nodeOfSlot);
        var objectives = Array.ConvertAll(source.Objectives, splicer.CopyOf);
        RecordedRow[] added = [.. addRows?.Invoke(objectives) ?? []];
        int[] roots = [.. own.Select(splicer.CopyOf), .. added.SelectMany(NodesOf)];
        for (var k = 0; k < objectives.Length && objectiveOf is not null; k++)
        {
            roots[1 + k] = objectiveOf(k, objectives);
        }

        var graph = target.Build(roots);
        var firstRow = 1 + source.Objectives.Length;
        RecordedRow Renumbered(RecordedRow row, int place) =>
            row with { Value = roots[place], Holds = roots[place + 1], Presence = roots[place + 2] };

        return new RecordedModel
        {
            Graph = graph,
            Fault = roots[0],
            Objectives = roots[1..firstRow],
            Fidelity = source.Fidelity,
            Rows = [.. source.Rows.Concat(added).Select((row, number) => Renumbered(row, firstRow + (3 * number)))],
        };
    }

    private static int[] NodesOf(RecordedRow row) => [row.Value, row.Holds, row.Presence];
}
