using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;
using DslOpt.Structure;

namespace DslOpt.Reformulating;

/// <summary>Rewrites the idioms of loops as what they mean. The values stay the same but for the order of additions.</summary>
internal sealed class Simplifier
{
    /// <summary>One branch of a loop's body adds no more terms than this to a running total.</summary>
    private const int MostTermsPerBranch = 12;

    private readonly Graph graph;
    private readonly HiddenKinks? withKinks;
    private readonly Grain grain;
    private readonly Sentinels sentinels;
    private readonly GraphBuilder builder;
    private readonly int[] copies;
    private readonly Dictionary<Node, int> choices = [];

    /// <summary>The truths that a loop is left with its sentinel.</summary>
    private readonly List<int> ruins = [];

    private Simplifier(Model model, RecordedModel recorded)
    {
        (graph, withKinks, grain) = (recorded.Graph, HiddenKinks.In(recorded.Graph, model), new Grain(model, recorded.Graph));
        sentinels = new(model, recorded, grain);
        (builder, copies) = (new GraphBuilder(graph.Inputs), new int[graph.Nodes.Length]);
        for (var i = 0; i < copies.Length; i++)
        {
            Interruption.Poll(i);
            copies[i] = i >= graph.Inputs ? Copy(i) : model.Axes[i].IsFixed ? builder.Constant(model.Axes[i].Min) : i;
            if (graph.Nodes[i].Op == Op.Select)
            {
                choices[graph.Nodes[i]] = copies[i];
            }
        }
    }

    /// <summary>
    /// Fixed variables become constants, an element that a design lacks holds by its truth, and a design that keeps a
    /// sentinel counts as one that throws.
    /// </summary>
    public static RecordedModel Of(Model model, RecordedModel recorded, out bool hasSentinels)
    {
        var simplifier = new Simplifier(model, recorded);
        hasSentinels = simplifier.ruins.Count > 0;
        var (builder, count) = (simplifier.builder, recorded.Objectives.Length);
        int CopyOf(int node) => node < 0 ? -1 : simplifier.copies[node];
        int TruthOf(RecordedRow row) =>
            row.Holds < 0 || row.Presence < 0 ? CopyOf(row.Holds) : builder.Or(builder.Not(CopyOf(row.Presence)), CopyOf(row.Holds));

        int[] roots =
        [
            .. recorded.Objectives.Select(CopyOf),
            .. recorded.Rows.SelectMany(row => new[] { CopyOf(row.Value), TruthOf(row) }),
            simplifier.ruins.Aggregate(CopyOf(recorded.Fault), (fault, ruin) => fault < 0 ? ruin : builder.Or(fault, ruin)),
        ];
        return new()
        {
            Graph = builder.Build(roots),
            Objectives = roots[..count],
            Rows = [.. recorded.Rows.Select(
                (row, i) => row with { Value = roots[count + (2 * i)], Holds = roots[count + (2 * i) + 1], Presence = -1 })],
            Fault = roots[^1],
            Fidelity = recorded.Fidelity,
        };
    }

    private static List<int> EarlierTotals(int total, Func<int, Node> nodeOf)
    {
        List<int> totals = [total];
        while (totals.Count <= MostTermsPerBranch && nodeOf(totals[^1]) is { Op: Op.Add or Op.Subtract } step)
        {
            totals.Add(step.A);
        }

        return totals;
    }

    private int Copy(int number) => graph.Nodes[number] switch
    {
        { Op: Op.Select } when sentinels.OptionsOf(number) is { } options => LeastOf(options),
        { Op: Op.Select } choice when (AsExtreme(number, choice) ?? AsTotalChosenBefore(choice) ?? AsTotal(choice)) is { } plain => plain,
        { Op: Op.Lookup } lookup when AsOneTable(lookup) is { } flat => flat,
        { Op: Op.Call } call when grain.Unclamped(call) is { } endless => copies[endless],
        { Op: Op.Constant } constant => builder.Constant(graph.Constants[constant.A]),
        var node => builder.Repeat(node, number, graph.ListOf(node), block: null, operand => copies[operand]),
    };

