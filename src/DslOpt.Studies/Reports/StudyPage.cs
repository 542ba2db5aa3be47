using MathNet.Numerics.Statistics;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>A study as one page: the verdict first, then each problem.</summary>
internal static class StudyPage
{
    // A curve that has ended within this share of the budget can be seen only on a log axis.
    private const double EarlyEnd = 0.03;

    public static string Of(StudyResult study)
    {
        var page = new HtmlPage("Study report").Paragraph(Scope(study));
        var colours = study.Algorithms.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        if (StudyTables.Ranking(study) is { } ranking)
        {
            var distance = study.Friedman!.CriticalDifference;
            var caption = $"Critical differences: a bar joins algorithms whose mean ranks are within {Number(distance, "F2")}, "
                + "which Nemenyi's test cannot tell apart at 5 %";
            var chart = RankDiagram.Of(
                [.. study.Standings.Select(standing => (standing.Algorithm, standing.MeanRank, colours[standing.Algorithm]))], distance);
            page.Add(ranking).Figures(study.Standings.Count <= HtmlPage.MostCharts ? [new(caption, chart)] : [], columns: 1);
        }

        page.Add(StudyTables.Means(study)).Add(StudyTables.Failures(study));
        foreach (var (index, row) in study.Rows.Index())
        {
            if (StudyTables.Details(row) is { } details)
            {
                page.Add(details);
                _ = index < HtmlPage.MostCharts ? AddCharts(page, row, colours)
                    : index == HtmlPage.MostCharts ? page.Paragraph($"Only the first {HtmlPage.MostCharts} problems have charts.") : page;
            }
        }

        return page.ToString();
    }

    private static string Scope(StudyResult study)
    {
        static string Count(int count, string noun) => $"{Number(count, "N0")} {noun}{(count == 1 ? "" : "s")}";
        var budgets = study.Runs.Select(run => run.Budget).Where(budget => budget > 0).Distinct().Order()
            .Select(budget => Number(budget, "N0")).ToList();
        var each = budgets switch
        {
            [] => "",
            [var only] => $", each with a budget of {only} evaluations",
            _ => $", with budgets of {budgets[0]} to {budgets[^1]} evaluations",
        };
        return $"{Count(study.Algorithms.Count, "algorithm")} on {Count(study.Problems.Count, "problem")}: "
            + $"{Count(study.Runs.Count, "run")}{each}.";
    }

    private static HtmlPage AddCharts(HtmlPage page, Summary[] row, Dictionary<string, int> colours)
    {
        var measure = char.ToUpperInvariant(StudyTables.Measure(row[0])[0]) + StudyTables.Measure(row[0])[1..];
        var moments = Curves.Checkpoints(Math.Max(1, row.Max(cell => cell.Runs.Max(run => run.Budget))));
        var figures = new List<Figure>();
        var best = row[0].Runs[0].Optimum is null ? row.Where(cell => cell.Values.Length > 0).MinBy(cell => cell.Sign * cell.Best) : null;
        Line[] curves =
        [
            .. row.Select(cell => new Line(DistancesFrom(best, MedianCurve(cell, moments)), colours[cell.Algorithm]))
                .Where(line => line.Points.Any(point => double.IsFinite(point.Y))),
        ];
        if (curves.Length > 0)
        {
            var endsEarly = curves.Any(line => line.Points.Any(point => point.X <= EarlyEnd * moments[^1] && point.Y == line.Points[^1].Y));
            var across = endsEarly ? Spacing.Logarithmic : Spacing.Linear;
            figures.Add(best is null
                ? new("Convergence of the median run", Charts.Lines("Evaluations", measure, curves, across))
                : new(
                    $"Convergence of the median run to the best value of all runs, {StudyTables.Show(best, best.Best)}",
                    Charts.Lines("Evaluations", "Distance to the best", curves, across, Spacing.Logarithmic)));
        }

        if (row.Any(cell => cell.Values.Length > 1))
        {
            figures.Add(new(
                "Where the feasible runs ended",
                Charts.Boxes(measure, [.. row.Select(cell => (cell.Algorithm, cell.Values, colours[cell.Algorithm]))])));
        }

        Line[] shares = [.. row
            .Select(cell => new Line(MeanPercent(cell.Runs.Select(run => run.Exploration), moments), colours[cell.Algorithm]))
            .Where(line => line.Points.Count > 0)];
        if (shares.Length > 0)
        {
            figures.Add(new(
                "Exploration: diversity over its largest value. The rest is exploitation",
                Charts.Lines("Evaluations", "Exploration (%)", shares, ySpacing: Spacing.Linear)));
        }

        foreach (var cell in row)
        {
            var producers = cell.Runs.SelectMany(run => run.Producers).GroupBy(producer => producer.Name).ToList();
            Line[] rates = [.. producers.Select((producer, k) => new Line(MeanPercent(producer.Select(run => run.Rate), moments), k))];
            if (rates.Length > 1)
            {
                var chart = Charts.Lines("Evaluations", "Trials that improved (%)", rates, ySpacing: Spacing.Linear);
                figures.Add(new($"The producers of {cell.Algorithm}", chart) { Legend = [.. producers.Select(producer => producer.Key)] });
            }
        }

        return page.Legend(curves.Length > 0 ? row.Select(cell => (cell.Algorithm, colours[cell.Algorithm])) : []).Figures(figures);
    }

    /// <summary>Without a known optimum the best run stands in for it, so that a log scale can show the whole run. A tie is 0.</summary>
    private static (double, double)[] DistancesFrom(Summary? best, (double Moment, double Value)[] curve) => best is null
        ? curve
        : Array.ConvertAll(curve, point =>
        {
            var distance = best.Sign * (point.Value - best.Best);
            return (point.Moment, distance <= best.Resolution * Math.Abs(best.Best) ? 0 : distance);
        });

    /// <summary>A run that is not yet feasible is behind all others, so the curve starts once most runs are.</summary>
    private static (double, double)[] MedianCurve(Summary cell, long[] moments)
    {
        var runs = cell.Runs.Select(run => Array.ConvertAll(Curves.InForce(run.Convergence, moments), point =>
            point is { } known ? run.ValueOf(known.Value) : run.Sign * double.PositiveInfinity)).ToList();
        return [.. moments.Select((moment, i) => ((double)moment, SortedArrayStatistics.Median([.. runs.Select(run => run[i]).Order()])))];
    }

    private static (double, double)[] MeanPercent(IEnumerable<IEnumerable<CurvePoint>> curves, long[] moments)
    {
        var runs = curves.Select(curve => Curves.InForce([.. curve], moments)).ToList();

        // Moments at which no run has a new point would only draw steps.
        var fresh = Enumerable.Range(0, moments.Length).Where(i => runs.Exists(run => run[i] != (i == 0 ? null : run[i - 1])));
        return [.. fresh.Select(i => ((double)moments[i], 100 * runs.Average(run => run[i]?.Value)!.Value))];
    }
}
