using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Interior;
using DslOpt.Intervals;
using DslOpt.Modelling;
using DslOpt.Structure;

namespace DslOpt.Proving;

/// <summary>
/// Bounds a convex model of any size. Its cost plus any multiples of its limits lies above its tangent plane, and the plane's lowest
/// corner is found in intervals. So poor multipliers give a weak bound, and never a wrong one. A geometric model is taken in logarithms.
/// </summary>
internal sealed class LagrangianBound
{
    /// <summary>Curvature is measured over this share of a variable's size.</summary>
    private const double CurvatureStep = 1e-5;

    // Enclosing by curvature takes three sweeps of the graph for each open slot, and a dense matrix: about a second at most.
    private const int MostCurvedSlots = 500;
    private const long MostCurvedWork = 5_000_000;

    private readonly Model model;
    private readonly RecordedModel recorded;
    private readonly StationaryPoint point;
    private readonly double[] lower, upper;
    private readonly Convexity shapes;
    private readonly Tangent tangent;

    /// <summary>Designs that cost more need no bound.</summary>
    private readonly double ceiling;

    private LagrangianBound(Model model, RecordedModel recorded, Convexity shapes, StationaryPoint point, double ceiling)
    {
        (this.model, this.recorded, this.shapes, this.point, this.ceiling) = (model, recorded, shapes, point, ceiling);
        (lower, upper) = ([.. shapes.Lower], [.. shapes.Upper]);
        tangent = new Tangent(recorded, shapes, point.Design);
    }

    /// <returns>A cost up to <paramref name="ceiling"/> that no feasible design is below, which is −∞ if none was found.</returns>
    /// <remarks>A model that is convex both ways is also taken in logarithms, unless the first bound is within the gap.</remarks>
    public static double Of(Model model, RecordedModel recorded, Convexity shapes, StationaryPoint point, double ceiling, double gap = 0)
    {
        LagrangianBound Begin() => new(model, recorded, shapes, point, ceiling);

        var plain = shapes.IsConvex ? Least(Begin().AsWritten()) : double.NegativeInfinity;
        var logarithmic = plain < ceiling - gap && shapes.IsGeometric ? Least(Begin().InLogarithms()) : double.NegativeInfinity;
        return Math.Min(Math.Max(plain, logarithmic), ceiling);
    }

    private static double Least(Interval bound) => bound.MayBeNaN || bound.IsEmpty ? double.NegativeInfinity : bound.Low;

    private Interval AsWritten()
    {
        var slopes = Slopes();
        CloseByPropagation(slopes);
        CloseByCurvature(slopes);
        return tangent.Height + Fall(slopes, Distance);
    }

    private static Interval Distance(Interval bound, Interval here) => bound - here;

    private Interval[] Slopes()
    {
        foreach (var (node, weight) in recorded.Objectives.Zip(model.Weights))
        {
            tangent.Add(Interval.Of(weight), node, 0);
        }

        foreach (var (node, limit, multiplier, isEquality) in ActiveRows())
        {
            var shape = shapes.ShapeOf(node);
            if (!isEquality && shapes.RatioUnder(node, limit, multiplier) is { } ratio)
            {
                AddWithoutDivisor(ratio, limit, multiplier);
            }
            else if (multiplier < 0 && shape.Is(Shape.LogConcave) && !shape.Is(Shape.Concave))
            {
                AddInLogarithms(node, limit, multiplier);
            }
            else if (!isEquality || shape.Is(Shape.Affine))
            {
                tangent.Add(Interval.Of(multiplier), node, limit);
            }
        }

        return tangent.Slopes(point);
    }

    private Interval InLogarithms()
    {
        var cost = recorded.Objectives[0];
        var (weight, size) = (Interval.Of(model.Weights[0]), tangent.ValueOf(cost).High);
        var factor = model.Weights[0] * size;
        tangent.AddLog(factor, cost, size);
        foreach (var (node, limit, multiplier, _) in ActiveRows().Where(row => !row.IsEquality))
        {
            if (shapes.ShapeOf(node).Is(multiplier > 0 ? Shape.GeometricConvex : Shape.GeometricConcave))
            {
                AddInLogarithms(node, limit, multiplier);
                continue;
            }

            // It compares two sides, as a − b ≤ 0.
            var sides = recorded.Graph.Nodes[node];
            var side = tangent.ValueOf(sides.A).High;
            tangent.AddLog(multiplier * side, sides.A, side);
            tangent.AddLog(-multiplier * side, sides.B, side);
        }

        var slopes = tangent.Slopes(point with { KinkShares = [], Norms = [] });
        CloseByPropagation(slopes);
        var change = (tangent.Height + Fall(slopes, (bound, here) => here * Enclosures.Log(bound / here))) / Interval.Of(factor);
        return weight * Interval.Of(size) * Enclosures.Of(MathFunction.Exp, change, change);
    }

    private void AddWithoutDivisor(Ratio ratio, double limit, double multiplier)
    {
        var weight = multiplier / tangent.ValueOf(ratio.Divisor).High;
        if (double.IsFinite(weight) && weight * multiplier > 0)
        {
            tangent.Add(Interval.Of(weight) * Interval.Of(ratio.Factor), ratio.Dividend, 0);
            tangent.Add(Interval.Of(weight) * (Interval.Of(ratio.Constant) - Interval.Of(limit)), ratio.Divisor, 0);
        }
    }

