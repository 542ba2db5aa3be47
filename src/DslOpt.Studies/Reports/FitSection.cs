using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>What a page says of a fit: how sure each variable is, the statistics, and the residuals.</summary>
internal static class FitSection
{
    // More correlations would not fit on a page, and more dots could not be told apart.
    private const int MostCorrelated = 10, MostQuantiles = 200, MostParameters = 100;
    private const int LineColour = 3;

    public static void AddTo(HtmlPage page, FitReport fit)
    {
        var table = new Table("The fit", ["Variable", Cell.Right("Value"), Cell.Right("Standard error"), "95 % interval", "Unit"]);
        foreach (var parameter in fit.Parameters.Take(MostParameters))
        {
            table.Add(parameter.Name, Number(parameter.Value), parameter.ErrorText, parameter.IntervalText, parameter.Unit);
        }

        page.Add(table).Paragraph(fit.Summary);
        fit.Notes.ToList().ForEach(note => page.Paragraph(note));
        if (fit.Points == 0)
        {
            return;
        }

        page.Facts(
        [
            ("Sum of squares", Number(fit.SumOfSquares)),
            ("Root mean square", $"{Number(fit.RootMeanSquare, "G4")} {fit.SharedUnit}"),
            ("AIC and BIC", $"{Number(fit.Aic, "0.0")} and {Number(fit.Bic, "0.0")}"),
            ("Durbin-Watson", Number(fit.DurbinWatson, "0.00")),
            .. fit.Members.Where(member => member.Spec.Loss!.Value.IsRobust).Select(member => ($"Loss of {member.Spec.Label.Name}",
                $"{member.Spec.Loss!.Value.Kind}, with a scale of {Number(member.Spec.Loss.Value.Scale)} {member.Spec.ResidualUnit}")),
        ]).Note("The errors take the residuals to be independent and of one spread, and the model to be nearly linear within them.");
        page.Add(Correlations(fit)).Heading("Residuals");
        page.Figures(fit.Members.Where(member => member.Residuals.Count > 0).SelectMany(member => ChartsOf(
            member.Spec.Label.Name, member.Spec.ResidualUnit is { } unit ? $"Residual ({unit})" : "Residual", member.Residuals)));
    }

    private static Table? Correlations(FitReport fit)
    {
        var known = fit.Parameters.Index().Where(each => each.Item.StandardError is not null).ToList();
        if (known.Count is < 2 or > MostCorrelated)
        {
            return null;
        }

        var table = new Table("Correlations", ["", .. known.SkipLast(1).Select(each => Cell.Right(each.Item.Name))]);
        foreach (var (row, parameter) in known.Skip(1))
        {
            var cells = known.SkipLast(1).Select(other => Cell.Number(other.Index < row ? fit.Correlations[row][other.Index] : null, "F3"));
            table.Add([parameter.Name, .. cells]);
        }

        return table;
    }

    private static Figure[] ChartsOf(string name, string title, ArraySegment<double> residuals)
    {
        var (count, sorted) = (residuals.Count, residuals.Order().ToArray());
        Line dots = new(Charts.Thinned(residuals)) { IsJoined = false, MarkerSize = count > MostQuantiles ? 1.5 : 3 };
        Line zero = new([(0, 0), (count - 1, 0)], Palette.Grey);

        // The ranks are spaced evenly in the normal quantile, so the tails are shown whole.
        double QuantileOf(int rank) => -Gauss.Distance((rank + 0.5) / count);
        var ranks = count <= MostQuantiles ? Enumerable.Range(0, count) : Enumerable.Range(0, MostQuantiles + 1)
            .Select(step => (int)(count * Gauss.Tail(QuantileOf(0) * ((2.0 * step / MostQuantiles) - 1))));
        Line quantiles = new([.. ranks.Select(rank => (QuantileOf(rank), sorted[rank]))]) { IsJoined = false, MarkerSize = 2.5 };
        var (low, high) = (count / 4, count - 1 - (count / 4));
        double Expected(int rank) =>
            double.Lerp(sorted[low], sorted[high], (QuantileOf(rank) - QuantileOf(low)) / (QuantileOf(high) - QuantileOf(low)));
        Line normal = new([(QuantileOf(0), Expected(0)), (QuantileOf(count - 1), Expected(count - 1))], LineColour);
        title = Charts.Shorten(title);
        return
        [
            new($"{name} in order: they should show no pattern", Charts.Lines("Point", title, [zero, dots], ySpacing: Spacing.Linear)),
            new(
                $"{name} by size: normal errors would lie along the line",
                Charts.Lines("Normal quantile", title, [normal, quantiles], ySpacing: Spacing.Linear)),
        ];
    }
}
