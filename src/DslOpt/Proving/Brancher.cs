using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>Two ranges of a column that together hold all its values, with a bound for each where one is known.</summary>
internal sealed record Split(int Column, Interval Below, Interval Above)
{
    /// <summary>For a discrete column whose relaxed value lies between the sides: how far up, as a share. Else NaN.</summary>
    public double Fraction { get; init; } = double.NaN;

    public bool PrefersAbove { get; init; }

    public double BoundBelow { get; init; } = double.NegativeInfinity;

    public double BoundAbove { get; init; } = double.NegativeInfinity;
}

/// <summary>
/// Chooses where to split a part. A discrete column that the relaxation leaves between two values goes first, by pseudo-costs.
/// Otherwise each term's error is passed down to the slots in proportion to their smear, and the slot with most is halved.
/// </summary>
internal sealed class Brancher(Reformulation model, NodeProcessor processor)
{
    /// <summary>A relaxed value this near to an allowed one, as a share of their spacing, is that value.</summary>
    private const double NearlyWhole = 1e-6;

    /// <summary>A range narrower than this share of its values holds too few doubles to be worth splitting.</summary>
    private const double Narrowest = 1e-12;

    /// <summary>A pseudo-cost is believed after so many observations on each side. Until then both sides are solved.</summary>
    private const int Reliable = 2;
    private const int MostTrials = 8;
    private const long StepsPerTrial = 1_000_000;

    /// <summary>The weight of an error that costs nothing in the present solution, beside those that do.</summary>
    private const double IdleWeight = 0.1;

    /// <summary>A split lies this share of the way from the middle to the relaxed value.</summary>
    private const double TowardsPoint = 0.25;

    /// <summary>A slot that is never split keeps a bound weak, so none is split below this share of what the widest has left.</summary>
    private const double StarvedShare = 0.01;

    private readonly Ranges ranges = processor.Ranges;
    private readonly double[] point = processor.Relaxation.Point;
    private readonly double[] scores = new double[model.Columns.Length];
    private readonly double[] errors = new double[model.Columns.Length];
    private readonly double[] rootWidths = new double[model.Columns.Length];

    // For each column, down then up: the gains of the bound for a whole step, summed, and their number. The last pair is for all.
    private readonly double[] gains = new double[(2 * model.Columns.Length) + 2];
    private readonly int[] observations = new int[(2 * model.Columns.Length) + 2];

    public void MeasureRoot()
    {
        for (var j = 0; j < rootWidths.Length; j++)
        {
            rootWidths[j] = ranges.Width(j);
        }
    }

    public void Learn(Split split, bool isAbove, double gain)
    {
        if (double.IsNaN(split.Fraction) || !double.IsFinite(gain))
        {
            return;
        }

        var side = isAbove ? 1 : 0;
        var perStep = Math.Max(gain, 0) / Math.Max(isAbove ? 1 - split.Fraction : split.Fraction, 0.01);
        gains[(2 * split.Column) + side] += perStep;
        observations[(2 * split.Column) + side]++;
        gains[^(2 - side)] += perStep;
        observations[^(2 - side)]++;
    }

    /// <summary>Whether the relaxation gives every discrete slot and every decision an allowed value.</summary>
    public bool IsIntegral()
    {
        for (var j = 0; j < model.Columns.Length; j++)
        {
            if (model.Columns[j].IsDiscrete && Between(j) is not null)
            {
                return false;
            }
        }

        return true;
    }

    /// <returns>Null if nothing can be split.</returns>
    public Split? Choose(double bound, double cutoff, bool mayTry) => ChooseDiscrete(bound, cutoff, mayTry) ?? ChooseBySmear();

    private Split? Between(int j)
    {
        var column = model.Columns[j];
        var range = ranges.Of[j];
        var isChosen = column.IsSlot || column.Definition is { IsDecision: true };
        if (!column.IsDiscrete || !isChosen || range.MayBeNaN || !(point[j] > range.Low && point[j] < range.High))
        {
            return null;
        }

        var below = column.Grid?.Floor(point[j]) ?? Math.Floor(point[j]);
        var above = column.Grid?.Ceiling(point[j]) ?? Math.Ceiling(point[j]);
        var fraction = (point[j] - below) / (above - below);
        return fraction is > NearlyWhole and < 1 - NearlyWhole
            ? new Split(j, new(range.Low, below), new(above, range.High)) { Fraction = fraction, PrefersAbove = fraction > 0.4 }
            : null;
    }

