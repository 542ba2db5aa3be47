using OxyPlot;
using OxyPlot.Annotations;
using OxyPlot.Axes;

namespace DslOpt.Studies;

/// <summary>A Gantt chart: a row for each resource, and a colour for each job.</summary>
internal static class ScheduleChart
{
    private const int Width = 2 * Charts.Width, RowHeight = 32, Margins = 60;

    /// <summary>Of the distance between two rows.</summary>
    private const double HalfBar = 0.35;

    public static void AddTo(HtmlPage page, ISchedule design)
    {
        var steps = design.Schedule.Where(step => double.IsFinite(step.Start) && double.IsFinite(step.End)).ToList();
        if (steps.Count == 0)
        {
            return;
        }

        var (rows, colours) = (Numbered(steps.Select(step => step.Resource)), Numbered(steps.Select(step => step.Job)));
        string[] names = [.. rows.Keys.Select(resource => Charts.Shorten(resource))];
        var (first, last) = (steps.Min(step => step.Start), steps.Max(step => step.End));
        var (time, resources) = (new ChartScale([first, last], Spacing.Linear), Charts.Names(AxisPosition.Left, names));
        (resources.StartPosition, resources.EndPosition) = (1, 0);
        var model = Charts.Frame(14 + (Charts.Letter * names.Max(name => name.Length)), time.Axis(AxisPosition.Bottom, "Time"), resources);
        foreach (var step in steps)
        {
            // Colours repeat, so a bar with room for it also has its name.
            var hasRoom = Charts.Letter * step.Job.Length * (last - first) < Charts.Width * (step.End - step.Start);
            model.Annotations.Add(new RectangleAnnotation
            {
                MinimumX = time.Map(step.Start),
                MaximumX = time.Map(step.End),
                MinimumY = rows[step.Resource] - HalfBar,
                MaximumY = rows[step.Resource] + HalfBar,
                Fill = Palette.Of(colours[step.Job]),
                Stroke = OxyColors.White,
                StrokeThickness = 1,
                Text = hasRoom ? Charts.PlainText(step.Job) : null,
                TextColor = OxyColors.White,
            });
        }

        var chart = Charts.Svg(model, Width, Margins + (RowHeight * rows.Count));
        page.Heading("Schedule").Legend(colours.Keys).Figures([new("Each job on each resource", chart)], columns: 1);
    }

    private static Dictionary<string, int> Numbered(IEnumerable<string> names) =>
        names.Distinct().Index().ToDictionary(name => name.Item, name => name.Index);
}
