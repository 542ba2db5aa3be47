using DslOpt.Algorithms;
using DslOpt.Graphs;
using DslOpt.Intervals;
using DslOpt.Modelling;

namespace DslOpt.Proving;

/// <summary>
/// What a relative gap is a share of: the cost, but no more than the variables can change of it. A constant does not widen the gap,
/// and neither does a term so heavy that the gap would swallow the lighter ones.
/// </summary>
internal sealed class GapRule
{
    private const double Epsilon = 2.2e-16;

    /// <summary>A size counts as 0 below this share of the gap, in units of the cost.</summary>
    private const double ZeroShare = 0.01;

    /// <summary>Terms are a tier of their own if the next heavier one can change this many times as much as all of them together.</summary>
    private const double Dominance = 10;

    /// <summary>The gap is a share of no more than so many terms of the lightest tier.</summary>
    private const double TermsPerTier = 1000;

    /// <summary>The cost's steepness around a design is taken over this share of each variable.</summary>
    private const double NearShare = 0.01;

    private readonly Model model;
    private readonly Graph graph;
    private readonly double gap;
    private readonly double costScale;
    private readonly List<Goal> goals = [];
    private readonly double tierSize;
    private readonly double[] values;

    /// <param name="model">The model.</param>
    /// <param name="recorded">Its formulas.</param>
    /// <param name="box">Begins with the range of each slot.</param>
    /// <param name="gap">The relative gap that counts as proved.</param>
    /// <param name="costScale">How much costs usually differ across the box.</param>
    public GapRule(Model model, RecordedModel recorded, Interval[] box, double gap, double costScale)
    {
        (this.model, graph, this.gap, this.costScale) = (model, recorded.Graph, gap, costScale);
        values = new double[graph.Nodes.Length];
        var ranges = new Interval[values.Length];
        Array.Copy(box, ranges, graph.Inputs);
        Enclosures.Enclose(graph, ranges);
        double SwingOf(int node) => ranges[node].High - ranges[node].Low is >= 0 and var width ? width : double.PositiveInfinity;

        var (sums, swings) = (new AdditiveTerms(graph), new List<double>());
        foreach (var (node, weight) in recorded.Objectives.Zip(model.Weights))
        {
            if (weight != 0 && SwingOf(node) > 0)
            {
                var (constant, terms) = sums.Of(node);
                goals.Add(new(node, weight, constant, SwingOf(node)));
                swings.AddRange(terms.Select(term => Math.Abs(weight * term.Weight) * SwingOf(term.Node)).Where(swing => swing > 0));
            }
        }

        tierSize = TermsPerTier * LightTerm(swings);
    }

    /// <summary>What gathering the cost's constants may have lost.</summary>
    public double ConstantError { get; init; }

    public double Constant => goals.Sum(goal => goal.Weight * goal.Constant);

    public GapScale At(double[] design, double cost)
    {
        graph.Evaluate(design, values);
        var changeable = double.MinNumber(Math.Abs(ChangeablePart()), goals.Sum(goal => Math.Abs(goal.Weight) * goal.Swing));
        var size = Math.Min(Math.Abs(cost), changeable);
        var most = goals.Count > 1 ? double.MinNumber(tierSize, goals.Min(SizeOf)) : tierSize;
        var zero = Math.Min(ZeroNear(design, size), gap * most);
        zero = size <= zero ? double.MinNumber(zero, gap * ZeroShare * SwingWithinUnits(design)) : zero;
        var rounding = (4 * ConstantError) + (16 * Epsilon * Math.Abs(cost));
        return new(Math.Min(size, most), Math.Max(size <= zero ? zero : 0, rounding));
    }

    /// <summary>The mean swing of the terms in the lightest tier, or infinity if all terms are one tier.</summary>
    private static double LightTerm(List<double> swings)
    {
        swings.Sort();
        var sum = 0.0;
        for (var count = 1; count < swings.Count; count++)
        {
            sum += swings[count - 1];
            if (Dominance * sum <= swings[count])
            {
                return sum / count;
            }
        }

        return double.PositiveInfinity;
    }

    private double ChangeablePart() => goals.Sum(goal => goal.Weight * (values[goal.Node] - goal.Constant));

    /// <summary>Of one weighted objective. One that has reached 0 is measured by a small share of its own unit.</summary>
    private double SizeOf(Goal goal)
    {
        var value = Math.Min(Math.Abs(values[goal.Node]), Math.Abs(values[goal.Node] - goal.Constant));
        return Math.Abs(goal.Weight) * Math.Min(goal.Swing, Math.Max(value, ZeroShare * Math.Min(1, goal.Swing)));
    }

    /// <summary>
    /// The unit of the cost is 1, less if it differs by less across the box, and more if it changes by more close to the design. The box
    /// alone would not do for that, since wide bounds make any cost look large.
    /// </summary>
    private double ZeroNear(double[] design, double size)
    {
        if (Array.TrueForAll(model.Axes, axis => axis.IsDiscrete || axis.IsFixed))
        {
            return gap * gap * gap * Math.Min(1, costScale);
        }

        var mayBeZero = costScale > 1 && size <= gap * ZeroShare * costScale;
        return gap * ZeroShare * Math.Min(costScale, mayBeZero ? double.MaxNumber(1, ChangeAround(design)) : 1);
    }

    /// <summary>
    /// The cost's unit is no more than this. A survey may see only a plateau, and far along an open side any cost is large.
    /// </summary>
    private double SwingWithinUnits(double[] design)
    {
        var ranges = new Interval[values.Length];
        foreach (var (slot, axis) in model.Axes.Index())
        {
            var reach = axis.IsOpen ? axis.Unit : double.PositiveInfinity;
            ranges[slot] = new(Math.Max(axis.Min, design[slot] - reach), Math.Min(axis.Max, design[slot] + reach));
        }

        Enclosures.Enclose(graph, ranges);
        return goals.Sum(goal => Math.Abs(goal.Weight) * (ranges[goal.Node].High - ranges[goal.Node].Low));
    }

    private double ChangeAround(double[] design)
    {
        var (here, least) = (ChangeablePart(), double.PositiveInfinity);
        foreach (var sign in (ReadOnlySpan<int>)[-1, 1])
        {
            double Moved(double value, Axis axis) =>
                value + (axis.IsDiscrete ? 0 : sign * NearShare * Math.Min(Math.Abs(value), axis.Max - axis.Min));

            graph.Evaluate([.. design.Zip(model.Axes, Moved)], values);
            least = Math.Min(least, Math.Abs(ChangeablePart() - here));
        }

        return least;
    }

    private sealed record Goal(int Node, double Weight, double Constant, double Swing);
}
