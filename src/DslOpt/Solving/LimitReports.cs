using DslOpt.Evaluation;
using DslOpt.Explaining;
using DslOpt.Modelling;
using DslOpt.Uncertainty;

namespace DslOpt;

/// <summary>How a design stands to each constraint and bound, and what relaxing it would gain.</summary>
/// <param name="Constraints">The lines.</param>
/// <param name="BoundPrices">One per slot; NaN where it cannot be trusted.</param>
internal sealed record LimitReports(List<ConstraintReport> Constraints, double[]? BoundPrices)
{
    public static LimitReports Of(Model model, double[] readings, Sides sides, Func<Sensitivity>? findSensitivity)
    {
        // Whoever reads it first may be a stage that is due to end, and all later readers get what that one got.
        Sensitivity? sensitivity = null;
        List<ConstraintReport> lines = [];
        Interruption.Run(isDue: null, () => lines = LinesOf(model, readings, sides, sensitivity = findSensitivity?.Invoke()));
        return new(lines, sensitivity?.BoundPrices);
    }

    public static LimitReports Of(Standing standing)
    {
        var nominalSides = new Sides(standing.Model.Wide, () => standing.Design, standing.Nominal.Readings.Comparisons);
        var lines = standing.Model.Lines.ConvertAll(line => LineOf(standing, line, nominalSides));
        lines.RemoveAll(line => standing.Model.IsFormulas && line.Source.Sides.IsAbsent(line.Source.Constraint, line.Source.Element));
        return new(lines, standing.Prices?.OfBounds);
    }

    public static double? Trusted(double? price) => price is double.NaN ? null : price;

    private static ConstraintReport LineOf(Standing standing, Line line, Sides nominalSides)
    {
        var margin = standing.MarginOf(line);
        var value = standing.NominalValues[line.Number];
        var sides = nominalSides;
        if (standing.TightestOf(line) is var (demand, worst) && worst.Margin <= standing.NominalMargins[line.Number])
        {
            var limit = demand.Limit;
            value = double.IsFinite(worst.Margin) ? limit.Value + (limit.Sign * (worst.Margin - limit.Tolerance)) : double.NaN;
            sides = new Sides(
                standing.Model.Wide, () => demand.Actual(standing.Design, worst.Point), standing.Comparisons.GetValueOrDefault(line));
        }

        return new(line.Spec, line.Element, value, margin)
        {
            IsActive = margin >= 0 && (standing.Prices?.IsActive[line.Number] ?? (margin == 0 || line.Spec.IsExact)),
            IsInConflict = margin < 0 && standing.Prices is not null,
            ShadowPrice = Trusted(standing.PriceOf(line)),
            FailureRate = standing.Tally?.RateOf(line),
            Source = (sides, line.Constraint, line.Element),

            // A black box has the same rows at every point, and need not run again to name them.
            Names = standing.Model.IsFormulas ? null : line.Names,
        };
    }

    private static List<ConstraintReport> LinesOf(Model model, ReadOnlySpan<double> readings, Sides sides, Sensitivity? sensitivity)
    {
        var margins = new double[model.CountMargins(readings)];
        model.WriteMargins(readings, margins);
        var reports = new List<ConstraintReport>();
        var (row, number) = (0, 0);
        for (var walk = new ConstraintWalk(model, readings); walk.MoveNext(); number++)
        {
            var constraint = walk.Constraint;
            var rowsEach = constraint is { IsRule: true, IsArray: false } ? constraint.Parts : constraint.Limits.Length;
            var lines = constraint.IsArray ? walk.Readings.Length : 1;
            var mayLackElements = model.IsRecorded && constraint.IsArray && lines == constraint.Parts;
            for (int place = 0, shown = 0; place < lines; place++, row += rowsEach)
            {
                if (mayLackElements && sides.IsAbsent(number, place))
                {
                    continue;
                }

                var (margin, price, isActive, conflicts) = Combine(margins, sensitivity, row, rowsEach);
                int? part = null;
                if (constraint.IsRule && sensitivity?.Prices is { } prices && sensitivity.IsActive.AsSpan(row, rowsEach).Count(true) > 1)
                {
                    // A line shows one comparison, so it gives that one's price.
                    var dearest = Enumerable.Range(row, rowsEach).Where(other => sensitivity.IsActive[other])
                        .MaxBy(other => Math.Abs(prices[other]));
                    (part, price) = sides.PartsOf(number) == rowsEach ? (dearest - row, prices[dearest]) : (part, double.NaN);
                }

                reports.Add(new(constraint, constraint.IsArray ? shown++ : -1, constraint.IsRule ? 0 : walk.Readings[place], margin)
                {
                    IsActive = (isActive || constraint.IsEquality) && margin >= 0,
                    IsInConflict = conflicts,
                    ShadowPrice = Trusted(price),
                    Source = (sides, number, constraint.IsArray ? place : -1),
                    Part = part,
                });
            }
        }

        return reports;
    }

    private static (double Margin, double Price, bool IsActive, bool Conflicts) Combine(
        double[] margins, Sensitivity? sensitivity, int first, int count)
    {
        var (margin, price, isActive, conflicts) = (double.PositiveInfinity, 0.0, false, false);
        for (var row = first; row < first + count; row++)
        {
            margin = Math.Min(margin, margins[row]);
            price += sensitivity?.Prices?[row] ?? double.NaN;
            conflicts |= sensitivity?.Conflicts[row] ?? false;
            isActive |= sensitivity?.IsActive[row] ?? margins[row] == 0;
        }

        return (margin, price, isActive, conflicts);
    }
}
