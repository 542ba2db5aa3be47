using DslOpt.Modelling;
using OxyPlot;
using OxyPlot.Axes;

namespace DslOpt.Studies;

/// <summary>The critical-difference diagram of Demšar, "Statistical Comparisons of Classifiers over Multiple Data Sets".</summary>
internal static class RankDiagram
{
    private const int AxisWidth = 520, AxisHeight = 54, BarGap = 9, LabelGap = 20, BarColour = 9;

    /// <param name="algorithms">Best first.</param>
    /// <param name="distance">The critical difference.</param>
    public static string Of(IReadOnlyList<(string Name, double Rank, int Colour)> algorithms, double distance)
    {
        int count = algorithms.Count, onTheLeft = (count + 1) / 2;
        var groups = Groups([.. algorithms.Select(algorithm => algorithm.Rank)], distance);
        string[] labels =
            [.. algorithms.Select(algorithm => $"{Charts.Shorten(algorithm.Name)} ({NumberText.Number(algorithm.Rank, "F2")})")];
        double firstLabel = (BarGap * groups.Count)
            + LabelGap, depth = firstLabel + (LabelGap * (onTheLeft - 0.5)), overhang = (count - 1) * 0.03;
        double left = Room(labels[..onTheLeft]), right = Room(labels[onTheLeft..]), step = Math.Ceiling(count / 20.0);

        // The vertical axis counts pixels downwards from the axis of ranks.
        var ranks = new LinearAxis
        {
            Position = AxisPosition.Top,
            Title = "Mean rank",
            Minimum = 1 - overhang,
            Maximum = count + overhang,
            MajorStep = step,
            MinorStep = step,
            AxislineStyle = LineStyle.Solid,
            AxisTitleDistance = 12,
        };
        var model = Charts.Frame(
            left, ranks, new LinearAxis { Minimum = 0, Maximum = depth, StartPosition = 1, EndPosition = 0, IsAxisVisible = false });
        (model.PlotMargins, model.PlotAreaBorderThickness) = (new(left, AxisHeight, right, 0), new(0));
        foreach (var (place, (_, rank, colour)) in algorithms.Index())
        {
            var isLeft = place < onTheLeft;
            var end = new DataPoint(isLeft ? ranks.Minimum : ranks.Maximum, firstLabel + (LabelGap * (isLeft ? place : count - 1 - place)));
            model.Series.Add(Charts.Stroke(colour, 1.6, new(rank, 0), new(rank, end.Y), end));
            ScreenPoint Place() => ranks.Transform(end.X, end.Y, model.Axes[1]) + new ScreenVector(isLeft ? -6 : 6, 0);
            model.Annotations.Add(new ChartText(labels[place], Place, isLeft ? HorizontalAlignment.Right : HorizontalAlignment.Left));
        }

        foreach (var (row, (first, last)) in groups.Index())
        {
            model.Series.Add(Charts.Stroke(
                BarColour, 4, new(first - (overhang / 4), BarGap * (row + 1)), new(last + (overhang / 4), BarGap * (row + 1))));
        }

        return Charts.Svg(model, (int)(left + AxisWidth + right), (int)(AxisHeight + depth));
    }

    /// <summary>The longest runs of ascending ranks whose ends are closer than the critical difference.</summary>
    public static List<(double First, double Last)> Groups(double[] ranks, double distance)
    {
        var (groups, covered) = (new List<(double, double)>(), 0);
        for (var first = 0; first < ranks.Length; first++)
        {
            var last = Array.FindLastIndex(ranks, rank => rank - ranks[first] < distance);
            if (last > Math.Max(first, covered))
            {
                groups.Add((ranks[first], ranks[covered = last]));
            }
        }

        return groups;
    }

    private static double Room(string[] labels) => 12 + (Charts.Letter * labels.Max(label => label.Length));
}
