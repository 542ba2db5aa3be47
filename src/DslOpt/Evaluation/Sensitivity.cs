using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>Which limits shape the best design, and what relaxing each would gain.</summary>
internal sealed class Sensitivity(bool[] isActive)
{
    /// <summary>A limit is active if its margin is below this share of its usual size.</summary>
    private const double ActiveShare = 1e-6;

    /// <summary>One per margin.</summary>
    public bool[] IsActive => isActive;

    /// <summary>One per margin, in the objective's own sign; null if none can be trusted.</summary>
    public double?[]? Prices { get; init; }

    /// <summary>One per scalar of the design.</summary>
    public double?[]? BoundPrices { get; init; }

    public static Sensitivity AtBest(Evaluator evaluator)
    {
        var (model, best) = (evaluator.Model, evaluator.Ledger.Best);
        var margins = MarginsOf(model, best.Measurement.Readings.Values);
        var early = best.EarlyReadings.ConvertAll(readings => MarginsOf(model, readings)).FindAll(other => other.Length == margins.Length);
        var isActive = new bool[margins.Length];
        for (var row = 0; row < margins.Length; row++)
        {
            var sizes = early.ConvertAll(other => Math.Abs(other[row])).FindAll(double.IsFinite);
            sizes.Sort();
            isActive[row] = margins[row] <= ActiveShare * (sizes.Count == 0 ? 0 : sizes[sizes.Count / 2]);
        }

        return new(isActive);
    }

    private static double[] MarginsOf(Model model, ReadOnlySpan<double> readings)
    {
        var margins = new double[model.CountMargins(readings)];
        model.WriteMargins(readings, margins);
        return margins;
    }
}
