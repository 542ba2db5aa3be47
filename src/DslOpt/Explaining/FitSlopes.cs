using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Explaining;

/// <summary>The slopes of a fit's residuals and margins at its best design, along the values of its real variables.</summary>
internal sealed class FitSlopes(Model model, SumOfSquares squares, double[] design, int[] slots)
{
    // Two-sided steps as shares of a variable's size. The long one is for a simulator that prints few digits.
    private const double ShortStep = 6e-6;
    private const double LongStep = 1e-2;

    /// <summary>The slopes to the two sides of a smooth model differ by less than this share.</summary>
    private const double MostAsymmetry = 1e-3;

    // The share of a column that may be wrong, if it is from: plain formulas, an analysis, short steps, long steps.
    private const double ExactError = 1e-12, AnalysisError = 1e-8, ShortError = 1e-7, LongError = 1e-3;

    private readonly double[] asymmetries = Array.ConvertAll(slots, _ => double.PositiveInfinity);
    private bool isExact;

    public delegate void Measurer(List<double[]> designs, Action<int, Measurement> take);

    /// <summary>Of the residuals, along each variable. Null where it is not known.</summary>
    public double[]?[] Columns { get; private set; } = new double[slots.Length][];

    /// <summary>Empty if no differences were taken.</summary>
    public double[] Margins { get; private set; } = [];

    public double[]?[] MarginColumns { get; } = new double[slots.Length][];

    public double Error { get; private set; } = ShortError;

    public bool IsComplete => Array.TrueForAll(Columns, column => column is not null);

    public static int LeastEvaluations(int parameters) => 1 + (2 * parameters);

    public static int MostEvaluations(int parameters) => 1 + (4 * parameters);

    /// <returns>False if there is no graph, or a slope of it is not finite.</returns>
    public bool TakeExact()
    {
        var columns = squares.IsExact ? squares.ColumnsAt(design, slots) : null;
        isExact = columns is not null && Array.TrueForAll(columns, column => double.IsFinite(Dense.Norm(column)));
        if (isExact)
        {
            (Columns, Error) = (columns!, model.Has(ModelTraits.Analysed) ? AnalysisError : ExactError);
        }

        return isExact;
    }

    public void TakeDifferences(long budget, Measurer measure)
    {
        if (budget < LeastEvaluations(slots.Length) || ValuesAt([design], measure)[0] is not { } centre)
        {
            return;
        }

        Margins = centre.Margins;
        Differentiate([.. Enumerable.Range(0, slots.Length)], ShortStep, centre, measure);
        int[] rough = [.. Enumerable.Range(0, slots.Length).Where(k => asymmetries[k] > MostAsymmetry && !isExact)];
        if (budget >= LeastEvaluations(slots.Length) + (2 * rough.Length))
        {
            Differentiate(rough, LongStep, centre, measure);
            return;
        }

        Array.ForEach(rough, k => Columns[k] = null);
    }

    /// <summary>How far the slopes towards the two probes differ, as a share of their mean. A column of zeros counts as 1.</summary>
    private static double AsymmetryOf(Stencil stencil, double[] here, double[]? near, double[]? far, double[] column)
    {
        var difference = stencil.Slopes(here, near, null);
        Dense.Add(difference, -1, stencil.Slopes(here, null, far));
        return Dense.Norm(column) is > 0 and var length ? Dense.Norm(difference) / length : 1;
    }

    private void Differentiate(int[] variables, double step, Values centre, Measurer measure)
    {
        var stencils = Array.ConvertAll(variables, k => StencilOf(slots[k], step));
        var probes = ValuesAt([.. variables.Zip(stencils).SelectMany(pair => Around(slots[pair.First], pair.Second))], measure);
        foreach (var (place, k) in variables.Index())
        {
            var (near, far) = (centre.IfAlike(probes[2 * place]), centre.IfAlike(probes[(2 * place) + 1]));
            var column = stencils[place].Slopes(centre.Residuals, near?.Residuals, far?.Residuals);
            var asymmetry = AsymmetryOf(stencils[place], centre.Residuals, near?.Residuals, far?.Residuals, column);
            var wasBlind = Columns[k] is { } earlier && Dense.MaxAbs(earlier) == 0;
            if ((near ?? far) is null || !(asymmetry < asymmetries[k] || wasBlind))
            {
                continue;
            }

            asymmetries[k] = asymmetry;
            MarginColumns[k] = stencils[place].Slopes(centre.Margins, near?.Margins, far?.Margins);
            Columns[k] = isExact ? Columns[k] : column;
            Error = step == LongStep && Dense.MaxAbs(column) > 0 ? LongError : Error;
        }
    }

    private Stencil StencilOf(int slot, double step)
    {
        var (axis, value) = (model.Axes[slot], design[slot]);
        var size = axis.IsLog ? value : new FitAxis(axis).SizeAt(value);
        var wanted = Stencil.Within(step * size, value - axis.Min, axis.Max - value);
        return new(Allowed(axis, value + wanted.Near) - value, Allowed(axis, value + wanted.Far) - value);

        static double Allowed(Axis axis, double value) => Math.Clamp(axis.IsSingle ? (float)value : value, axis.Min, axis.Max);
    }

    private IEnumerable<double[]> Around(int slot, Stencil stencil)
    {
        foreach (var offset in (double[])[stencil.Near, stencil.Far])
        {
            double[] moved = [.. design];
            moved[slot] = Math.Clamp(moved[slot] + offset, model.Axes[slot].Min, model.Axes[slot].Max);
            yield return moved;
        }
    }

    private Values?[] ValuesAt(List<double[]> designs, Measurer measure)
    {
        var values = new Values?[designs.Count];
        measure(designs, (number, measurement) =>
        {
            if (measurement.HasReadings && double.IsFinite(model.CostOf(measurement.Readings.Values)))
            {
                values[number] = new(squares.Of(measurement.Readings.Residuals).Values, MarginsIn(measurement.Readings.Values));
            }
        });
        return values;
    }

    /// <summary>An equality's default tolerance is no room to move in.</summary>
    private double[] MarginsIn(ReadOnlySpan<double> readings)
    {
        var margins = new List<double>();
        for (var walk = new ConstraintWalk(model, readings); walk.MoveNext();)
        {
            var limits = walk.Constraint.Limits;
            foreach (var reading in walk.Readings)
            {
                margins.AddRange(limits.Select(limit => limit.Margin(reading) - (limit.IsExact ? limit.Tolerance : 0)));
            }
        }

        return [.. margins];
    }

    private sealed record Values(double[] Residuals, double[] Margins)
    {
        public Values? IfAlike(Values? other) =>
            other?.Residuals.Length == Residuals.Length && other.Margins.Length == Margins.Length ? other : null;
    }
}
