using DslOpt.Evaluation;
using DslOpt.Modelling;
using OxyPlot.Axes;

namespace DslOpt.Studies;

/// <summary>The objective along each variable, with the others held at the best design.</summary>
internal sealed class Slices(Result result, TimeSpan time)
{
    private const int Steps = 60, MostVariables = 60, MostNamedChoices = 5, BestColour = 3;

    private readonly Model model = result.Problem.Model;

    /// <summary>One element of a long array tells little by itself.</summary>
    private int[] Slots => field ??= Array.FindAll(model.FreeSlots, slot => model.Axes[slot].Variable.Length <= ReportText.ElementsShown);

    public void AddTo(HtmlPage page)
    {
        if (time <= TimeSpan.Zero || result.History.Count == 0 || Slots.Length == 0)
        {
            return;
        }

        // A simulation that would not finish even one chart is not started.
        var isAffordable = result.Elapsed / result.Evaluations * Steps <= time;
        using var deadline = new CancellationTokenSource(time.TotalMilliseconds < int.MaxValue ? time : Timeout.InfiniteTimeSpan);

        // With a timeout, a simulation that hangs is left behind.
        using var runner = new LocalRunner(result.Problem.Snapshot, model.Has(CompilerServices.ModelTraits.Simulated) ? time : null);
        var figures = Slots.Take(isAffordable ? MostVariables : 0).Select(slot => Draw(slot, runner, deadline.Token))
            .OfType<Figure>().ToList();
        page.Heading("The objective along each variable").Note("The other variables stay as they are in the best design.");
        if (result.Facts.Standing is not null)
        {
            page.Note("These are nominal values, without the tolerances and the scatter.");
        }

        if (figures.Count < Slots.Length)
        {
            var cause = figures.Count == MostVariables ? "" : ", because the evaluations would take longer than the time allowed for them";
            page.Note($"Only {figures.Count} of {Slots.Length} variables are shown{cause}.");
        }

        page.Legend(figures.Count == 0 ? [] : [("feasible", 0), ("not feasible", Palette.Grey), ("the best design", BestColour)])
            .Figures(figures, columns: 3);
    }

    private IEnumerable<double> ValuesAlong(int slot)
    {
        var (axis, space) = (model.Axes[slot], new Exploring.InputSpace(model, result.Facts.Design, isNominal: true));
        return axis.IsDiscrete && axis.LastLevel <= Steps
            ? Enumerable.Range(0, (int)axis.LastLevel + 1).Select(level => axis.ValueAt(axis.CoordinateOfLevel(level)))
            : Enumerable.Range(0, Steps + 1).Select(step => space.ValueAt(slot, (double)step / Steps));
    }

    /// <returns>Null once the time is up.</returns>
    private Figure? Draw(int slot, LocalRunner runner, CancellationToken deadline)
    {
        var (axis, variable) = (model.Axes[slot], result.Variables.First(each => each.Slot == slot));
        double Place(double value) => axis.IsChoice ? axis.CoordinateOf(value) : value;
        var measurement = new Measurement([.. result.Facts.Design]) { NoiseKey = 1 };
        var points = new List<(double X, double Y, bool IsFeasible)> { (Place(variable.Value), result.Objective, result.IsFeasible) };
        foreach (var value in ValuesAlong(slot).Except([variable.Value]))
        {
            if (deadline.IsCancellationRequested)
            {
                return null;
            }

            measurement.Reset();
            measurement.Design[slot] = value;
            runner.Run(measurement, deadline);
            result.Problem.Snapshot.Align(measurement);
            var outcome = measurement.HasReadings ? model.Judge(measurement.Readings.Values) : Algorithms.Outcome.Worst;
            points.Add((Place(value), model.SwapSign(outcome.Cost), outcome.IsFeasible));
        }

        var best = new Line([(points[0].X, points[0].Y)], BestColour) { IsJoined = false };
        points.Sort();
        Line all = new([.. points.Select(point => (point.X, point.Y))], Palette.Grey) { IsJoined = !axis.IsDiscrete };
        Line feasible = new(
            [.. points.Select(point => (point.X, point.IsFeasible ? point.Y : double.NaN))])
        { IsJoined = !axis.IsDiscrete };
        var chart = Charts.Lines(
            Charts.Shorten(ResultPage.Titled(variable), Charts.NarrowName),
            Charts.Shorten(ResultPage.ObjectiveTitle(result), 18),
            [all, feasible, best],
            axis.IsLog ? Spacing.Logarithmic : Spacing.Linear,
            width: Charts.NarrowWidth,
            xAxis: axis.IsChoice ? NamesOf(axis) : null);
        return new($"{variable.Name} = {NumberText.Value(axis, variable.Value)} {variable.Unit}".TrimEnd(), chart);
    }

    private static OxyPlot.Axes.Axis NamesOf(Modelling.Axis axis)
    {
        var names = Charts.Names(
            AxisPosition.Bottom,
            [.. Enumerable.Range(0, (int)axis.LastLevel + 1).Select(level => Charts.Shorten(axis.NameOf(axis.ValueAt(level)) ?? "", 9))]);
        names.Angle = axis.LastLevel < MostNamedChoices ? 0 : -45;
        return names;
    }
}
