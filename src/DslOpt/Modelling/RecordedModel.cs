using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Modelling;

/// <summary>
/// A model's objectives and constraints as nodes of one graph, whose inputs are the slots of a design. Wherever the class's own
/// members return without throwing, the graph gives their values, but for rounding in the last places.
/// </summary>
internal sealed class RecordedModel
{
    // A few hundred units in the last place, for a result that is reached by other steps than the class's own.
    private const double DoubleError = 1e-13;
    private const double SingleError = 1e-5;

    public required Graph Graph { get; init; }

    /// <summary>The node of each objective in its own sign, or -1 if it was not read. <see cref="Model.Weights"/> make the cost.</summary>
    public required int[] Objectives { get; init; }

    /// <summary>By the number of an objective that was read from [Residuals], their nodes.</summary>
    public IReadOnlyDictionary<int, int[]> Residuals { get; init; } = System.Collections.ObjectModel.ReadOnlyDictionary<int, int[]>.Empty;

    /// <summary>The readings of the constraints that were read, in order of declaration.</summary>
    public required RecordedRow[] Rows { get; init; }

    /// <summary>A truth that holds wherever the class's own members may throw, or -1 if they never do.</summary>
    public int Fault { get; init; } = -1;

    public Fidelity Fidelity { get; init; }

    /// <summary>How far, as a share of their size, its values may be from the class's own. 0 if it takes the very same steps.</summary>
    public double RelativeError => Fidelity switch
    {
        Fidelity.Exact => 0,
        Fidelity.Single => SingleError,
        _ => DoubleError,
    };

    public IReadOnlyList<UnreadMember> Unread { get; init; } = [];

    public bool IsComplete => Unread.Count == 0;

    /// <summary>It is complete and has no blocks, as bounds, second derivatives and exports need.</summary>
    public bool IsAlgebraic => IsComplete && !Graph.HasBlocks;

    /// <summary>The nodes of the objectives and of the rows' values.</summary>
    public IEnumerable<int> Readings => Objectives.Concat(Rows.Select(row => row.Value));

    /// <summary>The fault, the objectives, and each row's value, truth and presence. Some are -1.</summary>
    public int[] Roots => [Fault, .. Objectives, .. Rows.SelectMany(row => row.Nodes)];

    /// <summary>The same on another graph, in which these nodes are its <see cref="Roots"/>. It has no residuals.</summary>
    public RecordedModel With(Graph graph, int[] roots)
    {
        var firstRow = 1 + Objectives.Length;
        RecordedRow Renumbered(RecordedRow row, int place) =>
            row with { Value = roots[place], Holds = roots[place + 1], Presence = roots[place + 2] };

        return new()
        {
            Graph = graph,
            Fault = roots[0],
            Objectives = roots[1..firstRow],
            Fidelity = Fidelity,
            Rows = [.. Rows.Select((row, number) => Renumbered(row, firstRow + (3 * number)))],
        };
    }

    /// <summary>What its formulas say of the model.</summary>
    public ModelTraits TraitsOf(Model model)
    {
        int[] readings = [.. Readings.Where(node => node >= 0)];
        var mayJump = Graph.MayJump(readings) || (Graph.HasBlocks && LoopSteps.AreSeenIn(model, Graph, readings));
        return (mayJump ? ModelTraits.Piecewise : ModelTraits.None) | (Graph.HasBlocks ? ModelTraits.Analysed : ModelTraits.None);
    }

    /// <summary>A clause on its first block, as in "Stress solves a linear system", or null if it has none.</summary>
    public string? AboutBlock(Model model)
    {
        if (!Graph.HasBlocks)
        {
            return null;
        }

        var (first, splicer) = (Array.FindIndex(Graph.Nodes, node => node.Op == Op.Block), new Splicer(Graph));
        var user = Objectives.Select((node, k) => (model.Objectives[k].Label, Node: node))
            .Concat(Rows.Select(row => (model.Constraints[row.Constraint].Label, Node: row.Value)))
            .DistinctBy(member => member.Label.MemberName).FirstOrDefault(member => splicer.Cone(member.Node).Contains(first));
        return $"{user.Label?.MemberName ?? model.Name} {Graph.Blocks[0].Deed}";
    }

    /// <summary>The same with some members as black boxes.</summary>
    public RecordedModel Without(Model model, IReadOnlyCollection<UnreadMember> members)
    {
        var names = members.Select(member => member.Name).ToHashSet();
        return new()
        {
            Graph = Graph,
            Objectives = [.. Objectives.Select((node, k) => names.Contains(model.Objectives[k].Label.Name) ? -1 : node)],
            Rows = Array.FindAll(Rows, row => !names.Contains(model.Constraints[row.Constraint].Label.MemberName)),
            Residuals = Residuals,
            Fault = Fault,
            Fidelity = Fidelity,
            Unread = [.. members.Concat(Unread).DistinctBy(member => member.Name)],
        };
    }
}

/// <summary>
/// One number that must lie within limits. A bool has a row for each comparison that must hold, with a margin as its value.
/// </summary>
/// <param name="Constraint">Its place in <see cref="Model.Constraints"/>.</param>
/// <param name="Element">Its place in an array constraint, or -1.</param>
/// <param name="Value">Its node.</param>
/// <param name="Limits">One or two.</param>
internal readonly record struct RecordedRow(int Constraint, int Element, int Value, Limit[] Limits)
{
    /// <summary>For a bool, the truth that C# computes, else -1. It decides where the margin cannot: at 0, and on NaN.</summary>
    public int Holds { get; init; } = -1;

    /// <summary>
    /// For an element that only some designs have, the truth that this one does, else -1. Without it, the value plainly holds.
    /// </summary>
    public int Presence { get; init; } = -1;

    public int[] Nodes => [Value, Holds, Presence];

    public bool IsPresentIn(double[] values) => Presence < 0 || values[Presence] != 0;

    /// <summary>Its reading, given every node's value. A bool's margin is on the side of 0 that its truth names.</summary>
    public double ReadingIn(double[] values) => Holds < 0 ? values[Value] : Verdict.Settle(values[Holds] != 0, values[Value]);
}

/// <summary>A member that stays a black box, and why, as in "it calls File.ReadAllText".</summary>
internal sealed record UnreadMember(string Name, string Reason)
{
    /// <summary>A design at which it differed from its formulas.</summary>
    public double[]? Witness { get; init; }
}
