using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Local;
using DslOpt.Modelling;

namespace DslOpt.Explaining;

/// <summary>Which limits shape the best design, and what relaxing each would gain.</summary>
internal sealed partial class Sensitivity
{
    /// <summary>A limit is active if moving the variables by this share of their size would reach it.</summary>
    private const double ActiveShare = 1e-6;

    /// <summary>A limit fails by rounding if moving the variables by this share of their size would meet it.</summary>
    private const double RoundingShare = 1e-11;

    /// <summary>Slopes found by differences at another point still serve within this share of the ranges.</summary>
    private const double SlopeReach = 1e-5;

    private readonly Snapshot snapshot;
    private readonly Model model;
    private readonly Incumbent best;
    private readonly Derivatives derivatives;
    private readonly double[] margins;

    /// <summary>Those at the best design, taken at once, since the data that the class reads may change after the run.</summary>
    private readonly Slopes? slopes;

    /// <summary>The limits that fail by rounding, and whether any fails by more.</summary>
    private readonly List<int> nearMisses = [];
    private bool failsPlainly;

    private Sensitivity(Evaluator evaluator)
    {
        snapshot = evaluator.Snapshot;
        model = evaluator.Model;
        best = evaluator.Ledger.Best;
        derivatives = evaluator.Derivatives;
        margins = MarginsOf(best.Measurement.Readings.Values);
        (IsActive, Conflicts) = (new bool[margins.Length], new bool[margins.Length]);
        slopes = FindSlopes();
    }

    /// <summary>One per margin.</summary>
    public bool[] IsActive { get; }

    /// <summary>One per margin: in an infeasible result, it fails or stands in the way of those that do.</summary>
    public bool[] Conflicts { get; }

    /// <summary>One per margin, in the objective's own sign; NaN where it cannot be trusted.</summary>
    public double[]? Prices { get; private set; }

    /// <summary>One per scalar of the design, likewise.</summary>
    public double[]? BoundPrices { get; private set; }

    /// <summary>Adds the notes on conflicts and near misses to the run's.</summary>
    /// <returns>Finishes it when called, once. Most runs of a study or a stage are never asked for their prices.</returns>
    public static Func<Sensitivity> AtBest(Evaluator evaluator)
    {
        var sensitivity = new Sensitivity(evaluator);
        if (sensitivity.slopes is null && sensitivity.TakeSolversPrices())
        {
            return () => sensitivity;
        }

        if (!evaluator.Ledger.Best.Outcome.IsFeasible)
        {
            sensitivity.FindActive();
            evaluator.Ledger.Notes.AddRange(sensitivity.ExplainConflict());
            return () => sensitivity;
        }

        if (sensitivity.AboutNearMiss() is { } note)
        {
            evaluator.Ledger.Notes.Add(note);
        }

        return sensitivity.Priced;
    }

    private Sensitivity Priced()
    {
        FindActive();
        if (slopes is not null)
        {
            FindPrices(slopes);
        }

        return this;
    }

    private double[] MarginsOf(ReadOnlySpan<double> readings)
    {
        var values = new double[model.CountMargins(readings)];
        model.WriteMargins(readings, values);
        return values;
    }

    /// <summary>The interior-point method ends with the multipliers, at any size.</summary>
    private bool TakeSolversPrices()
    {
        if (best.Duals is not { } duals || !best.Point.SequenceEqual(duals.Point) || duals.OfMargins.Length != margins.Length)
        {
            return false;
        }

        Prices = Array.ConvertAll(duals.OfMargins, multiplier => model.SwapSign(-multiplier) + 0);
        BoundPrices = Array.ConvertAll(duals.OfSlots, slope => model.SwapSign(-Math.Abs(slope)) + 0);
        for (var row = 0; row < margins.Length; row++)
        {
            IsActive[row] = duals.OfMargins[row] != 0 || margins[row] == 0;
        }

        return true;
    }

    /// <summary>The trace of the best design is part of filling the result, and free like that.</summary>
    private Slopes? FindSlopes()
    {
        var reals = derivatives.Reals;
        var isComparable = best.Outcome.IsFinite && derivatives.RowsFor(best.Measurement.Readings.Values).Length == margins.Length;
        if (!isComparable || reals.Length == 0 || !Descent.IsDense(reals.Length, Math.Max(1, margins.Length)))
        {
            return null;
        }

        if (model.IsAllFormulas)
        {
            return Traced(nudges: []);
        }

        var kept = derivatives.AtSolution;
        for (var j = 0; j < best.Point.Length && kept is not null; j++)
        {
            var axis = model.AxisOf(j);
            var isNear = axis.IsDiscrete
                ? axis.LevelAt(kept.Point[j]) == axis.LevelAt(best.Point[j])
                : Math.Abs(kept.Point[j] - best.Point[j]) <= SlopeReach * (axis.Upper - axis.Lower);
            kept = isNear ? kept : null;
        }

        return kept;
    }

