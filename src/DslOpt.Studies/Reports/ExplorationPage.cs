using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>The report of an exploration.</summary>
public static class ExplorationPage
{
    // What a page shows of the samples: charts and the points in each, and the rows and columns of the table.
    private const int MostCharts = 6, MostPoints = 256, MostRows = 12, MostColumns = 6;

    /// <summary>One page that stands alone: which inputs matter, the map, and the samples. Nothing is evaluated.</summary>
    public static string ToHtml(this Exploration exploration)
    {
        ArgumentNullException.ThrowIfNull(exploration);
        return Of(exploration, Origin.OfCall("Explore", exploration.Options));
    }

    internal static string Of(Exploration exploration, Origin origin)
    {
        var problem = exploration.Problem;
        var page = new HtmlPage($"Exploration of {problem.Name}").Paragraph(problem.Model.Description).Verdict(exploration.Summary);
        exploration.Notes.ToList().ForEach(note => page.Note(note));
        page.Add(Parameters.Of(problem, origin)).Add(Influences(exploration));
        if (exploration.Map is { } map)
        {
            var optimum = exploration.Optimum is { IsFeasible: true, IsUnbounded: false } best ? best : null;
            var objective = problem.Model is { HasWeights: true, SoleGoal: null } ? "the weighted sum"
                : (problem.Model.SoleGoal ?? problem.Model.Objectives[0]).Label.Name;
            new MapChart(map).AddTo(page, objective, optimum?.Objective);
            if (optimum is not null)
            {
                page.Paragraph($"The optimum has {At(map.Across)} and {At(map.Up)}; {objective} is {Number(optimum.Objective)}.");
            }
        }

        AddSamples(page, exploration);
        origin.AddTo(page, exploration.Options, $"{Number(exploration.Evaluations, "N0")} evaluations", exploration.Elapsed);
        return page.ToString();
    }

    private static string At(MapAxis variable) => $"{variable.Name} = {Value(variable.Axis, variable.Value)} {variable.Unit}".TrimEnd();

    private static Table Influences(Exploration exploration)
    {
        var table = new Table("Which inputs matter", ["Output", "Input", Cell.Right("Alone"), "", Cell.Right("Total"), ""]);
        foreach (var output in exploration.Influence.GroupBy(each => each.Output))
        {
            var ranked = output.Where(each => each.Total != 0).OrderByDescending(each => each.Total).Take(ReportText.ElementsShown);
            foreach (var (place, each) in ranked.Index())
            {
                table.Add(
                    place == 0 ? output.Key : "",
                    each.Input,
                    Exploration.Share(each.Alone, each.AloneError),
                    Cell.Bar(each.Alone),
                    Exploration.Share(each.Total, each.TotalError),
                    Cell.Bar(each.Total));
            }
        }

        table.Notes.Add("The shares of an output's variance that an input causes alone, and in total with its interactions, with their "
            + $"standard errors. Inputs without any effect are left out, as are those after the first {ReportText.ElementsShown}.");
        return table;
    }

    private static void AddSamples(HtmlPage page, Exploration exploration)
    {
        var columns = exploration.Columns.ToList();
        if (exploration.Samples.Count == 0 || exploration.Influence is not [{ Output: var output }, ..])
        {
            return;
        }

        var result = columns.LastIndexOf(output);
        var inputs = exploration.Influence.Where(each => each.Output == output).OrderByDescending(each => each.Total)
            .Select(each => columns.IndexOf(each.Input)).Where(column => column >= 0).Take(MostCharts).ToList();
        int[] shown = [.. inputs.Take(MostColumns - 1).Order(), result];
        var table = new Table("Designs that fill the space", [.. shown.Select(column => Cell.Right(columns[column])), "Feasible"]);
        foreach (var sample in exploration.Samples.Take(MostRows))
        {
            var cells = shown.Select(column => exploration.NameOf(column, sample.Values[column]) ?? Number(sample.Values[column], "G5"));
            table.Add([.. cells.Select(Cell.Right), sample.IsFeasible ? "yes" : "no"]);
        }

        table.Notes.Add($"The first of {Number(exploration.Samples.Count, "N0")}. WriteCsv, or the tool's --csv, gives them all.");
        Line Points(int input, bool isFeasible) => new(
            [.. exploration.Samples.Take(MostPoints).Where(sample => sample.IsFeasible == isFeasible)
                .Select(sample => (sample.Values[input], sample.Values[result]))],
            isFeasible ? 0 : Palette.Grey)
        { IsJoined = false, MarkerSize = 2 };

        Figure Scatter(int input) => new($"{output} against {columns[input]}", Charts.Lines(
            Charts.Shorten(columns[input], Charts.NarrowName),
            Charts.Shorten(output, 18),
            [Points(input, isFeasible: false), Points(input, isFeasible: true)],
            width: Charts.NarrowWidth));

        var figures = inputs.Where(input => exploration.NameOf(input, exploration.Samples[0].Values[input]) is null).Select(Scatter);
        page.Add(table).Legend([("feasible", 0), ("not feasible", Palette.Grey)]).Figures(figures, columns: 3);
    }
}
