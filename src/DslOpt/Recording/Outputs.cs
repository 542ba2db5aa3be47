using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Recording;

/// <summary>Collects the nodes of a class's objectives and constraints, whoever has read them, as a <see cref="RecordedModel"/>.</summary>
internal sealed class Outputs(Model model, GraphBuilder graph)
{
    /// <summary>In a larger graph, looking for designs on both sides of its tests would get nowhere within its effort.</summary>
    private const int MostNodesForTests = 1_000_000;

    private readonly Margins margins = new(graph);
    private readonly List<RecordedRow> rows = [];
    private readonly Dictionary<int, int[]> residuals = [];
    private readonly int[] objectives = Array.ConvertAll(model.Objectives, _ => -1);

    /// <summary>The place of each constraint member in the model, where one with a limit per element stands once for each.</summary>
    private readonly List<int> firstOfMember = FirstOfEachMember(model);

    /// <summary>What the reader may take for granted of a slot.</summary>
    public static Bounds BoundsOf(Axis axis)
    {
        var isWhole = axis.IsChoice || (axis.IsDiscrete && double.IsInteger(axis.Min) && double.IsInteger(axis.Step));
        for (var level = 0; isWhole && axis is { IsCatalogue: true, IsChoice: false } && level <= axis.LastLevel; level++)
        {
            isWhole = double.IsInteger(axis.ValueOfLevel(level));
        }

        var traits = !isWhole ? Traits.None : IsSwitch(axis) ? Traits.Whole | Traits.Truth : Traits.Whole;
        return new(Math.Max(axis.Min, double.MinValue), Math.Min(axis.Max, double.MaxValue), traits);
    }

    public static double[]? ListOf(Axis axis) =>
        axis.IsCatalogue ? [.. Enumerable.Range(0, (int)axis.LastLevel + 1).Select(level => axis.ValueOfLevel(level))] : null;

    /// <summary>A yes or a no.</summary>
    public static bool IsSwitch(Axis axis) => axis is { IsChoice: true, Min: 0, Max: 1 };

    public int NodeOfSlot(int slot) => model.Axes[slot].IsFixed ? graph.Constant(model.Axes[slot].Min) : slot;

    public string NameOf(int output) =>
        output < objectives.Length ? model.Objectives[output].Label.Name : SpecOf(output).Label.MemberName;

    public bool IsRule(int output) => output >= objectives.Length && SpecOf(output).IsRule;

    /// <param name="output">Its place among the objectives and the constraint members.</param>
    /// <param name="items">Its value, or its elements. Those of a bool are truths.</param>
    /// <returns>False if there are more or fewer than it must have.</returns>
    public bool Add(int output, List<(int Presence, int Node)> items)
    {
        if (output < objectives.Length)
        {
            objectives[output] = model.Objectives[output].Loss is { } loss ? SumOf(output, loss, items) : items[0].Node;
            return true;
        }

        var number = firstOfMember[output - objectives.Length];
        var constraint = model.Constraints[number];
        if (constraint is { IsRule: true, IsArray: false })
        {
            foreach (var (holds, margin) in margins.PartsOf(items[0].Node))
            {
                rows.Add(new(number, -1, margin, constraint.Limits) { Holds = holds });
            }

            return true;
        }

        if (!constraint.IsArray && (items.Count != firstOfMember[output - objectives.Length + 1] - number || !AreAllPresent(items)))
        {
            return false;
        }

        for (var k = 0; k < items.Count; k++)
        {
            rows.Add(
                constraint.IsArray ? RowOf(number, k, items[k]) : new(number + k, -1, items[k].Node, model.Constraints[number + k].Limits));
        }

        return true;
    }

    public bool AreAllPresent(List<(int Presence, int Node)> items) => items.TrueForAll(item => item.Presence == graph.True);

    public Reading Build(int fault, Fidelity fidelity, List<UnreadMember> unread, IReadOnlyCollection<(int Guard, int Truth)> tests)
    {
        const int NodesPerRow = 3;
        var firstResidual = 1 + objectives.Length + (NodesPerRow * rows.Count);
        int[] roots = [.. new int[firstResidual], .. residuals.Values.SelectMany(nodes => nodes)];
        roots[0] = fault == graph.False ? -1 : fault;
        objectives.CopyTo(roots, 1);
        for (int row = 0, at = 1 + objectives.Length; row < rows.Count; row++, at += NodesPerRow)
        {
            (roots[at], roots[at + 1], roots[at + 2]) = (rows[row].Value, rows[row].Holds, rows[row].Presence);
        }

        var (built, renumbered) = (graph.Build(roots), new RecordedRow[rows.Count]);
        for (int row = 0, at = 1 + objectives.Length; row < rows.Count; row++, at += NodesPerRow)
        {
            renumbered[row] = rows[row] with { Value = roots[at], Holds = roots[at + 1], Presence = roots[at + 2] };
        }

        foreach (var nodes in residuals.Values)
        {
            roots.AsSpan(firstResidual, nodes.Length).CopyTo(nodes);
            firstResidual += nodes.Length;
        }

        var recorded = new RecordedModel
        {
            Graph = built,
            Fault = roots[0],
            Objectives = roots[1..(1 + objectives.Length)],
            Residuals = residuals,
            Rows = renumbered,
            Fidelity = fidelity,
            Unread = unread,
        };
        return new(recorded, tests.Count > 0 && unread.Count == 0 && graph.Count <= MostNodesForTests ? GraphOf(tests) : null);
    }

    private static List<int> FirstOfEachMember(Model model)
    {
        var firsts = new List<int>();
        for (var number = 0; number <= model.Constraints.Length; number++)
        {
            if (number == model.Constraints.Length || model.Constraints[number].Label.Element <= 0)
            {
                firsts.Add(number);
            }
        }

        return firsts;
    }

    private int SumOf(int objective, ResidualLoss loss, List<(int Presence, int Node)> items)
    {
        if (!AreAllPresent(items))
        {
            throw new UnreadException(new("has residuals that only some designs have", "return 0 for a point that is left out"));
        }

        residuals[objective] = [.. items.Select(item => item.Node)];
        return items.Aggregate(graph.False, (sum, item) => graph.Add(sum, loss.Of(graph, item.Node)));
    }

    private ConstraintSpec SpecOf(int output) => model.Constraints[firstOfMember[output - objectives.Length]];

    private TestGraph GraphOf(IReadOnlyCollection<(int Guard, int Truth)> tests)
    {
        var (nodes, next) = (new int[2 * tests.Count], 0);
        foreach (var (guard, truth) in tests)
        {
            (nodes[next++], nodes[next++]) = (guard, truth);
        }

        return new(graph.Build(nodes), nodes);
    }

    /// <summary>An element that a design lacks has a value that plainly holds.</summary>
    private RecordedRow RowOf(int number, int element, (int Presence, int Node) item)
    {
        var constraint = model.Constraints[number];
        var (limits, reading) = (constraint.Limits, constraint.IsRule ? margins.Of(item.Node) : item.Node);
        var holding = limits.Length == 2
            ? (limits[0].Value + limits[1].Value) / 2
            : limits[0].Value + (limits[0].Sign * (1 + Math.Abs(limits[0].Value)));
        var isAlways = item.Presence == graph.True;
        return new(number, element, isAlways ? reading : graph.Select(item.Presence, reading, graph.Constant(holding)), limits)
        {
            Holds = constraint.IsRule ? graph.Or(graph.Not(item.Presence), item.Node) : -1,
            Presence = isAlways ? -1 : item.Presence,
        };
    }
}
