using DslOpt.Graphs;
using DslOpt.Modelling;
using DslOpt.Structure;

namespace DslOpt.Exporting;

/// <summary>A row in the recorded graph's nodes: Lower ≤ Node − Less ≤ Upper, where Less may be -1 for none.</summary>
internal sealed record Demand(string Name, int Node, int Less, double Lower, double Upper);

/// <summary>All that a feasible design must meet. A margin would not do for a bool, since it is 0 where a strict test fails.</summary>
internal static class Demands
{
    public static IEnumerable<Demand> Of(Model model, RecordedModel recorded, Grain grain)
    {
        var ofRows = recorded.Rows.SelectMany(
            row => OfRow(model.Constraints[row.Constraint].Label.NameOf(row.Element), row, recorded.Graph, grain));
        var ofFault = recorded.Fault < 0 ? [] : OfTruth("DoesNotThrow", recorded.Fault, holds: false, recorded.Graph, grain);
        return ofRows.Concat(ofFault).GroupBy(demand => demand.Name).SelectMany(
            parts => parts.Select((demand, k) => k == 0 ? demand : demand with { Name = $"{demand.Name}.{k + 1}" }));
    }

    private static IEnumerable<Demand> OfRow(string name, RecordedRow row, Graph graph, Grain grain)
    {
        if (row.Holds >= 0)
        {
            // An element that a design lacks demands nothing, so its truth must be at least its presence.
            return row.Presence < 0
                ? OfTruth(name, row.Holds, holds: true, graph, grain)
                : [new(name, row.Holds, row.Presence, 0, double.PositiveInfinity)];
        }

        var (lower, upper) = ProgramBuilder.RangeOf(row.Limits);
        return [new(name, row.Value, -1, lower, upper)];
    }

    /// <summary>Conjunctions come apart into plain rows, which need no switch.</summary>
    private static IEnumerable<Demand> OfTruth(string name, int root, bool holds, Graph graph, Grain grain)
    {
        var (open, seen) = (new Stack<(int Truth, bool Holds)>([(root, holds)]), new HashSet<(int, bool)>());
        while (open.TryPop(out var next))
        {
            var node = graph.Nodes[next.Truth];
            if (!seen.Add(next))
            {
                continue;
            }

            if (node.Op == Op.Not)
            {
                open.Push((node.A, !next.Holds));
            }
            else if (node.Op == (next.Holds ? Op.And : Op.Or))
            {
                open.Push((node.B, next.Holds));
                open.Push((node.A, next.Holds));
            }
            else
            {
                var wanted = next.Holds ? 1 : 0;
                yield return OfComparison(name, node, next.Holds, grain) ?? new(name, next.Truth, -1, wanted, wanted);
            }
        }
    }

    private static Demand? OfComparison(string name, Node node, bool holds, Grain grain)
    {
        if (node.Op == Op.Equal && holds && node.A != node.B)
        {
            return new(name, node.A, node.B, 0, 0);
        }

        if (node.Op is not (Op.Less or Op.LessOrEqual))
        {
            return null;
        }

        var (lesser, greater) = holds ? (node.A, node.B) : (node.B, node.A);
        var isStrict = node.Op == Op.Less == holds;
        return (isStrict ? grain.GapBetween(lesser, greater) : 0) is { } gap
            ? new(name, greater, lesser, gap, double.PositiveInfinity)
            : null;
    }
}