    private Split? ChooseDiscrete(double bound, double cutoff, bool mayTry)
    {
        var splits = new List<Split>();
        for (var j = 0; j < scores.Length; j++)
        {
            if (model.Columns[j].IsDiscrete && model.Columns[j].Terms.Count > 0 && Between(j) is { } split)
            {
                scores[j] = Merit(Estimate(j, 0) * split.Fraction, Estimate(j, 1) * (1 - split.Fraction), bound);
                splits.Add(split);
            }
        }

        ranges.Steps += (4 * scores.Length) + (100 * splits.Count);
        if (splits.Count <= 1)
        {
            return splits.Count == 0 ? null : splits[0];
        }

        splits.Sort((first, second) => scores[first.Column] == scores[second.Column]
            ? first.Column - second.Column
            : scores[second.Column].CompareTo(scores[first.Column]));
        return mayTry && double.IsFinite(bound) ? BestAfterTrials(splits, bound, cutoff) : splits[0];
    }

    /// <summary>Achterberg, Koch and Martin, "Branching rules revisited".</summary>
    private Split BestAfterTrials(List<Split> splits, double bound, double cutoff)
    {
        var best = splits[0];
        var trials = 0;
        foreach (var candidate in splits)
        {
            var split = candidate;
            var j = split.Column;
            if (Math.Min(observations[2 * j], observations[(2 * j) + 1]) < Reliable && trials++ < MostTrials)
            {
                split = split with
                {
                    BoundBelow = processor.Relaxation.Try(j, split.Below, StepsPerTrial),
                    BoundAbove = processor.Relaxation.Try(j, split.Above, StepsPerTrial),
                };
                Learn(split, isAbove: false, Math.Min(split.BoundBelow, cutoff) - bound);
                Learn(split, isAbove: true, Math.Min(split.BoundAbove, cutoff) - bound);
                if (double.IsPositiveInfinity(Math.Max(split.BoundBelow, split.BoundAbove)))
                {
                    return split;
                }

                scores[j] = Merit(split.BoundBelow - bound, split.BoundAbove - bound, bound)
                    * (1 + (0.01 * split.Fraction * (1 - split.Fraction)));
            }

            best = j == best.Column || scores[j] > scores[best.Column] ? split : best;
        }

        return best;
    }

    private static double Merit(double below, double above, double bound)
    {
        var least = double.IsFinite(bound) ? (1e-7 * Math.Abs(bound)) + 1e-12 : 1e-12;
        return (Math.Max(below, 0) + least) * (Math.Max(above, 0) + least);
    }

    private double Estimate(int column, int side)
    {
        var place = observations[(2 * column) + side] > 0 ? (2 * column) + side : gains.Length - 2 + side;
        return observations[place] > 0 ? gains[place] / observations[place] : 1;
    }

    private Split? ChooseBySmear()
    {
        ScoreTerms();
        if (AtWorstKink() is { } atKink)
        {
            return atKink;
        }

        for (var t = model.Terms.Count - 1; t >= 0; t--)
        {
            if (scores[model.Terms[t].Result] > 0)
            {
                PassDown(model.Terms[t]);
            }
        }

        var (best, widest) = (-1, -1);
        for (var j = 0; j < scores.Length; j++)
        {
            if ((j < model.Slots || model.Columns[j].Definition is CompareTerm) && CanSplit(j) && model.Columns[j].Terms.Count > 0)
            {
                best = scores[j] > (best < 0 ? 0 : scores[best]) ? j : best;
                widest = widest < 0 || ShareLeft(j) > ShareLeft(widest) ? j : widest;
            }
        }

        ranges.Steps += 60 * scores.Length;
        var isStarved = best < 0 || ShareLeft(best) < StarvedShare * ShareLeft(widest);
        return widest < 0 ? null : Halve(isStarved ? widest : best);
    }

    /// <summary>If the term with the highest score has two linear pieces, one split leaves it no error at all.</summary>
    private Split? AtWorstKink()
    {
        var worst = model.Terms[0];
        foreach (var term in model.Terms)
        {
            worst = scores[term.Result] > scores[worst.Result] ? term : worst;
        }

        var j = worst.Kink;
        return j >= 0 && scores[worst.Result] > 0 && ranges.Of[j] is { Low: < 0, High: > 0, MayBeNaN: false } range
            ? new Split(j, new(range.Low, 0), new(0, range.High)) { PrefersAbove = point[j] > 0 }
            : null;
    }