    private void AddInLogarithms(int node, double limit, double multiplier)
    {
        if (limit > 0)
        {
            tangent.AddLog(multiplier * limit, node, limit);
        }
    }

    /// <summary>Each row with a multiplier, and the limit on the side that its sign names. IsEquality marks one written with ==.</summary>
    private IEnumerable<(int Node, double Limit, double Multiplier, bool IsEquality)> ActiveRows()
    {
        foreach (var (row, multiplier) in recorded.Rows.Zip(point.Multipliers))
        {
            var (node, least, most) = ProgramBuilder.RowOf(recorded.Graph, row);
            var limit = multiplier > 0 ? most : least;
            if (multiplier != 0 && double.IsFinite(multiplier) && double.IsFinite(limit))
            {
                yield return (node, limit, multiplier, node != row.Value);
            }
        }
    }

    /// <summary>The most by which the plane falls between the design and the sides of the box.</summary>
    /// <param name="slopes">Along each slot.</param>
    /// <param name="distance">From a slot's value to a bound, in the plane's coordinates.</param>
    private Interval Fall(Interval[] slopes, Func<Interval, Interval, Interval> distance)
    {
        var fall = default(Interval);
        for (var slot = 0; slot < slopes.Length; slot++)
        {
            if (lower[slot] == upper[slot] || slopes[slot] is { Low: 0, High: 0, MayBeNaN: false })
            {
                continue;
            }

            var here = point.Design[slot];
            var (from, to) = (slopes[slot].High > 0 ? lower[slot] : here, slopes[slot].Low < 0 ? upper[slot] : here);
            fall += slopes[slot] * distance(new Interval(Math.Min(from, here), Math.Max(to, here)), Interval.Of(here));
        }

        return fall;
    }

    private bool LeadsOutside(Interval slope, int slot) =>
        (slope.High > 0 && double.IsInfinity(lower[slot])) || (slope.Low < 0 && double.IsInfinity(upper[slot]));

    /// <summary>Propagates the limits and the ceiling, which any design that matters must meet.</summary>
    private void CloseByPropagation(Interval[] slopes)
    {
        if (!slopes.Where(LeadsOutside).Any())
        {
            return;
        }

        var terms = new Reformulation(model, recorded, recorded.Rows, hasCost: true);
        var ranges = new Ranges(terms.Columns, terms.Initial);
        ranges.Limit(terms.Cost.Result, double.NegativeInfinity, ceiling);
        terms.Requirements.ForEach(requirement => ranges.Limit(requirement.Column, requirement.Allowed.Low, requirement.Allowed.High));
        terms.Terms.ForEach(term => term.Narrow(ranges));
        var holdsDesigns = ranges.Propagate();
        for (var slot = 0; holdsDesigns && slot < lower.Length; slot++)
        {
            (lower[slot], upper[slot]) = (Math.Max(lower[slot], ranges.Of[slot].Low), Math.Min(upper[slot], ranges.Of[slot].High));
        }
    }

    /// <summary>For what no single row closes, as the coefficients of a regression.</summary>
    private void CloseByCurvature(Interval[] slopes)
    {
        double StepOf(int slot) => CurvatureStep * Math.Max(Math.Abs(point.Design[slot]), model.Axes[slot].Unit);

        int[] open = [.. Enumerable.Range(0, slopes.Length).Where(slot => double.IsInfinity(upper[slot] - lower[slot])
            && Math.Min(point.Design[slot] - lower[slot], upper[slot] - point.Design[slot]) > StepOf(slot))];
        var isAffordable = open.Length <= MostCurvedSlots && open.Length * recorded.Graph.Work <= MostCurvedWork;
        if (open.Length == 0 || !isAffordable || !slopes.Where(LeadsOutside).Any())
        {
            return;
        }

        var (centre, steps) = (Array.ConvertAll(open, slot => point.Design[slot]), Array.ConvertAll(open, StepOf));
        var ranges = Array.ConvertAll(open, slot => new Interval(lower[slot], upper[slot]));
        var radius = new LevelSet(values => PlaneAt(open, values), centre, steps, ranges).RadiusAt(ceiling);
        for (var k = 0; k < open.Length && double.IsFinite(radius); k++)
        {
            var reach = Interval.Of(centre[k]) + (new Interval(-radius, radius) * Interval.Of(steps[k]));
            (lower[open[k]], upper[open[k]]) = (Math.Max(ranges[k].Low, reach.Low), Math.Min(ranges[k].High, reach.High));
        }
    }

    private Plane PlaneAt(int[] open, double[] values)
    {
        Interruption.Poll();
        double[] design = [.. point.Design];
        foreach (var (slot, value) in open.Zip(values))
        {
            design[slot] = value;
        }

        var moved = new LagrangianBound(model, recorded, shapes, point with { Design = design }, ceiling);
        lower.CopyTo(moved.lower, 0);
        upper.CopyTo(moved.upper, 0);
        var slopes = moved.Slopes();
        var ofOpen = Array.ConvertAll(open, slot => slopes[slot]);
        Array.ForEach(open, slot => slopes[slot] = default);
        return new(moved.tangent.Height + moved.Fall(slopes, Distance), ofOpen);
    }
}