    private int LeastOf(List<(int IsOn, int Value)> options)
    {
        var most = builder.Constant(options.Max(option => grain[option.Value].High));
        ruins.Add(builder.Not(options.Select(option => copies[option.IsOn]).Aggregate(builder.Or)));
        return options.Select(option => builder.Select(copies[option.IsOn], copies[option.Value], most))
            .Aggregate((least, value) => builder.Call(MathFunction.Min, least, value));
    }

    /// <summary>if (x &lt; least) least = x; and tiers that meet. A test passes over a NaN where an extreme would not.</summary>
    private int? AsExtreme(int number, Node choice)
    {
        var test = graph.Nodes[choice.A];
        return withKinks?.Nodes[number] is { Op: Op.Call } kink
            && Array.TrueForAll([test.A, test.B, choice.B, choice.C], operand => !grain[operand].MayBeNaN)
                ? builder.Call(kink.Function, copies[kink.A], copies[kink.B])
                : null;
    }

    /// <summary>if (on) { total += a; total += b; } else total += c;</summary>
    private int? AsTotal(Node choice)
    {
        Node NodeOf(int node) => builder[node];
        var (whenTrue, whenFalse) = (EarlierTotals(copies[choice.B], NodeOf), EarlierTotals(copies[choice.C], NodeOf));
        var start = whenTrue.Intersect(whenFalse).FirstOrDefault(total => builder[total].Op > Op.Input, -1);
        int GainOf(List<int> totals) => Gain(totals.TakeWhile(total => total != start).Select(NodeOf));

        return start < 0 ? null : builder.Add(start, builder.Select(copies[choice.A], GainOf(whenTrue), GainOf(whenFalse)));
    }

    /// <summary>The same where the total was itself chosen by that test, so that each branch has read its own side of it.</summary>
    private int? AsTotalChosenBefore(Node choice)
    {
        Node NodeOf(int node) => graph.Nodes[node];
        var (whenTrue, whenFalse) = (EarlierTotals(choice.B, NodeOf), EarlierTotals(choice.C, NodeOf));
        int GainOf(List<int> totals, int start) =>
            Gain(totals.TakeWhile(total => total != start).Select(total => NodeOf(total) with { B = copies[NodeOf(total).B] }));

        foreach (var (ofTrue, ofFalse) in whenTrue.SelectMany(_ => whenFalse, (first, second) => (first, second)))
        {
            if (choices.TryGetValue(choice with { B = ofTrue, C = ofFalse }, out var start))
            {
                return builder.Add(start, builder.Select(copies[choice.A], GainOf(whenTrue, ofTrue), GainOf(whenFalse, ofFalse)));
            }
        }

        return null;
    }

    private int Gain(IEnumerable<Node> steps) =>
        steps.Aggregate(builder.False, (gain, step) => step.Op == Op.Add ? builder.Add(gain, step.B) : builder.Subtract(gain, step.B));

    /// <summary>distance[from][to], where a change of the second index would otherwise touch every row.</summary>
    private int? AsOneTable(Node lookup)
    {
        var rows = Array.ConvertAll(graph.Entries[lookup.B..(lookup.B + lookup.C)], entry => graph.Nodes[entry]);
        if (rows.Length < 2 || !Array.TrueForAll(rows, row => row.Op == Op.Lookup && (row.A, row.C) == (rows[0].A, rows[0].C)))
        {
            return null;
        }

        var index = builder.Add(builder.Multiply(builder.Constant(rows[0].C), copies[lookup.A]), copies[rows[0].A]);
        return builder.Lookup(index, [.. rows.SelectMany(row => graph.Entries[row.B..(row.B + row.C)]).Select(entry => copies[entry])]);
    }
}
