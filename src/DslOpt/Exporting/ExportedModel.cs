using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Modelling;
using DslOpt.Reformulating;

namespace DslOpt.Exporting;

internal sealed record Column(string Name, double Lower, double Upper, bool IsInteger, double? Start);

internal sealed record NamedRow(string Name, int Node, double Lower, double Upper);

internal sealed record NamedObjective(string Name, int Node, bool IsMaximised);

/// <summary>An algebraic model as the writers need it: a graph whose inputs are the columns, and a name of its own for each row.</summary>
internal sealed record ExportedModel(List<Column> Columns, List<NamedObjective> Objectives, List<NamedRow> Rows, Graph Graph)
{
    /// <param name="model">Its variables and names.</param>
    /// <param name="recorded">Its formulas, of which <see cref="Obstacles"/> finds none.</param>
    /// <param name="start">The instance's values. Those that are allowed are written as the start.</param>
    /// <inheritdoc cref="Translator.Of" path="/exception"/>
    public static ExportedModel Of(Model model, RecordedModel recorded, double[] start)
    {
        var algebraic = Translator.Of(model, recorded, start).WithMargins(1);
        var (graph, objectives, rows) = AlgebraicGraph.Of(algebraic);
        Column Started(AlgebraicColumn column, int j)
        {
            var value = algebraic.Start[j];
            var isAllowed = double.IsFinite(value) && value >= column.Lower && value <= column.Upper
                && (column.Slot < 0 || model.Axes[column.Slot].Allows(start[column.Slot]));
            return new(column.Name, column.Lower, column.Upper, column.IsInteger, isAllowed ? value : null);
        }

        var counts = algebraic.Objectives.ToDictionary(objective => objective.Name, _ => 1);
        string NameFor(string member) =>
            (counts[member] = counts.GetValueOrDefault(member) + 1) is > 1 and var k ? $"{member}.{k}" : member;

        return new(
            [.. algebraic.Columns.Select(Started)],
            [.. algebraic.Objectives.Zip(objectives, (objective, node) => new NamedObjective(objective.Name, node, objective.IsMaximised))],
            [.. algebraic.Rows.Zip(rows, (row, node) => new NamedRow(NameFor(row.Member), node, row.Lower, row.Upper))],
            graph);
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

        return model.Variations.Select(varied => $"{model.Axes[varied.Slot].Variable.Label.Name} has a tolerance or scatter").Distinct()
            .Concat(model.HasPriorities ? ["its objectives have priorities, which the format cannot state"] : [])
            .Concat(recorded.Unread.Select(member => $"{member.Name} is no formula, since {member.Reason}"));
    }
}
