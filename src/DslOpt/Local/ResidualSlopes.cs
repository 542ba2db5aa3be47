using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Local;

/// <summary>The residuals at a point, and their slopes and those of the margins along each <see cref="FitAxis"/>.</summary>
internal sealed class ResidualSlopes(LocalProblem problem, SumOfSquares squares)
{
    /// <summary>
    /// Difference steps as shares of a variable's size: one-sided, two-sided, and long enough for a simulator that prints few digits.
    /// </summary>
    private static readonly double[] Steps = [1.5e-8, 6e-6, 3e-3];

    /// <summary>The share of a column that each of those may get wrong.</summary>
    private static readonly double[] Errors = [1e-7, 1e-7, 1e-4];

    /// <summary>The same for exact slopes, with room for rounding in the factors.</summary>
    private const double ExactError = 1e-10;

    private readonly Model model = problem.Search.Model;
    private readonly int[] slots = Array.ConvertAll(problem.Reals, j => problem.Search.Model.FreeSlots[j]);
    private int level;

    public FitAxis[] Axes { get; } = Array.ConvertAll(problem.Reals, j => new FitAxis(problem.Search.Model.AxisOf(j)));

    /// <summary>Where the point is along each axis.</summary>
    public double[] Place { get; } = new double[problem.Reals.Length];

    public ResidualVector Residuals { get; private set; } = new([], []);

    public double[][] Columns { get; private set; } = [];

    /// <summary>Those of the margins, for each whole range as other descents have them.</summary>
    public Slopes InBox { get; } = new(problem.Reals.Length, problem.Rows.Length);

    public double Error => squares.IsExact ? ExactError : Errors[level];

    public void Reset() => level = 0;

    /// <returns>False if there are no other slopes to try.</returns>
    public bool Widen()
    {
        var canWiden = !squares.IsExact && level + 1 < Steps.Length;
        level += canWiden ? 1 : 0;
        return canWiden;
    }

    /// <returns>Null if the sample failed.</returns>
    public ResidualVector? Of(Sample sample) =>
        !sample.IsFinite ? null : squares.IsExact ? squares.At(DesignOf(sample)) : squares.Of(sample.Residuals);

    public Sample Moved(Sample from, ReadOnlySpan<double> step)
    {
        var moved = from.Copy();
        for (var k = 0; k < Axes.Length; k++)
        {
            moved.Point[problem.Reals[k]] = step[k] == 0 ? from.Point[problem.Reals[k]] : Axes[k].CoordinateOf(Place[k] + step[k]);
        }

        return moved;
    }

    public IEnumerable<Work> At(Sample point)
    {
        for (var k = 0; k < Axes.Length; k++)
        {
            Place[k] = Axes[k].At(point.Point[problem.Reals[k]]);
        }

        (Residuals, InBox.Point) = (Of(point)!, point.Point);
        if (!squares.IsExact || !Trace(point))
        {
            yield return new Routine(Differences(point));
        }
    }

    private double[] DesignOf(Sample sample)
    {
        var design = new double[model.Axes.Length];
        model.Decode(sample.Point, sample.Design, design);
        return design;
    }

    /// <returns>False if a slope is not finite, as that of a root at 0.</returns>
    private bool Trace(Sample point)
    {
        if (!problem.Search.Ledger.SpendGradient())
        {
            return false;
        }

        var design = DesignOf(point);
        Columns = squares.ColumnsAt(design, slots);
        for (var k = 0; k < Axes.Length; k++)
        {
            if (Axes[k].ValuePerUnit(design[slots[k]]) is not 1 and var stretch)
            {
                Dense.Scale(Columns[k], stretch, Columns[k]);
            }
        }

        var hasMargins = problem.Rows.Length == 0
            || (problem.Derivatives.Trace(point.Point, InBox) && double.IsFinite(Dense.MaxAbs(InBox.Jacobian)));
        return hasMargins && Array.TrueForAll(Columns, column => !double.IsNaN(Dense.Dot(column, column)));
    }

    private IEnumerable<Work> Differences(Sample point)
    {
        var stencils = Axes.Select((axis, k) =>
            Stencil.Within(Steps[level] * axis.SizeAt(Place[k]), Place[k] - axis.Min, axis.Max - Place[k])).ToList();
        var near = stencils.Select((stencil, k) => Probe(point, k, stencil.Near)).ToList();
        var far = stencils.Select((stencil, k) => Probe(point, k, stencil.Far)).ToList();
        yield return new Samples(level == 0 ? near : [.. near, .. far]);
        if (level == 0)
        {
            // The model may fail just beyond this point and still work on its other side.
            yield return new Samples([.. far.Where((_, k) => !near[k].IsFinite)]);
        }

        Columns = new double[Axes.Length][];
        for (var k = 0; k < Axes.Length; k++)
        {
            var taken = new Stencil(OffsetOf(near[k], k), OffsetOf(far[k], k));
            Columns[k] = taken.Slopes(Residuals.Values, Comparable(near[k]), Comparable(far[k]));
            var ofMargins = taken.Slopes(point.Margins, near[k].IsFinite ? near[k].Margins : null, far[k].IsFinite ? far[k].Margins : null);
            for (var i = 0; i < ofMargins.Length; i++)
            {
                InBox.Row(i)[k] = double.IsFinite(ofMargins[i]) ? ofMargins[i] * Axes[k].UnitsPerRange(Place[k]) : 0;
            }
        }
    }

    private double[]? Comparable(Sample probe) =>
        Of(probe)?.Values is { } values && values.Length == Residuals.Values.Length ? values : null;

    private double OffsetOf(Sample probe, int k) => Axes[k].At(probe.Point[problem.Reals[k]]) - Place[k];

    private Sample Probe(Sample point, int k, double offset)
    {
        var probe = point.Copy();
        probe.Point[problem.Reals[k]] = Axes[k].CoordinateOf(Place[k] + offset);
        return probe;
    }
}
