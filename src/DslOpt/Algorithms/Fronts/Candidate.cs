using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Pareto;

/// <summary>An evaluated point, with all that is needed to report it.</summary>
internal sealed class Candidate
{
    public Candidate(Model model, ReadOnlySpan<double> point, Measurement measurement)
    {
        Point = point.ToArray();
        Design = model.IsPlain ? Point : [.. measurement.Design];
        Violation = measurement.Outcome.Violation;
        NoiseKey = measurement.NoiseKey;
        Instance = measurement.Instance;
        IsForeign = measurement.IsForeign;
        Readings = measurement.HasReadings ? measurement.Readings.Values.ToArray() : [];
        Costs = new double[model.Objectives.Length];
        for (var k = 0; k < Costs.Length; k++)
        {
            Costs[k] = IsFinite ? model.Objectives[k].Sign * Readings[k] : double.PositiveInfinity;
        }
    }

    public double[] Point { get; }

    public double[] Design { get; }

    /// <summary>The objectives, each turned so that less is better.</summary>
    public double[] Costs { get; }

    /// <summary>Infinite if the evaluation failed or any value is not finite.</summary>
    public double Violation { get; }

    public double[] Readings { get; }

    public ulong NoiseKey { get; }

    public IProblem? Instance { get; }

    /// <inheritdoc cref="Measurement.IsForeign"/>
    public bool IsForeign { get; }

    /// <summary>The number of its layer in the last sorting, 0 being the non-dominated one.</summary>
    public int Rank { get; set; }

    public bool IsFinite => Violation < double.PositiveInfinity;

    public bool IsFeasible => Violation == 0;

    public static int CompareCosts(Candidate first, Candidate second)
    {
        var k = 0;
        while (k < first.Costs.Length - 1 && first.Costs[k] == second.Costs[k])
        {
            k++;
        }

        return first.Costs[k].CompareTo(second.Costs[k]);
    }

    /// <summary>Whether it is no worse in any objective.</summary>
    public bool Covers(Candidate other)
    {
        for (var k = 0; k < Costs.Length; k++)
        {
            if (Costs[k] > other.Costs[k])
            {
                return false;
            }
        }

        return true;
    }
}