    /// <summary>Scores each term by what its error gains the relaxation, and a little by the error's relative size.</summary>
    private void ScoreTerms()
    {
        Array.Clear(scores);
        var (gained, missed) = (0.0, 0.0);
        foreach (var term in model.Terms)
        {
            var j = term.Result;
            var isLoose = term is not SumTerm && processor.Relaxation.Matters[j];
            var error = !isLoose ? 0 : Math.Abs(term.ValueAt(point) - point[j]);
            var isBlind = isLoose && (!ranges.IsReal(j) || !double.IsFinite(error));
            errors[j] = isBlind
                ? (ranges.Of[j].MayBeNaN ? 0.01 : 1)
                : error / (error + Math.Abs(point[j]) + Math.Min(ranges.Width(j), 1e10) + 1e-300);
            errors[j] = errors[j] > 1e-9 ? errors[j] : 0;
            scores[j] = isBlind ? 0 : error * processor.Relaxation.Pulls[j];
            gained += scores[j];
            missed += errors[j];
        }

        foreach (var term in model.Terms)
        {
            var j = term.Result;
            scores[j] = (gained > 0 ? scores[j] / gained : 0) + (missed > 0 ? IdleWeight * errors[j] / missed : 0);
        }
    }

    private void PassDown(Term term)
    {
        var total = 0.0;
        for (var k = 0; k < term.Operands.Length; k++)
        {
            total += Smear(term, k);
        }

        for (var k = 0; k < term.Operands.Length && total > 0; k++)
        {
            scores[term.Operands[k]] += scores[term.Result] * Smear(term, k) / total;
        }
    }

    /// <summary>How much of the result's range is owed to one operand.</summary>
    private double Smear(Term term, int k)
    {
        var j = term.Operands[k];
        if (!CanNarrow(j))
        {
            return 0;
        }

        var width = Math.Min(ranges.Width(j), 1e30);
        return term switch
        {
            SumTerm sum => Math.Abs(sum.Row.Weights[k]) * width,
            ProductTerm => Math.Sqrt(width / Math.Min(ranges.Of[j].Abs().High, 1e30) * ShareLeft(j)),
            ChoiceTerm => k == 0 ? 1 : ranges.Width(term.Operands[0]) == 0 && ranges.Of[term.Operands[0]].Low == k - 1 ? 1 : 0,
            _ => width + 1e-300,
        };
    }

    private bool CanNarrow(int j) => ranges.Of[j].MayBeNaN ? model.Columns[j].Definition is not null : CanSplit(j);

    private bool CanSplit(int j)
    {
        var range = ranges.Of[j];
        var least = model.Columns[j].IsDiscrete
            ? 0
            : Narrowest * Math.Max(Math.Min(Math.Abs(range.Low), Math.Abs(range.High)), Math.Min(rootWidths[j], 1) * 1e-6);
        return range.High - range.Low > least && range.Low < 1e100 && range.High > -1e100;
    }

    private double ShareLeft(int j) => ranges.Width(j) >= rootWidths[j] ? 1
        : ranges.Width(j) / (double.IsFinite(rootWidths[j]) ? rootWidths[j] : 1 + ranges.Of[j].Abs().High);

    private Split Halve(int j)
    {
        var range = ranges.Of[j];
        var at = SplitPoint(range, Math.Clamp(point[j], range.Low, range.High));
        var next = model.Columns[j].IsDiscrete ? Math.BitIncrement(at) : at;
        return new Split(j, new(range.Low, at), new(next, range.High)) { PrefersAbove = point[j] > at };
    }

    private static double SplitPoint(Interval range, double value)
    {
        if (range.HasInfinity)
        {
            // An open side is cut off ever farther out.
            return range.HasZero && range.Low != 0 && range.High != 0 ? 0
                : double.IsFinite(range.Low) ? (10 * range.Low) + 1 : (10 * range.High) - 1;
        }

        var middle = (range.Low / 2) + (range.High / 2);
        var at = middle + (TowardsPoint * (value - middle));

        // Poles, kinks and the ends of domains are mostly at 0.
        return Math.Abs(middle) < 0.3 * (range.High - range.Low) ? 0 : at < range.High ? at : range.Low;
    }
}
