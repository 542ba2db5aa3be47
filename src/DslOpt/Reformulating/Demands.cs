using DslOpt.Graphs;
using DslOpt.Modelling;
using DslOpt.Structure;

namespace DslOpt.Reformulating;

/// <summary>A row in a graph's nodes: Lower ≤ Node − Less ≤ Upper, where Less may be -1 for none.</summary>
internal sealed record Demand(string Member, int Node, int Less, double Lower, double Upper)
{
    /// <inheritdoc cref="AlgebraicRow.Margin"/>
    public double Margin { get; init; }

    /// <summary>The node is a truth, and both limits are the value that it must have.</summary>
    public bool IsLogic { get; init; }

    /// <summary>For logic, a node that is the further below 0 the more it fails, or -1.</summary>
    public int Guide { get; init; } = -1;
}

/// <summary>All that a feasible design must meet. A margin would not do for a bool, since it is 0 where a strict test fails.</summary>
internal sealed class Demands(Graph graph, Grain grain)
{
    public static List<Demand> Of(Model model, RecordedModel simplified, Grain grain)
    {
        var demands = new Demands(simplified.Graph, grain);
        var ofRows = simplified.Rows.SelectMany(row => demands.OfRow(model.Constraints[row.Constraint].Label.NameOf(row.Element), row));
        var ofFault = simplified.Fault < 0 ? [] : demands.OfTruth("DoesNotThrow", simplified.Fault, holds: false, guide: -1);
        return [.. ofRows, .. ofFault.Where(demand => !demands.IsTestForOverflow(demand))];
    }

    /// <summary>The truths that must all have the value beside them for a truth to have its own.</summary>
    /// <param name="graph">The graph.</param>
    /// <param name="root">The truth.</param>
    /// <param name="holds">Its value.</param>
    /// <param name="maySplit">Whether an inner truth may be taken apart.</param>
    public static IEnumerable<(int Truth, bool Holds)> PartsOf(Graph graph, int root, bool holds, Func<int, bool> maySplit)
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
            else if (node.Op == (next.Holds ? Op.And : Op.Or) && (next.Truth == root || maySplit(next.Truth)))
            {
                open.Push((node.B, next.Holds));
                open.Push((node.A, next.Holds));
            }
            else
            {
                yield return next;
            }
        }
    }

    /// <returns>Null unless the truth is a comparison that one row can state.</returns>
    public Demand? OfComparison(string member, Node node, bool holds)
    {
        if (node.Op == Op.Equal && holds && node.A != node.B)
        {
            return new(member, node.A, node.B, 0, 0);
        }

        // A comparison with NaN fails either way round.
        if (node.Op is not (Op.Less or Op.LessOrEqual) || (!holds && (grain[node.A].MayBeNaN || grain[node.B].MayBeNaN)))
        {
            return null;
        }

        var (lesser, greater) = holds ? (node.A, node.B) : (node.B, node.A);
        return node.Op == Op.Less == holds ? Strictly(member, lesser, greater) : new(member, lesser, greater, double.NegativeInfinity, 0);
    }

    public Demand Strictly(string member, int lesser, int greater) => grain.GapBetween(lesser, greater) is { } gap
        ? new(member, lesser, greater, double.NegativeInfinity, -gap)
        : new(member, lesser, greater, double.NegativeInfinity, 0) { Margin = grain.MarginBetween(lesser, greater) };

    private IEnumerable<Demand> OfRow(string member, RecordedRow row)
    {
        var (lower, upper) = ProgramBuilder.RangeOf(row.Limits);
        return row.Holds >= 0 ? OfTruth(member, row.Holds, holds: true, row.Value) : [new(member, row.Value, -1, lower, upper)];
    }

    /// <summary>Conjunctions come apart into plain rows, which need no switch.</summary>
    private IEnumerable<Demand> OfTruth(string member, int root, bool holds, int guide) => PartsOf(graph, root, holds, _ => true)
        .Where(part => !(part.Holds ? grain[part.Truth].IsTrue : grain[part.Truth].IsFalse))
        .Select(part => OfComparison(member, graph.Nodes[part.Truth], part.Holds)
            ?? new(member, part.Truth, -1, part.Holds ? 1 : 0, part.Holds ? 1 : 0) { IsLogic = true, Guide = guide });

    /// <summary>Checked arithmetic on a whole variable without a bound throws only where no solver would go.</summary>
    private bool IsTestForOverflow(Demand demand) => demand.Less >= 0 && demand.Lower != demand.Upper
        && ((IsEndOfInt(demand.Node) && grain.IsEndless(demand.Less)) || (IsEndOfInt(demand.Less) && grain.IsEndless(demand.Node)));

    private bool IsEndOfInt(int node) => graph.IsConstant(node, out var value) && Math.Abs(value) >= int.MaxValue;
}
