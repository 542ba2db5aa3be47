using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Exporting;

internal sealed record NamedObjective(string Name, int Node, bool IsMaximised);

/// <summary>A recorded model in the terms that other solvers know.</summary>
/// <param name="Columns">The slots, and then the variables that were added.</param>
/// <param name="Objectives">One, unless there are several without weights.</param>
/// <param name="Rows">The constraints, and then the rows that were added.</param>
/// <param name="Graph">Its inputs are the columns.</param>
internal sealed record ExportedModel(List<Column> Columns, List<NamedObjective> Objectives, List<NamedRow> Rows, Graph Graph)
{
    /// <summary>No node adds more variables than an equality's two switches, or a kink's switch and value.</summary>
    private const int MostColumnsPerNode = 2;

    /// <param name="model">Its variables and names.</param>
    /// <param name="recorded">Its formulas, of which <see cref="Obstacles"/> finds none.</param>
    /// <param name="start">The instance's values.</param>
    /// <param name="isLinear">Whether to spend further variables on keeping it linear.</param>
    public static ExportedModel Of(Model model, RecordedModel recorded, double[] start, bool isLinear)
    {
        var (graph, grain) = (recorded.Graph, new Grain(model, recorded.Graph));
        var (demands, starts) = (Demands.Of(model, recorded, grain).ToList(), new double[graph.Nodes.Length]);
        var goals = model.HasObjective ? recorded.Objectives : [];
        graph.Evaluate(start, starts);

        (Algebra, Translator) Translate(int room)
        {
            var algebra = new Algebra(model, start, room);
            var translator = new Translator(graph, grain, starts, algebra, isLinear);
            translator.Translate(goals.Concat(demands.SelectMany(demand => new[] { demand.Node, demand.Less })).Where(node => node >= 0));
            algebra.TieDiscretes();
            return (algebra, translator);
        }

        // A graph's inputs come first, so one pass only counts them.
        var indices = graph.Nodes.Where(node => node.Op == Op.Lookup).Select(node => node.A).ToHashSet();
        var levels = model.Axes.Select((axis, slot) => axis.IsCatalogue || indices.Contains(slot) ? (int)axis.LastLevel + 1 : 1).Sum();
        var entries = graph.Nodes.Sum(node => node.Op == Op.Lookup ? node.C : 0);
        var (written, copies) = Translate(Translate((MostColumnsPerNode * graph.Nodes.Length) + levels + entries).Item1.Columns.Count);
        var rows = demands.ConvertAll(demand => new NamedRow(
            demand.Name,
            demand.Less < 0 ? copies[demand.Node] : written.Builder.Subtract(copies[demand.Node], copies[demand.Less]),
            demand.Lower,
            demand.Upper));
        return Built(written, ObjectivesOf(model, written, Array.ConvertAll(goals, goal => copies[goal])), [.. rows, .. written.Rows]);
    }

    /// <summary>Each member that cannot be exported, with the reason.</summary>
    public static IEnumerable<string> Obstacles(Model model, RecordedModel? recorded)
    {
        if (recorded is null || model.Has(ModelTraits.Noisy))
        {
            return [model.Has(ModelTraits.Noisy) ? "it is noisy" : "its members are not formulas"];
        }

        if (recorded.AboutBlock(model) is { } block)
        {
            return [$"{block}, which is no formula to other solvers; make its unknowns variables, and its equations constraints"];
        }

        var reasons = ReasonsOfNodes(model, recorded.Graph);
        var ofObjectives = recorded.Objectives.Select((node, k) => (model.Objectives[k].Label.Name, Node: node));
        var ofRows = recorded.Rows.Select(
            row => (model.Constraints[row.Constraint].Label.Name, Node: row.Holds >= 0 ? row.Holds : row.Value));
        var ofFormulas = ofObjectives.Concat(ofRows).Append((Name: "a test that leads to a throw", Node: recorded.Fault))
            .Where(member => member.Node >= 0 && reasons[member.Node] is not null);
        return model.Variables.Where(variable => variable.IsPermutation).Select(variable => $"{variable.Label.Name} is a permutation")
            .Concat(
                model.Variations.Select(varied => $"{model.Axes[varied.Slot].Variable.Label.Name} has a tolerance or scatter").Distinct())
            .Concat(model.HasPriorities ? ["its objectives have priorities, which the format cannot state"] : [])
            .Concat(recorded.Unread.Select(member => $"{member.Name} is no formula, since {member.Reason}"))
            .Concat(ofFormulas.Select(member => $"{member.Name} {reasons[member.Node]}").Distinct());
    }

    private static string?[] ReasonsOfNodes(Model model, Graph graph)
    {
        var reasons = new string?[graph.Nodes.Length];
        for (var i = graph.Inputs; i < reasons.Length; i++)
        {
            var node = graph.Nodes[i];
            reasons[i] = node.Op switch
            {
                Op.Wrap => "has int arithmetic that can overflow",
                Op.Lookup when node.A >= graph.Inputs || !model.Axes[node.A].IsDiscrete => "indexes a table by a computed number",
                _ => graph.OperandsOf(i).Select(operand => reasons[operand]).FirstOrDefault(reason => reason is not null),
            };
        }

        return reasons;
    }

    private static List<NamedObjective> ObjectivesOf(Model model, Algebra algebra, int[] nodes) => nodes.Length > 1 && model.HasWeights
        ? [new("WeightedSum", algebra.Sum(nodes.Select((node, k) => algebra.Times(model.Weights[k], node))), IsMaximised: false)]
        : [.. nodes.Select((node, k) => new NamedObjective(model.Objectives[k].Label.Name, node, model.Objectives[k].Sign < 0))];

    private static ExportedModel Built(Algebra algebra, List<NamedObjective> objectives, List<NamedRow> rows)
    {
        int[] roots = [.. objectives.Select(objective => objective.Node), .. rows.Select(row => row.Node)];
        var graph = algebra.Builder.Build(roots);
        return new(
            algebra.Columns,
            [.. objectives.Select((objective, k) => objective with { Node = roots[k] })],
            [.. rows.Select((row, i) => row with { Node = roots[objectives.Count + i] })],
            graph);
    }
}
