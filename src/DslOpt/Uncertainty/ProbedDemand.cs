using DslOpt.Modelling;

namespace DslOpt.Uncertainty;

/// <summary>A demand on a black box. All demands share the evaluations at a point.</summary>
internal sealed class ProbedDemand(UncertainModel model, int reading, Limit limit)
    : Demand(model.Readings[reading].Line, limit, model.Variations)
{
    /// <summary>From the centre only the direction matters, and a long step keeps a rough simulator from turning it round.</summary>
    private const double FirstStep = 0.5;

    /// <summary>In standard deviations. An error in the direction costs the margin only its square.</summary>
    private const double ScatterStep = 0.05;

    /// <summary>Short, since a worst point inside a tolerance is found no closer than this.</summary>
    private const double ToleranceStep = 1e-3;

    public int Reading => reading;

    public static List<Demand> Of(UncertainModel model) =>
    [
        .. from reading in model.Readings.Index()
           where !reading.Item.Line.Spec.KeepsGoal
           from limit in reading.Item.Line.Spec.Limits
           select new ProbedDemand(model, reading.Index, limit),
    ];

    public override double Margin(double[] design, double[] point) => Limit.Margin(model.ValuesAt(Actual(design, point))[reading]);

    public override double[] Slopes(double[] design, double[] point, double margin)
    {
        var isCentre = Array.TrueForAll(point, coordinate => coordinate == 0);
        var slopes = new double[point.Length];
        for (var k = 0; k < point.Length; k++)
        {
            var length = isCentre ? FirstStep : Inputs[k].IsScatter ? ScatterStep : ToleranceStep;
            var step = point[k] > 0 ? -length : length;
            double[] moved = [.. point];
            moved[k] += step;
            slopes[k] = (Margin(design, moved) - margin) / step;
            if (Limit.IsExact && Math.Abs(slopes[k]) > Limit.Tolerance)
            {
                throw CannotBeEqual(Line, model.NameOf(Inputs[k]));
            }
        }

        return slopes;
    }
}
