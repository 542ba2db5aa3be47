using System.Text;
using static DslOpt.Modelling.NumberText;

namespace DslOpt;

/// <summary>The best design and its alternatives side by side, for the text and the page alike.</summary>
internal static class AlternativesText
{
    private const int MostVariables = 40;

    public static string Of(Result best, IReadOnlyList<Result> alternatives, int count, double within)
    {
        var text = new StringBuilder();
        var table = new TextTable(["Alternative", ">Best", .. alternatives.Select((_, k) => $">{Number(k + 1)}"), "Unit"]);
        (alternatives.Count > 0 ? RowsOf([best, .. alternatives]).ToList() : []).ForEach(table.Add);
        table.AppendTo(text);
        if (alternatives.Count < count)
        {
            var found = alternatives.Count == 0 ? "No other design was" : $"Only {alternatives.Count} of {count} alternatives were";
            text.AppendLine().AppendFolded($"{found} found within {Percent(within)} of the best.");
        }

        return text.ToString().TrimEnd();
    }

    /// <summary>A name, a cell for each design, and a unit: the objectives, and then the variables that differ, choices first.</summary>
    /// <param name="designs">The best one first.</param>
    public static IEnumerable<string[]> RowsOf(Result[] designs)
    {
        var best = designs[0];
        foreach (var (k, objective) in best.Objectives.Index())
        {
            yield return [objective.Name, .. designs.Select(design => Number(design.Objectives[k].Value)), objective.Unit ?? ""];
        }

        yield return ["Against the best", "", .. designs.Skip(1).Select(design => LossOf(design.Objective - best.Objective, best)), ""];
        var differing = best.Variables.Index().OrderBy(each => !each.Item.Axis.IsDiscrete)
            .Select(each => (Variable: each.Item, Cells: Array.ConvertAll(designs, design => TextOf(design.Variables[each.Index]))))
            .Where(row => row.Cells.Distinct().Count() > 1).ToList();
        foreach (var (variable, cells) in differing.Take(MostVariables))
        {
            yield return [variable.Name, .. cells, variable.Unit ?? ""];
        }

        if (differing.Count > MostVariables)
        {
            yield return [$"and {Number(differing.Count - MostVariables, "N0")} more", .. designs.Select(_ => ""), ""];
        }
    }

    private static string TextOf(VariableReport variable) => Value(variable.Axis, variable.Value);

    private static string LossOf(double change, Result best) =>
        (change > 0 ? "+" : "") + (best.Objective == 0 ? Number(change, "G3") : Percent(change / Math.Abs(best.Objective), "0.##"));
}
