using DslOpt.Evaluation;
using DslOpt.Modelling;
using DslOpt.Proving;

namespace DslOpt;

/// <summary>What the rays of a model's formulas say of its feasible designs.</summary>
internal static class Rays
{
    /// <summary>The far design of a ray lies so many times the size of the near one away.</summary>
    private const double UsualLength = 1e6;

    /// <summary>Lengths of equal ratios, at which a curved cost shows whether it levels off.</summary>
    private static readonly double[] LongLengths = [1e30, 1e60, 1e90];

    public static RecordedModel? GraphOf(Snapshot snapshot) =>
        snapshot.Model.IsAllFormulas && snapshot.Recorded is { IsAlgebraic: true } recorded ? recorded : null;

    public static Runaway Along(Ray ray, double[] from) => new(from, At(ray, from, UsualLength), ray.IsExact);

    /// <returns>Null if no ray leads from this feasible design to ever better ones.</returns>
    public static Runaway? From(Model model, RecordedModel recorded, double[] design)
    {
        if (Ray.From(model, recorded, design, followsSlope: false) is { } straight)
        {
            return Along(straight, design);
        }

        if (Ray.From(model, recorded, design, followsSlope: true) is not { } ray)
        {
            return null;
        }

        var values = new double[recorded.Graph.Nodes.Length];
        double CostAt(double[] far)
        {
            recorded.Graph.Evaluate(far, values);
            return model.CostOf(Array.ConvertAll(recorded.Objectives, node => values[node]));
        }

        // A cost that is a difference of the far values is only their rounding, unless it stays when they change a little.
        var farthest = At(ray, design, LongLengths[^1]);
        var costs = LongLengths.Select(length => CostAt(At(ray, design, length))).ToList();
        var doubt = Math.Abs(CostAt(Extrapolation.Jiggled(design, farthest)) - costs[^1]);
        var isEndless = costs[0] < CostAt(design) && doubt < costs[^2] - costs[^1] && Extrapolation.IsEndless(costs, farthest);
        return isEndless ? Along(ray, design) with { IsProved = false } : null;
    }

    private static double[] At(Ray ray, double[] from, double length)
    {
        var factor = length * (1 + Dense.MaxAbs(from)) / Dense.MaxAbs(ray.Steps);
        return [.. from.Zip(ray.Steps, (value, step) => value + (factor * step))];
    }
}
