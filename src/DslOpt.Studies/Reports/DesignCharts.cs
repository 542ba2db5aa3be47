namespace DslOpt.Studies;

/// <summary>The charts of one design that need no further evaluation.</summary>
internal static class DesignCharts
{
    private const int MostCharts = 24;

    /// <summary>A longer curve keeps the least and the greatest value of each of so many stretches, one to a pixel.</summary>
    private const int Stretches = 500;

    private const int Bins = 40;
    private const int LimitColour = 3;

    public static void AddCurves(HtmlPage page, DesignReport design)
    {
        var numbers = design.Variables.Where(variable => !variable.Axis.IsChoice)
            .Concat<MemberReport>(design.Constraints.Where(constraint => !constraint.Spec.IsRule && !constraint.Spec.IsEquality));
        var figures = ReportText.Families(numbers).Where(family => family.Count() > ReportText.ElementsShown).Take(MostCharts)
            .Select(CurveOf).ToList();
        if (figures.Count > 0)
        {
            page.Heading("Along the arrays").Figures(figures);
        }
    }

    public static void AddDistributions(HtmlPage page, DesignReport design)
    {
        if (design.Facts.Standing is not { Tally: { Margins.Count: > 0 } tally } standing)
        {
            return;
        }

        var closestFirst = standing.Model.Lines.Where(line => standing.TightestOf(line)?.Worst.Drop > 0)
            .OrderBy(line => standing.TightestOf(line)!.Value.Worst.Margin / standing.TightestOf(line)!.Value.Worst.Drop);
        var figures = closestFirst.Select(line => HistogramOf(line, tally)).OfType<Figure>().Take(MostCharts).ToList();
        if (figures.Count > 0)
        {
            page.Heading("The margins under scatter")
                .Note($"The first {tally.Margins.Count} samples. Left of the limit a constraint fails.");
            page.Legend([("samples", 0), ("the limit", LimitColour)]).Figures(figures, columns: 3);
        }
    }

    private static Figure CurveOf(IGrouping<string, MemberReport> family)
    {
        List<(double X, double Y)> points = [.. family.Select((member, place) => ((double)place, member.Value))];
        var kept = points.Chunk(Math.Max(1, points.Count / Stretches))
            .SelectMany(stretch => new[] { stretch.MinBy(point => point.Y), stretch.MaxBy(point => point.Y) }.Distinct().Order());
        var title = family.First().Unit is { } unit ? $"{family.Key} ({unit})" : family.Key;
        return new(family.Key, Charts.Lines("Element", Charts.Shorten(title), [new Line([.. kept])], ySpacing: Spacing.Linear));
    }

    private static Figure? HistogramOf(Uncertainty.Line line, Uncertainty.Tally tally)
    {
        double[] margins = [.. tally.Margins.Select(sample => sample[line.Number]).Where(double.IsFinite)];
        var (least, most) = (margins.DefaultIfEmpty().Min(), margins.DefaultIfEmpty().Max());
        var width = (most - least) / Bins;
        if (!double.IsNormal(width))
        {
            return null;
        }

        var counts = new int[Bins];
        Array.ForEach(margins, margin => counts[Math.Min(Bins - 1, (int)((margin - least) / width))]++);
        var tops = counts.SelectMany((count, bin) =>
            new[] { (least + (bin * width), (double)count), (least + ((bin + 1) * width), count) });
        Line bars = new([(least, 0), .. tops, (most, 0)]), limit = new([(0, 0), (0, counts.Max())], LimitColour);
        var title = line.Spec.Label.Unit is { } unit ? $"Margin ({unit})" : "Margin";
        var chart = Charts.Lines(Charts.Shorten(title), "Samples", [bars, limit], ySpacing: Spacing.Linear, width: Charts.NarrowWidth);
        return new($"{line.Name} fails {Modelling.NumberText.Percent(tally.RateOf(line))} of the time", chart);
    }
}
