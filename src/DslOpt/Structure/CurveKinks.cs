using DslOpt.CompilerServices;
using DslOpt.Graphs;
using DslOpt.Intervals;
using DslOpt.Modelling;

namespace DslOpt.Structure;

/// <summary>
/// Takes the corners out of curves with branches, such as a cost that is quadratic on one side of 0 and linear on the other. Each becomes
/// a maximum, which a solver can take exactly, beside a rest that has a slope everywhere.
/// </summary>
internal static class CurveKinks
{
    /// <summary>The rest keeps a trace of each corner, so that rounding cannot bend it the other way.</summary>
    private const double ShareTaken = 1 - 1e-9;

    /// <param name="model">The formulas.</param>
    /// <param name="ranges">Of each of their nodes.</param>
    /// <returns>A model with the same values but for rounding, which is the given one if it has no such curve.</returns>
    public static RecordedModel TakeOut(RecordedModel model, Interval[] ranges)
    {
        var graph = model.Graph;
        var parts = new UnivariateParts(graph, node => graph.IsConstant(node, out var value) ? value : null);
        var corners = CornersIn(model, parts, ranges);
        if (corners.Count == 0)
        {
            return model;
        }

        var (builder, copies) = (new GraphBuilder(graph.Inputs), new int[graph.Nodes.Length]);
        for (var i = 0; i < copies.Length; i++)
        {
            copies[i] = i < graph.Inputs ? i
                : graph.IsConstant(i, out var value) ? builder.Constant(value)
                : builder.Repeat(graph.Nodes[i], i, graph.ListOf(graph.Nodes[i]), block: null, operand => copies[operand]);
            if (corners.TryGetValue(i, out var own))
            {
                copies[i] = Split(builder, copies[i], copies[parts.ArgumentOf(i)], own);
            }
        }

        int[] roots = [.. model.Roots.Select(root => root < 0 ? root : copies[root])];
        return model.With(builder.Build(roots), roots);
    }

    /// <summary>Only the outermost choice of a curve is split, since it has the corners of those within it.</summary>
    private static Dictionary<int, List<Corner>> CornersIn(RecordedModel model, UnivariateParts parts, Interval[] ranges)
    {
        var (nodes, corners) = (model.Graph.Nodes, new Dictionary<int, List<Corner>>());
        var isOutside = new bool[nodes.Length];
        foreach (var root in model.Readings)
        {
            isOutside[root] = true;
        }

        for (var i = nodes.Length - 1; i >= 0; i--)
        {
            Interruption.Poll(i);
            var argument = isOutside[i] && nodes[i].Op == Op.Select ? parts.ArgumentOf(i) : i;
            var isCurve = argument != i && ranges[argument] is { MayBeNaN: false } range && range.Low < range.High;
            if (isCurve && parts.CurveOf(i, ranges[argument])?.FindCorners() is [_, ..] found)
            {
                (corners[i], isOutside[argument]) = (found, true);
                continue;
            }

            for (var k = 0; k < nodes[i].Arity && isOutside[i]; k++)
            {
                isOutside[nodes[i].Operand(k)] = true;
            }
        }

        return corners;
    }

    private static int Split(GraphBuilder builder, int curve, int argument, List<Corner> corners)
    {
        var (rest, kinks) = (curve, builder.False);
        foreach (var (place, turn) in corners)
        {
            var (weight, beyond) = (builder.Constant(ShareTaken * turn), builder.Subtract(argument, builder.Constant(place)));
            var hinge = builder.Select(builder.Less(builder.False, beyond), beyond, builder.False);
            rest = builder.Subtract(rest, builder.Multiply(weight, hinge));
            kinks = builder.Add(kinks, builder.Multiply(weight, builder.Call(MathFunction.Max, beyond, builder.False)));
        }

        return builder.Add(rest, kinks);
    }
}
