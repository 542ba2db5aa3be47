using DslOpt.Studies;

namespace DslOpt.Cli.Output;

/// <summary>The report of a Pareto front.</summary>
internal static class FrontReport
{
    private const int MostVariables = 20;

    public static string Of(ParetoResult result)
    {
        var page = new HtmlPage(result.Problem.Name).Paragraph(result.Problem.Model.Description)
            .Paragraph(result.IsFeasible ? $"{ModelSummary.Count(result.Points.Count, "design")} on the front." : "NOT FEASIBLE. No feasible design was found.")
            .Note($"{result.Algorithm.Name}, seed {result.Seed}: {ReportText.Number(result.Evaluations, "N0")} evaluations. {string.Join(" ", result.Notes)}");
        if (result.KneeIndex is not { } knee)
        {
            return page.Add(result.LeastViolating is { } closest ? ResultPage.Tables(closest) : []).ToString();
        }

        var objectives = result.Points[0].Objectives;
        var pairs = from x in Enumerable.Range(0, objectives.Count) from y in Enumerable.Range(0, objectives.Count) where x < y select (X: x, Y: y);
        page.Heading("Trade-offs").Legend(["Front", "Knee"]).Figures(pairs.Take(HtmlPage.MostCharts).Select(pair => new Figure(
            $"{objectives[pair.Y].Name} against {objectives[pair.X].Name}",
            Charts.Lines(ResultPage.Titled(objectives[pair.X]), ResultPage.Titled(objectives[pair.Y]), [Scatter(result.Points, pair, 0), Scatter([result.Points[knee]], pair, 1)], ySpacing: Spacing.Linear))));

        var table = new Table("Designs", [Cell.Right("Design"), .. objectives.Concat<MemberReport>(result.Points[0].Variables.Take(MostVariables)).Select(member => Cell.Right(ResultPage.Titled(member))), ""]);
        foreach (var (index, point) in result.Points.Index())
        {
            table.Add([
                Cell.Number(index, "F0"), .. point.Objectives.Select(objective => Cell.Number(objective.Value, "G7")),
                .. point.Variables.Take(MostVariables).Select(variable => Cell.Right(variable.Text)), index == knee ? "knee" : ""]);
        }

        return page.Add(table).ToString();
    }

    private static Line Scatter(IEnumerable<DesignReport> points, (int X, int Y) pair, int colour) =>
        new([.. points.Select(point => (point.Objectives[pair.X].Value, point.Objectives[pair.Y].Value))], colour) { HasMarkers = true, IsJoined = false };
}
