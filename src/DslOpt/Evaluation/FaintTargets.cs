using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>
/// An equality with a small target accepts only a share of that target. But one such as cos(π / 2) is a 0 that rounding has spoilt, and
/// no arithmetic meets a share of it. Such a target lies below the rounding of a reading that swings through 0.
/// </summary>
internal static class FaintTargets
{
    private const int Probes = 32;

    /// <summary>The share of its swing that a reading may lose to rounding.</summary>
    private const double RoundingShare = 1e-14;

    /// <summary>A wider tolerance is met by any reading of a usual size, so the graph need not be recorded for it.</summary>
    private const double NarrowTolerance = 1e-13;

    public static bool IsAmong(ConstraintSpec[] constraints) => Array.Exists(constraints, constraint => IsNarrow(constraint.Limits[0]));

    /// <summary>Changes the limits in place, since the model and the recorded rows share them.</summary>
    public static void AllowRounding(Model model, RecordedModel recorded)
    {
        var rows = Array.FindAll(recorded.Rows, row => IsNarrow(row.Limits[0]));
        var (least, most) = (new double[rows.Length], new double[rows.Length]);
        var (box, random) = (new Box(model), new RandomSource(0));
        var (point, design) = (new double[model.FreeSlots.Length], new double[model.Axes.Length]);
        var values = new double[recorded.Graph.Nodes.Length];
        for (var probe = 0; probe < Probes; probe++)
        {
            box.Draw(point, random);
            if (probe % 2 == 1)
            {
                ToCorner(model, point, random);
            }

            model.Decode(point, design);
            recorded.Graph.Evaluate(design, values);
            for (var k = 0; k < rows.Length; k++)
            {
                least[k] = double.MinNumber(least[k], values[rows[k].Value]);
                most[k] = double.MaxNumber(most[k], values[rows[k].Value]);
            }
        }

        for (var k = 0; k < rows.Length; k++)
        {
            var rounding = Math.Min(RoundingShare * Math.Min(-least[k], most[k]), Limit.AcceptedError);
            foreach (ref var limit in rows[k].Limits.AsSpan())
            {
                limit = new Limit(limit.Sign, limit.Value, Math.Max(limit.Tolerance, rounding), isExact: true);
            }
        }
    }

    /// <summary>Under lopsided bounds, a reading has its other sign only near one of them.</summary>
    private static void ToCorner(Model model, double[] point, RandomSource random)
    {
        for (var j = 0; j < point.Length; j++)
        {
            point[j] = random.Next(2) == 0 ? model.AxisOf(j).Lower : model.AxisOf(j).Upper;
        }
    }

    private static bool IsNarrow(Limit limit) => limit.IsExact && limit.Tolerance < NarrowTolerance;
}
