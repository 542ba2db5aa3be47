using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Reformulating;

/// <summary>
/// Finds the least values that a loop keeps from double.MaxValue on, as in <c>if (open[j]) best = Math.Min(best, d[j])</c>. No solver can
/// hold that number. Where it would ruin the design, the loop means the least of those that are on, of which there must be one.
/// </summary>
internal sealed class Sentinels
{
    /// <summary>A number is a sentinel if it makes a cost or a limited value at least this.</summary>
    public const double Ruin = 1e20;

    private readonly Graph graph;
    private readonly Grain grain;

    /// <summary>How much of each node reaches the cost or an upper limit with nothing to cancel it.</summary>
    private readonly double[] factors;

    public Sentinels(Model model, RecordedModel recorded, Grain grain)
    {
        (graph, this.grain, factors) = (recorded.Graph, grain, new double[recorded.Graph.Nodes.Length]);
        if (model.HasWeights && recorded.Objectives is [var cost] && model.Weights[0] > 0)
        {
            Reach(cost, model.Weights[0]);
        }

        foreach (var row in recorded.Rows.Where(row => row is { Holds: < 0, Presence: < 0 }))
        {
            Reach(row.Value, Array.Exists(row.Limits, limit => limit.Sign < 0 && limit.Value + limit.Tolerance < Ruin) ? 1 : 0);
        }

        for (var i = factors.Length - 1; i >= graph.Inputs; i--)
        {
            PassOn(graph.Nodes[i], factors[i]);
        }
    }

    /// <returns>The values, each with the truth that it counts, or null if the node ends no such loop.</returns>
    public List<(int IsOn, int Value)>? OptionsOf(int number)
    {
        if (!(factors[number] * grain[number].High >= Ruin))
        {
            return null;
        }

        var (options, earlier) = (new List<(int IsOn, int Value)>(), number);
        for (; graph.Nodes[earlier] is { Op: Op.Select } pass && OptionOf(pass) is { } option; earlier = pass.C)
        {
            options.Add(option);
        }

        var startsFromSentinel = graph.IsConstant(earlier, out var start) && factors[number] * start >= Ruin;
        return startsFromSentinel && options.TrueForAll(option => IsBelow(option.Value, start)) ? options : null;
    }

    private bool IsBelow(int node, double sentinel) => grain.IsAlwaysFinite(node) && grain[node].High < sentinel;

    private void Reach(int node, double factor) => factors[node] = Math.Max(factors[node], factor);

    private void PassOn(Node node, double factor)
    {
        if (factor > 0 && node is ({ Op: Op.Add } or { Op: Op.Call, Function: MathFunction.Max }))
        {
            Reach(node.A, grain[node.B].Low >= 0 ? factor : 0);
            Reach(node.B, grain[node.A].Low >= 0 ? factor : 0);
        }
        else if (factor > 0 && node.Op == Op.Multiply)
        {
            Reach(node.A, factor * Math.Max(0, grain[node.B].Low));
            Reach(node.B, factor * Math.Max(0, grain[node.A].Low));
        }
    }

    /// <summary>One pass, which keeps the earlier value unless its own is on and less.</summary>
    private (int IsOn, int Value)? OptionOf(Node pass)
    {
        bool IsLess(int test, int value) =>
            graph.Nodes[test] is { Op: Op.Less or Op.LessOrEqual } less && (less.A, less.B) == (value, pass.C);

        var (test, taken) = (graph.Nodes[pass.A], graph.Nodes[pass.B]);
        if (taken is { Op: Op.Call, Function: MathFunction.Min } && (taken.A == pass.C || taken.B == pass.C))
        {
            return (pass.A, taken.A == pass.C ? taken.B : taken.A);
        }

        if (taken.Op == Op.Select && taken.C == pass.C && IsLess(taken.A, taken.B))
        {
            return (pass.A, taken.B);
        }

        if (test.Op == Op.And && (IsLess(test.A, pass.B) || IsLess(test.B, pass.B)))
        {
            return (IsLess(test.A, pass.B) ? test.B : test.A, pass.B);
        }

        // The reader drops a comparison that the ranges decide.
        return grain[pass.B].High <= grain[pass.C].Low ? (pass.A, pass.B) : null;
    }
}
