using DslOpt.Reformulating;
using static DslOpt.Engines.Scip;

namespace DslOpt.Engines;

/// <summary>An algebraic model inside SCIP. Its tolerances are absolute, so small rows and a small cost are scaled up.</summary>
internal sealed class ScipModel
{
    /// <summary>The cost is scaled until its least factor, or if it is curved its value, is 1, but no factor past this.</summary>
    private const double LargestFactor = 1e6;

    /// <summary>Up to here, rounding is far below SCIP's tolerance.</summary>
    private const double LargestConstant = 1e6;

    // A curve's limit gives way by this share, far below any gap, from where that is more than SCIP's tolerance.
    private const double SlackShare = 1e-9, LeastLargeLimit = 100;

    /// <summary>Stands in for a floor under a pole, where no bound is believed anyway.</summary>
    private const double LeastCost = -1e12;

    private readonly nint scip;
    private readonly AlgebraicModel algebra;
    private readonly Affine cost, curvedCost;
    private readonly double costScale;

    /// <summary>The model's, and then one that bounds the curved terms of the cost from above.</summary>
    private readonly nint[] columns;

    public ScipModel(nint scip, AlgebraicModel algebra)
    {
        (this.scip, this.algebra, cost) = (scip, algebra, algebra.Cost);
        var size = cost.IsLinear ? cost.Factors.Select(Math.Abs).DefaultIfEmpty(1).Min() : Math.Abs(algebra.CostAt(algebra.Start));
        costScale = double.MaxNumber(1, Math.Min(size > 0 ? 1 / size : 1, LargestFactor / cost.LargestFactor));
        var costs = new double[algebra.Columns.Count];
        foreach (var (column, factor) in cost.Atoms.Zip(cost.Factors).Where(term => term.First >= 0))
        {
            costs[column] = costScale * factor;
        }

        curvedCost = costScale * Affine.Sum(cost.Atoms.Zip(cost.Factors, (atom, factor) => (atom < 0 ? factor : 0) * Affine.OfAtom(atom)));
        Check(SCIPcreateProbBasic(scip, "model"));
        AlgebraicColumn[] epigraph = cost.IsLinear ? [] : [new("cost", LeastOf(curvedCost), double.PositiveInfinity, IsInteger: false)];
        columns = [.. algebra.Columns.Zip(costs, Add), .. epigraph.Select(column => Add(column, 1))];
        using var expressions = new ScipExpressions(scip, columns, algebra);
        algebra.Rows.ForEach(row => Add(row, expressions));
        if (!cost.IsLinear)
        {
            Add(new("cost", curvedCost - Affine.OfAtom(costs.Length), double.NegativeInfinity, 0), expressions);
        }
    }

    public double Bound => SCIPgetDualbound(scip) is var bound && Math.Abs(bound) < Infinity
        ? (bound / costScale) + cost.Constant
        : bound * double.PositiveInfinity;

    /// <param name="solution">0 for that of the present relaxation.</param>
    public double[] Read(nint solution)
    {
        var values = new double[algebra.Columns.Count];
        Check(SCIPgetSolVals(scip, solution, values.Length, columns, values));
        return values;
    }

    /// <returns>A solution that the caller must hand to SCIP, or 0 if a value is not finite.</returns>
    public nint Write(double[] values, nint heuristic)
    {
        values = cost.IsLinear ? values : [.. values, curvedCost.ValueAt(values, algebra.CurvesAt(values))];
        if (!Array.TrueForAll(values, value => Math.Abs(value) < Infinity))
        {
            return 0;
        }

        Check(SCIPcreateOrigSol(scip, out var solution, heuristic));
        Check(SCIPsetSolVals(scip, solution, columns.Length, columns, values));
        return solution;
    }

    private static double Finite(double limit) => Math.Clamp(limit, -Infinity, Infinity);

    /// <summary>Its tolerance does not grow with a curve's value, so its rounding can lose a design that lies on a large limit.</summary>
    private static double SlackAt(double limit) => Math.Abs(limit) is > LeastLargeLimit and < Infinity ? SlackShare * Math.Abs(limit) : 0;

    /// <summary>The largest factor becomes 1, unless that would make a limit of the rounding of the row's constant.</summary>
    private static double ScaleOf(AlgebraicRow row) => row.Body.LargestFactor is > 0 and < 1 and var largest && row.Body.IsLinear
        ? Math.Clamp(LargestConstant / Math.Abs(row.Body.Constant), 1, 1 / largest)
        : 1;

    /// <summary>SCIP can loop for ever on a relaxation that is unbounded, as it may be once it has multiplied products out.</summary>
    private double LeastOf(Affine form) =>
        algebra.IsWellScaled ? algebra.RangeOf(form).Low : double.MaxNumber(algebra.RangeOf(form).Low, LeastCost);

    /// <summary>The problem keeps a reference of its own, so the handle stays good.</summary>
    private nint Add(AlgebraicColumn column, double costFactor)
    {
        var type = !column.IsInteger ? Continuous : column is { Lower: >= 0, Upper: <= 1 } ? Binary : Integer;
        Check(SCIPcreateVarBasic(scip, out var handle, column.Name, Finite(column.Lower), Finite(column.Upper), costFactor, type));
        Check(SCIPaddVar(scip, handle));
        var reference = handle;
        Check(SCIPreleaseVar(scip, ref reference));
        return handle;
    }

    private void Add(AlgebraicRow row, ScipExpressions expressions)
    {
        var scale = ScaleOf(row);
        var body = scale * row.Body.Terms;
        var (lower, upper) = (Finite(scale * (row.Lower - row.Body.Constant)), Finite(scale * (row.Upper - row.Body.Constant)));
        if (!body.IsLinear)
        {
            (lower, upper) = (lower - SlackAt(lower), upper + SlackAt(upper));
        }

        var terms = body.IsLinear ? Array.ConvertAll(body.Atoms, column => columns[column]) : [];
        nint handle;
        Check(!body.IsLinear ? SCIPcreateConsBasicNonlinear(scip, out handle, row.Member, expressions.Of(body), lower, upper)
            : row.When < 0 ? SCIPcreateConsBasicLinear(scip, out handle, row.Member, terms.Length, terms, body.Factors, lower, upper)
            : SCIPcreateConsBasicIndicator(scip, out handle, row.Member, columns[row.When], terms.Length, terms, body.Factors, upper));
        Check(SCIPaddCons(scip, handle));
        Check(SCIPreleaseCons(scip, ref handle));
    }
}