    private Slopes? Traced(double[] nudges)
    {
        var traced = new Slopes(derivatives.Reals.Length, margins.Length);
        var isTraced = derivatives.Trace(best.Point, traced, nudges);
        return isTraced && double.IsFinite(Dense.MaxAbs(traced.Gradient) + Dense.MaxAbs(traced.Jacobian)) ? traced : null;
    }

    /// <summary>A move in a random direction and its opposite lie on the two sides of every kink that the design is on.</summary>
    private void DoubtKinks(Balance balance)
    {
        var random = new RandomSource(0);
        double[] nudges = [.. derivatives.Reals.Select((_, k) => ActiveShare * SizeOf(k) * random.NextNormal())];
        if (Traced(nudges) is { } ahead && Traced(Array.ConvertAll(nudges, nudge => -nudge)) is { } behind)
        {
            balance.KeepWhereAlike(BalanceOf(ahead.Gradient, ahead), BalanceOf(behind.Gradient, behind));
        }
    }

    /// <summary>A real variable's size as a share of its range: its value, unless that is next to 0 or on a log scale.</summary>
    private double SizeOf(int real) => !model.AxisOf(derivatives.Reals[real]).IsPlain
        ? 1 / Math.Max(1, derivatives.Widths[real])
        : Math.Min(1, (Math.Abs(best.Point[derivatives.Reals[real]]) / derivatives.Widths[real]) + 1e-4);

    private void FindActive()
    {
        var early = slopes is null ? best.EarlyReadings.ConvertAll(readings => MarginsOf(readings)) : [];
        early.RemoveAll(other => other.Length != margins.Length);
        for (var row = 0; row < margins.Length; row++)
        {
            var scale = slopes is null ? UsualSize(early, row) : 0;
            for (var k = 0; k < derivatives.Reals.Length && slopes is not null; k++)
            {
                scale += Math.Abs(slopes.Row(row)[k]) * SizeOf(k);
            }

            if (margins[row] < 0 && -margins[row] <= RoundingShare * scale)
            {
                nearMisses.Add(row);
            }

            failsPlainly |= margins[row] < -RoundingShare * scale;
            IsActive[row] = margins[row] >= 0 && margins[row] <= ActiveShare * scale;
        }
    }

    /// <summary>Without slopes, the median margin of the first designs is the only scale at hand.</summary>
    private static double UsualSize(List<double[]> early, int row)
    {
        var sizes = early.ConvertAll(other => Math.Abs(other[row])).FindAll(double.IsFinite);
        sizes.Sort();
        return sizes.Count == 0 ? 0 : sizes[sizes.Count / 2];
    }

    private Balance BalanceOf(double[] gradient, Slopes slopes)
    {
        var (sides, counts) = (new int[derivatives.Reals.Length], new bool[margins.Length]);
        for (var k = 0; k < sides.Length; k++)
        {
            var axis = model.AxisOf(derivatives.Reals[k]);
            var x = best.Point[derivatives.Reals[k]];
            var reach = ActiveShare * SizeOf(k) * derivatives.Widths[k];
            sides[k] = x - axis.Lower <= reach ? -1 : axis.Upper - x <= reach ? 1 : 0;
        }

        for (var row = 0; row < margins.Length; row++)
        {
            // Both limits of an equality count, wherever in its band the design lies.
            var (constraint, limit) = (derivatives.Rows[row].Constraint, derivatives.Rows[row].Limit);
            counts[row] = IsActive[row] || (constraint.IsEquality && margins[row] >= 0 && margins[row] <= 2 * limit.Tolerance);
        }

        return new Balance(gradient, slopes, derivatives.Rows, counts, sides, model.IsAllFormulas);
    }

    private void FindPrices(Slopes slopes)
    {
        var balance = BalanceOf(slopes.Gradient, slopes);
        if (!balance.Holds)
        {
            return;
        }

        var isKnownSmooth = model.IsRecorded && !model.Has(ModelTraits.Piecewise) && !snapshot.Recorded!.Graph.HasKinks;
        if (model.IsAllFormulas && !isKnownSmooth)
        {
            DoubtKinks(balance);
        }

        (Prices, BoundPrices) = (new double[margins.Length], new double[model.Axes.Length]);
        for (var row = 0; row < margins.Length; row++)
        {
            Prices[row] = model.SwapSign(-balance.OfRow(row)) + 0;
        }

        for (var slot = 0; slot < BoundPrices.Length; slot++)
        {
            BoundPrices[slot] = model.Axes[slot].IsDiscrete || model.Axes[slot].IsFixed ? double.NaN : 0;
        }

        for (var k = 0; k < derivatives.Reals.Length; k++)
        {
            var slot = model.FreeSlots[derivatives.Reals[k]];
            var perUnit = 1 / derivatives.Widths[k] / model.Axes[slot].StretchAt(best.Measurement.Design[slot]);
            BoundPrices[slot] = model.SwapSign(-balance.OfBound(k) * perUnit) + 0;
        }
    }
}
