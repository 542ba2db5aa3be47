using System.Text;
using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Pareto;

/// <summary>A front as a table and as CSV, the same in every culture.</summary>
internal static class FrontText
{
    private const int RowsShown = 11;
    private const int VariablesShown = 6;

    public static string Of(ParetoResult result)
    {
        var text = new StringBuilder();
        if (result.Points.Count > 0)
        {
            text.Append(result.Problem.Name).Append(": ").Append(Number(result.Points.Count, "N0"))
                .AppendLine(result.Points.Count == 1 ? " design" : " designs on the front");
            text.Append(result.IsFeasible ? "" : ReportText.NotConfirmed + Environment.NewLine);
            AppendDesigns(text, result);
        }
        else
        {
            text.AppendLine(result.LeastViolating is { } closest
                ? $"No feasible design was found; this one violates least.{Environment.NewLine}{closest}"
                : $"{result.Problem.Name}: no design was evaluated");
        }

        result.Run.AppendTo(text.AppendLine());
        return text.ToString().TrimEnd();
    }

    public static void WriteCsv(ParetoResult result, TextWriter writer)
    {
        var model = result.Problem.Model;
        var variables = model.Axes.Where(axis => !axis.Variable.IsParameter).Select(axis => CsvText.Cell(axis.Name));
        writer.WriteLine(string.Join(',', [.. model.Objectives.Select(objective => objective.Label.Name), .. variables, "is knee"]));
        foreach (var (index, point) in result.Points.Index())
        {
            writer.WriteLine(string.Join(',', [
                .. point.Objectives.Select(objective => Settings.Show(objective.Value)),
                .. point.Variables.Select(variable =>
                    variable.Axis.NameOf(variable.Value) is { } name ? CsvText.Cell(name) : Settings.Show(variable.Value)),
                index == result.KneeIndex ? "1" : "0"]));
        }
    }

    private static void AppendDesigns(StringBuilder text, ParetoResult result)
    {
        var (points, first) = (result.Points, result.Points[0]);
        var marks = new Dictionary<int, List<string>>();
        void Mark(int index, string? mark = null) =>
            (marks[index] = marks.GetValueOrDefault(index) ?? []).AddRange(mark is null ? [] : [mark]);
        for (var row = 0; row < RowsShown; row++)
        {
            Mark(row * (points.Count - 1) / (RowsShown - 1));
        }

        foreach (var (k, objective) in result.Problem.Model.Objectives.Index())
        {
            Mark(points.Index().MinBy(point => objective.Sign * point.Item.Objectives[k].Value).Index, $"best {objective.Label.Name}");
        }

        Mark(result.KneeIndex!.Value, points.Count > 2 ? "knee" : null);
        var variables = first.Variables.Count <= VariablesShown ? first.Variables.Count : 0;
        MemberReport[] columns = [.. first.Objectives, .. first.Variables.Take(variables)];
        var table = new TextTable(
            [">Design", .. columns.Select(column => $">{column.Name}{(column.Unit is null ? "" : $" ({column.Unit})")}"), ""]);
        foreach (var index in marks.Keys.Order())
        {
            table.Add([
                Number(index, "F0"),
                .. points[index].Objectives.Select(objective => Number(objective.Value)),
                .. points[index].Variables.Take(variables).Select(variable => variable.Text),
                string.Join(", ", marks[index])]);
        }

        table.AppendTo(text);
    }
}
