using DslOpt.Algorithms;
using DslOpt.Graphs;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>
/// Fits the tolerance of an equality that states none to the size of its formula, which a target of 0 does not tell. It must be a small
/// share of the formula's usual terms, and yet above their rounding. A target such as cos(π / 2) is a 0 that rounding has spoilt.
/// </summary>
internal static class DefaultTolerances
{
    /// <summary>The share of its usual terms by which a reading may miss 0.</summary>
    public const double UsualShare = 1e-5;

    /// <summary>The share of its swing through 0 that a reading may lose to rounding.</summary>
    private const double SwingShare = 1e-14;

    /// <summary>A wider tolerance around another target than 0 is met by any reading of a usual size.</summary>
    private const double NarrowTolerance = 1e-13;

    // A small graph gets the first number of probes, and a large one as many as take the second number of operations.
    private const int MostProbes = 32;
    private const int ProbingWork = 1_000_000;
    private const int LeastProbes = 4;

    public static bool AreNeeded(ConstraintSpec[] constraints) => Array.Exists(constraints, constraint => IsUnsized(constraint.Limits[0]));

    /// <summary>Changes the limits in place, since the model and the recorded rows share them.</summary>
    public static void Fit(Model model, RecordedModel recorded)
    {
        var rows = Array.FindAll(recorded.Rows, row => IsUnsized(row.Limits[0]));
        var tolerances = new Dictionary<Limit[], double>();
        foreach (var (row, extent) in rows.Zip(Probe(model, recorded.Graph, rows)))
        {
            // Data that were folded into one constant no longer show their size.
            var tolerance = recorded.Graph.IsConstant(row.Value, out _) ? row.Limits[0].Tolerance : ToleranceOf(row.Limits[0], extent);
            tolerances[row.Limits] = Math.Max(tolerances.GetValueOrDefault(row.Limits), tolerance);
        }

        foreach (var (limits, tolerance) in tolerances)
        {
            foreach (ref var limit in limits.AsSpan())
            {
                limit = tolerance > 0 ? new Limit(limit.Sign, limit.Value, tolerance, isExact: true) : limit;
            }
        }
    }

    /// <summary>
    /// Writes how large the numbers are that each value was computed from, as its rounding error shows them: Wilkinson's running bound.
    /// </summary>
    private static void WriteSizes(Graph graph, double[] values, double[] sizes)
    {
        for (var i = 0; i < sizes.Length; i++)
        {
            var node = graph.Nodes[i];
            var inherited = 0.0;
            if (node.Op is Op.Select or Op.Lookup)
            {
                inherited = graph.Chosen(node, values) is >= 0 and var chosen ? sizes[chosen] : 0;
            }
            else if (node.Arity > 0)
            {
                var (alongA, alongB) = node.Slopes(values[node.A], node.B < 0 ? 0 : values[node.B], values[i]);
                inherited = double.MaxNumber(Math.Abs(alongA) * sizes[node.A], node.B < 0 ? 0 : Math.Abs(alongB) * sizes[node.B]);
            }

            sizes[i] = Math.Max(Math.Abs(values[i]), double.IsFinite(inherited) ? inherited : 0);
        }
    }

    private static double ToleranceOf(Limit limit, Extent extent)
    {
        if (limit.Value != 0)
        {
            return Math.Max(limit.Tolerance, Math.Min(SwingShare * Math.Min(-extent.Least, extent.Most), Limit.AcceptedError));
        }

        var unavoidable = double.IsFinite(extent.LeastTerms) ? Limit.RoundingError * extent.LeastTerms : 0;
        return Math.Max(Math.Min(UsualShare * extent.UsualTerms, Limit.AcceptedError), unavoidable);
    }

    /// <summary>Every other probe is a corner, since under lopsided bounds a reading has its other sign only near one of them.</summary>
    private static Extent[] Probe(Model model, Graph graph, RecordedRow[] rows)
    {
        var extents = new Extent[rows.Length];
        Array.Fill(extents, new Extent { LeastTerms = double.PositiveInfinity });
        var (box, random) = (new Box(model), new RandomSource(0));
        var (point, design) = (new double[model.FreeSlots.Length], new double[model.Axes.Length]);
        var (values, sizes) = (new double[graph.Nodes.Length], new double[graph.Nodes.Length]);
        var probes = (int)Math.Clamp(ProbingWork / graph.Work, LeastProbes, MostProbes);
        for (var probe = 0; probe <= probes; probe++)
        {
            var isDrawn = probe % 2 == 0 && probe < probes;
            box.Draw(point, random);
            for (var j = 0; j < point.Length && !isDrawn; j++)
            {
                // The last probe has the smallest values.
                var axis = model.AxisOf(j);
                point[j] = probe == probes ? axis.CoordinateOf(Math.Clamp(0, axis.Min, axis.Max))
                    : EndOf(axis, side: random.Next(2) == 0 ? -1 : 1) ?? point[j];
            }

            model.Decode(point, design);
            graph.Evaluate(design, values);
            WriteSizes(graph, values, sizes);
            for (var k = 0; k < rows.Length; k++)
            {
                extents[k].Add(values[rows[k].Value], sizes[rows[k].Value], isDrawn);
            }
        }

        return extents;
    }

    /// <summary>An open side has none: where its search ends says nothing of the formula's size.</summary>
    private static double? EndOf(Axis axis, int side) => axis.IsOpenTowards(side) ? null : side < 0 ? axis.Lower : axis.Upper;

    private static bool IsUnsized(Limit limit) => limit.IsExact && (limit.Value == 0 || limit.Tolerance < NarrowTolerance);

    /// <summary>The values that a reading took, and the sizes of the terms that it came from.</summary>
    private struct Extent
    {
        public double Least, Most, LeastTerms, UsualTerms;

        public void Add(double value, double terms, bool isDrawn)
        {
            (Least, Most) = (double.MinNumber(Least, value), double.MaxNumber(Most, value));
            LeastTerms = double.MinNumber(LeastTerms, terms);
            UsualTerms = isDrawn ? double.MaxNumber(UsualTerms, terms) : UsualTerms;
        }
    }
}
