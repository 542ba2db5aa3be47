using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>
/// The best design so far by the class's own values, feasibility first, and the record of how it improved. A design that is better
/// only by the default tolerance of an equality is not the best, once a solver that can meet equalities has called <see cref="Distrust"/>.
/// </summary>
internal sealed class Incumbent(Model model)
{
    private const int HistoryLimit = 2048;
    private const int EarlyKept = 15;

    private readonly double[] point = new double[model.FreeSlots.Length];

    /// <summary>The cost that the whole default tolerance is taken to buy, or 0 while it is trusted.</summary>
    private double worthOfTolerance;
    private double doubt;

    public bool Exists { get; private set; }

    public Outcome Outcome { get; private set; } = Outcome.Worst;

    /// <summary>The outcome with what its looseness may have gained added back to the cost. Rivals must beat this.</summary>
    public Outcome Standing => new(Outcome.Cost + doubt, Outcome.Violation);

    /// <summary>A solver has found that it meets the equalities as closely as arithmetic allows.</summary>
    public bool IsSettled { get; private set; }

    /// <summary>How many best designs and near misses have lain where an open side ends.</summary>
    public int OpenEndsReached { get; private set; }

    public bool IsBeyondDoubt => doubt == 0;

    /// <summary>The cheapest end of a descent that failed by rounding alone, with its margins.</summary>
    public (double Cost, double[] Margins) NearMiss { get; private set; } = (double.PositiveInfinity, []);

    /// <summary>That end, if it beats the best design and lies where an open side ends. There an equality can seldom be met.</summary>
    public double[]? FarMiss { get => Outcome.IsFeasible && NearMiss.Cost < Outcome.Cost ? field : null; private set; }

    /// <summary>The multipliers that a solver found at some best design, which may since have been replaced.</summary>
    public Duals? Duals { get; set; }

    public Looseness Looseness { get; } = new(model);

    /// <summary>In the user's own sign; NaN before the first finite value.</summary>
    public double Objective => Outcome.IsFinite ? model.SwapSign(Outcome.Cost) : double.NaN;

    public ReadOnlySpan<double> Point => point;

    public Measurement Measurement { get; } = new(new double[model.Axes.Length]);

    public List<Improvement> History { get; } = [];

    /// <summary>The readings of the first few designs, which show how large each margin usually is.</summary>
    public List<double[]> EarlyReadings { get; } = [];

    /// <summary>From now on, using the whole default tolerance counts as at least this much cost, besides the cost's own size.</summary>
    public void Distrust(double worth)
    {
        worthOfTolerance = Looseness.Matters ? Math.Max(worthOfTolerance, worth) : 0;
        doubt = IsSettled ? 0 : DoubtAbout(Measurement);
    }

    /// <summary>The part of a design's merit that it may owe to the default tolerance.</summary>
    public double DoubtAbout(Measurement measurement) => worthOfTolerance > 0 && measurement.HasReadings && measurement.Outcome.IsFeasible
        ? Looseness.Of(measurement.Readings.Values) * (worthOfTolerance + Math.Abs(measurement.Outcome.Cost))
        : 0;

    public void Offer(ReadOnlySpan<double> candidate, Measurement measurement, long evaluation)
    {
        if (EarlyReadings.Count < EarlyKept && model.Constraints.Length > 0 && measurement.HasReadings)
        {
            EarlyReadings.Add(measurement.Readings.Values.ToArray());
            Looseness.Learn(measurement.Readings.Values);
            Distrust(worthOfTolerance);
        }

        var itsDoubt = DoubtAbout(measurement);
        var standing = new Outcome(measurement.Outcome.Cost + itsDoubt, measurement.Outcome.Violation);
        var explainsMore = !Outcome.IsFinite && measurement.HasReadings && !Measurement.HasReadings;
        if (!Exists || standing.Beats(Standing) || explainsMore)
        {
            Adopt(candidate, measurement, evaluation);
            doubt = itsDoubt;
            IsSettled = false;
        }
    }

    public void OfferNearMiss(double[] candidate, double cost, double[] margins)
    {
        if (cost < NearMiss.Cost)
        {
            var design = new double[model.Axes.Length];
            model.Decode(candidate, design);
            NearMiss = (cost, margins);
            FarMiss = model.IsAtOpenEnd(design) ? design : null;
            OpenEndsReached += FarMiss is null ? 0 : 1;
        }
    }

    /// <summary>Offers a design again, now that it is known to meet the equalities as closely as arithmetic allows.</summary>
    public void OfferSettled(ReadOnlySpan<double> candidate, Measurement measurement, long evaluation)
    {
        var isHeld = candidate.SequenceEqual(point);
        if (!isHeld && !measurement.Outcome.Beats(Standing))
        {
            return;
        }

        if (!isHeld)
        {
            Adopt(candidate, measurement, evaluation);
        }

        doubt = 0;
        IsSettled = true;
    }

    /// <summary>Makes a design the best whatever its outcome, as when means take the place of lucky draws.</summary>
    public void Replace(ReadOnlySpan<double> candidate, Measurement measurement, long evaluation)
    {
        Adopt(candidate, measurement, evaluation);
        doubt = 0;
    }

    private void Adopt(ReadOnlySpan<double> candidate, Measurement measurement, long evaluation)
    {
        Exists = true;
        Outcome = measurement.Outcome;
        candidate.CopyTo(point);
        Measurement.CopyFrom(measurement);
        OpenEndsReached += Outcome.IsFinite && model.IsAtOpenEnd(measurement.Design) ? 1 : 0;
        if (!Outcome.IsFinite)
        {
            return;
        }

        // Designs that seemed better than this one owed it to the tolerance, so they were no improvements.
        while (History is [.., { IsFeasible: true } last] && model.SwapSign(last.Objective) < Outcome.Cost)
        {
            History.RemoveAt(History.Count - 1);
        }

        if (History.Count == HistoryLimit)
        {
            Thin(evaluation);
        }

        History.Add(new Improvement(evaluation, Objective, Outcome.Violation));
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
