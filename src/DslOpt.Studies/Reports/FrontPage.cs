using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>The report of a Pareto front.</summary>
public static class FrontPage
{
    private const int DesignColour = 0, KneeColour = 3;
    private const int MostRows = 1000, MostVariableColumns = 12, MostVariableCharts = 30;

    /// <summary>
    /// One page that stands alone: the front as a scatter for two objectives or as parallel coordinates for more, how each variable
    /// changes along it, the knee design, and a table of all designs. It evaluates nothing.
    /// </summary>
    public static string ToHtml(this ParetoResult result)
    {
        ArgumentNullException.ThrowIfNull(result);
        var page = new HtmlPage(result.Problem.Name).Paragraph(result.Problem.Model.Description).Paragraph(Verdict(result));
        page.Note($"{result.Algorithm.Name}, seed {Number(result.Seed, "F0")}: {Number(result.Evaluations, "N0")} evaluations in "
            + $"{Number(result.Elapsed.TotalSeconds, "0.###")} s. Stop reason: {result.StopReason}.");
        foreach (var note in result.Notes.Concat(result.FailureCauses.Select(cause => $"An evaluation failed: {cause}")))
        {
            page.Note(note);
        }

        if (result.KneeIndex is not { } knee)
        {
            return page.Add(result.LeastViolating is { } closest ? DesignTables.Of(closest) : []).ToString();
        }

        var first = result.Points[0];
        page.Heading("The front").Legend([("Designs", DesignColour), ($"The knee, design {Number(knee, "F0")}", KneeColour)]);
        page.Figures(
            [first.Objectives.Count == 2
                ? new(
                    "Each point is a design.",
                    Scatter(result, $"{Title(first.Objectives[1])}, {Aim(first.Objectives[1])}", point => point.Objectives[1].Value))
                : new("Each line is a design. On every axis the best value is at the bottom.", ParallelCoordinates(result))],
            columns: 1);
        AddVariables(page, result);
        return page.Heading("The knee").Paragraph(
            $"Design {Number(knee, "F0")} is the best compromise when each objective is measured against its range on the front.")
            .Add(DesignTables.Of(result.Points[knee])).Add(Designs(result)).ToString();
    }

    private static string Verdict(ParetoResult result) => result switch
    {
        { Run.IsConfirmed: false } => ReportText.NotConfirmed,
        { Points.Count: 1 } => "One feasible design.",
        { IsFeasible: true } =>
            $"{Number(result.Points.Count, "N0")} feasible designs, none of which is better than another in every objective.",
        { LeastViolating: null } => "No design was evaluated.",
        _ => "NOT FEASIBLE. No feasible design was found; this one violates least.",
    };

    private static string Title(MemberReport member) => Charts.Shorten(ResultPage.Titled(member), 28);

    private static string Aim(ObjectiveReport objective) => objective.Goal == Goal.Maximize ? "maximise" : "minimise";

    private static string Scatter(ParetoResult result, string title, Func<DesignReport, double> valueOf, int width = Charts.Width)
    {
        (double, double)[] points = [.. result.Points.Select(point => (point.Objectives[0].Value, valueOf(point)))];
        Line[] lines =
            [new(points, DesignColour) { IsJoined = false }, new([points[result.KneeIndex!.Value]], KneeColour) { IsJoined = false }];
        var first = result.Points[0].Objectives[0];
        return Charts.Lines($"{Title(first)}, {Aim(first)}", title, lines, Spacing.Linear, Spacing.Linear, width);
    }

    private static void AddVariables(HtmlPage page, ParetoResult result)
    {
        var variables = result.Points[0].Variables;
        var changing = Enumerable.Range(0, variables.Count)
            .Where(slot => !variables[slot].Axis.IsChoice
                && result.Points.Any(point => point.Variables[slot].Value != variables[slot].Value)).ToList();
        if (changing.Count > 0)
        {
            var omitted = changing.Count - MostVariableCharts;
            var others = omitted > 0 ? $", nor have the last {Number(omitted, "N0")}" : "";
            page.Heading("The variables along the front").Note($"Choices and variables that do not change have no chart{others}.");
            page.Figures(
                changing.Take(MostVariableCharts)
                    .Select(slot => new Figure(
                        variables[slot].Name,
                        Scatter(result, Title(variables[slot]), point => point.Variables[slot].Value, Charts.NarrowWidth))),
                columns: 3);
        }
    }

    private static string ParallelCoordinates(ParetoResult result)
    {
        var objectives = result.Problem.Model.Objectives;
        var ranges = objectives.Select(
            (objective, k) => result.Points.Select(point => point.Objectives[k].Value).OrderBy(value => objective.Sign * value).ToList())
            .Select(values => (Best: values[0], Worst: values[^1])).ToArray();
        var names = Charts.Names(
            AxisPosition.Bottom, [.. result.Points[0].Objectives.Select(objective => Charts.Shorten(ResultPage.Titled(objective), 22))]);
        var model = Charts.Frame(
            left: 8, names, new LinearAxis { Position = AxisPosition.Left, Minimum = -0.1, Maximum = 1.1, IsAxisVisible = false });
        (model.PlotAreaBorderThickness, model.PlotMargins) = (new(0), new(8, 8, 8, 30));
        foreach (var (k, (best, worst)) in ranges.Index())
        {
            model.Series.Add(Charts.Stroke(9, 1, new(k, 0), new(k, 1)));
            model.Annotations.Add(new TextAnnotation { Text = Number(best, "G5"), TextPosition = new(k, -0.08), StrokeThickness = 0 });
            model.Annotations.Add(new TextAnnotation { Text = Number(worst, "G5"), TextPosition = new(k, 1.02), StrokeThickness = 0 });
        }

        foreach (var (index, point) in result.Points.Index().OrderBy(point => point.Index == result.KneeIndex))
        {
            var isKnee = index == result.KneeIndex;
            var line = Charts.Stroke(isKnee ? KneeColour : DesignColour, isKnee ? 3 : 1, [.. ranges.Select((range, k) =>
                new DataPoint(k, range.Best == range.Worst
                    ? 0
                    : ((point.Objectives[k].Value / 2) - (range.Best / 2)) / ((range.Worst / 2) - (range.Best / 2))))]);
            line.Color = OxyColor.FromAColor(isKnee ? (byte)255 : (byte)90, line.Color);
            model.Series.Add(line);
        }

        return Charts.Svg(model, Math.Max(760, 170 * objectives.Length), 400);
    }

    private static Table Designs(ParetoResult result)
    {
        var first = result.Points[0];
        var shown = Math.Min(first.Variables.Count, MostVariableColumns);
        var table = new Table("All designs", [Cell.Right("Design"),
            .. first.Objectives.Concat<MemberReport>(first.Variables.Take(shown)).Select(member => Cell.Right(ResultPage.Titled(member)))]);
        foreach (var (index, point) in result.Points.Index().Take(MostRows))
        {
            Cell[] cells =
            [
                Cell.Number(index, "F0"),
                .. point.Objectives.Select(objective => Cell.Number(objective.Value, "G7")),
                .. point.Variables.Take(shown).Select(variable => Cell.Right(variable.Text)),
            ];
            table.Add([.. cells.Select(cell => cell with { IsBold = index == result.KneeIndex })]);
        }

        table.Notes.AddRange(shown < first.Variables.Count || result.Points.Count > MostRows
            ? ["This table is cut short. The CSV export has every variable of every design."]
            : []);
        return table;
    }
}
