namespace DslOpt.Studies;

/// <summary>The charts of one design that need no further evaluation.</summary>
internal static class DesignCharts
{
    private const int MostCharts = 24;

    /// <summary>A shorter array is read more easily in its table.</summary>
    private const int LeastElements = 4;

    private const int MostMarked = 100, DigitsDrawn = 7;
    private const double FarthestBound = 20;
    private const int Bins = 40;
    private const int LimitColour = 3;

    /// <summary>Each array of numbers as a curve with its limits, or as a map if it is a grid.</summary>
    public static void AddArrays(HtmlPage page, DesignReport design, StartingDesign? start)
    {
        var ofVariables = LongFamilies(design.Variables).Select(family => FigureOf(family, start));
        var ofLimits = LongFamilies(design.Constraints.Where(line => !line.Spec.IsRule && !line.Spec.IsEquality)).Select(FigureOf);
        var figures = ofVariables.Concat(ofLimits).OfType<Figure>().Take(MostCharts).ToList();
        if (figures.Count == 0)
        {
            return;
        }

        page.Heading("Along the arrays");
        if (figures.Exists(figure => figure.Keys.Count == 0))
        {
            (string, int)[] ofStart = start is null ? [] : [("the start", Palette.Grey)];
            page.Legend([("the design", 0), ("limits and bounds", LimitColour), .. ofStart]);
        }

        page.Figures(figures);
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

    private static IEnumerable<List<T>> LongFamilies<T>(IEnumerable<T> members)
        where T : MemberReport =>
        ReportText.Families(members).Select(family => family.ToList()).Where(family => family.Count >= LeastElements);

    private static string TitleOf(MemberReport member) => member.Unit is { } unit ? $"{member.Family} ({unit})" : member.Family;

    private static Figure? FigureOf(List<VariableReport> family, StartingDesign? start)
    {
        var values = family.ConvertAll(variable => variable.Value);
        var isNamed = family[0].Axis is { IsChoice: true } and not { Min: 0, Max: 1 };
        if (!isNamed && WidthOf(family) is > 0 and var width)
        {
            return Maps.Grid(TitleOf(family[0]), values, width);
        }

        var size = values.Max(Math.Abs);
        Line[] others =
        [
            new(Charts.Thinned(family.ConvertAll(variable => start?.ValueOf(variable) ?? double.NaN)), Palette.Grey),
            new(Charts.Thinned(family.ConvertAll(variable => Within(variable.Axis.Declared.Min, size))), LimitColour),
            new(Charts.Thinned(family.ConvertAll(variable => Within(variable.Axis.Declared.Max, size))), LimitColour),
        ];
        return family[0].Axis.IsChoice ? null : CurveOf(family[0], values, others);
    }

    private static Figure FigureOf(List<ConstraintReport> family)
    {
        var (values, (sides, constraint, _)) = (family.ConvertAll(line => line.Value), family[0].Source);
        if (sides.WidthOf(constraint) is > 0 and var width && family.Count % width == 0)
        {
            var limits = family.Select(line => new CheckLine(line).Limit).Distinct().Take(2).ToList();
            return Maps.Grid(TitleOf(family[0]) + (limits is [var limit] ? $", limit {limit}" : ""), values, width);
        }

        Line SideOf(int sign) => new(
            Charts.Thinned(family.ConvertAll(line => line.Spec.Limits.Where(limit => limit.Sign == sign && limit.Value < double.MaxValue)
                .Select(limit => limit.Value).FirstOrDefault(double.NaN))),
            LimitColour);

        return CurveOf(family[0], values, [SideOf(1), SideOf(-1)]);
    }

    /// <summary>A bound that is far beyond all values stands for none, and would flatten their curve.</summary>
    private static double Within(double bound, double size) => Math.Abs(bound) <= FarthestBound * size ? bound : double.NaN;

    /// <summary>The columns of a grid or a rectangular array of arrays, by the name of its last element; else 0.</summary>
    private static int WidthOf(List<VariableReport> family)
    {
        var suffix = family[^1].Name[family[^1].Axis.Variable.Label.Name.Length..];
        var indices = suffix.Split(['[', ']', ','], StringSplitOptions.RemoveEmptyEntries);
        return indices is [var first, var second] && int.TryParse(first, out var row) && int.TryParse(second, out var column)
            && (row + 1L) * (column + 1) == family.Count ? column + 1 : 0;
    }

    private static Figure CurveOf(MemberReport first, List<double> values, Line[] others)
    {
        // Values that rest on one limit differ in their last digits, which the chart must not blow up.
        var points = Charts.Thinned(values).ConvertAll(point => (point.X, Modelling.NumberText.Rounded(point.Y, DigitsDrawn)));
        var own = new Line(points) { HasMarkers = values.Count <= MostMarked, MarkerSize = 2.5 };
        var elements = Maps.Counting(OxyPlot.Axes.AxisPosition.Bottom, "Element, in the order of the class", values.Count);
        var chart = Charts.Lines("", Charts.Shorten(TitleOf(first)), [.. others, own], ySpacing: Spacing.Linear, xAxis: elements);
        return new(first.Family, chart);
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
