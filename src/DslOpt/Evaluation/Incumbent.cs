using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>The best design so far by the class's own values, feasibility first, and the record of how it improved.</summary>
internal sealed class Incumbent(Model model)
{
    private const int HistoryLimit = 2048;
    private const int EarlyKept = 15;

    private readonly double[] point = new double[model.FreeSlots.Length];

    public bool Exists { get; private set; }

    public Outcome Outcome { get; private set; } = Outcome.Worst;

    /// <summary>In the user's own sign; NaN before the first finite value.</summary>
    public double Objective => Outcome.IsFinite ? model.SwapSign(Outcome.Cost) : double.NaN;

    public ReadOnlySpan<double> Point => point;

    public Measurement Measurement { get; } = new(new double[model.Axes.Length]);

    public List<Improvement> History { get; } = [];

    /// <summary>The readings of the first few designs, which show how large each margin usually is.</summary>
    public List<double[]> EarlyReadings { get; } = [];

    public void Offer(ReadOnlySpan<double> candidate, Measurement measurement, long evaluation)
    {
        if (EarlyReadings.Count < EarlyKept && model.Constraints.Length > 0 && measurement.HasReadings)
        {
            EarlyReadings.Add(measurement.Readings.Values.ToArray());
        }

        var explainsMore = !Outcome.IsFinite && measurement.HasReadings && !Measurement.HasReadings;
        if (Exists && !measurement.Outcome.Beats(Outcome) && !explainsMore)
        {
            return;
        }

        (Exists, Outcome) = (true, measurement.Outcome);
        candidate.CopyTo(point);
        Measurement.CopyFrom(measurement);
        if (Outcome.IsFinite)
        {
            if (History.Count == HistoryLimit)
            {
                Thin(evaluation);
            }

            History.Add(new Improvement(evaluation, Objective, Outcome.Violation));
        }
    }

    /// <summary>Keeps points that are apart on a linear or on a log axis of evaluations, and the first feasible one.</summary>
    private void Thin(long evaluations)
    {
        var kept = 1;
        for (var i = 1; i < History.Count; i++)
        {
            var (last, next) = (History[kept - 1], History[i]);
            var gap = next.Evaluations - last.Evaluations;
            if (gap > evaluations / 512 || gap > last.Evaluations / 32 || next.IsFeasible != last.IsFeasible)
            {
                History[kept++] = next;
            }
        }

        History.RemoveRange(kept, History.Count - kept);
    }
}
