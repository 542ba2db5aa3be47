using DslOpt.Intervals;
using DslOpt.Simplex;

namespace DslOpt.Proving;

/// <summary>1 where a slot has one of its values, else 0. Two rows of the relaxation tie all levels of a slot to it.</summary>
/// <param name="result">Its column.</param>
/// <param name="slot">The slot.</param>
/// <param name="value">The value.</param>
/// <param name="reach">Half the distance to the nearest other value.</param>
internal sealed class LevelTerm(int result, int slot, double value, double reach) : Term(result, [slot])
{
    public double Value => value;

    public override bool IsDecision => true;

    public override double ValueAt(double[] point) => Math.Abs(point[slot] - value) <= reach ? 1 : 0;

    public override void Narrow(Ranges ranges)
    {
        var range = ranges.Of[slot];
        if (value < range.Low || value > range.High)
        {
            ranges.Limit(Result, 0, 0);
        }
        else if (range.Low == range.High || ranges.Of[Result].Low > 0)
        {
            ranges.Limit(Result, 1, 1);
            ranges.Limit(slot, value, value);
        }
        else if (ranges.Of[Result].High < 1)
        {
            LimitToEither(ranges, slot, new(-Infinity, Math.BitDecrement(value)), new(Math.BitIncrement(value), Infinity));
        }
    }

    public override void Relax(Cuts cuts)
    {
    }
}

/// <summary>One finite number for each level of a slot. As a sum over the levels it is linear, and just one of them counts.</summary>
internal sealed class TableTerm(int result, int[] levels, double[] values)
    : SumTerm(result, new LinearRow(levels, values, new double[values.Length]), 0, 0)
{
    public override void Narrow(Ranges ranges)
    {
        var allowed = ranges.Of[Result];
        var (low, high) = (Infinity, -Infinity);
        for (var level = 0; level < Operands.Length; level++)
        {
            var value = Row.Weights[level];
            if (value < allowed.Low || value > allowed.High)
            {
                ranges.Limit(Operands[level], 0, 0);
            }
            else if (ranges.Of[Operands[level]].High > 0)
            {
                low = Math.Min(low, value);
                high = Math.Max(high, value);
            }
        }

        ranges.Limit(Result, low, high);
    }
}

/// <summary>The entry that a slot's level picks, where the entries are columns too.</summary>
/// <param name="result">Its column.</param>
/// <param name="levels">The column of each level.</param>
/// <param name="entries">The column that each level picks.</param>
internal sealed class PickTerm(int result, int[] levels, int[] entries) : Term(result, [.. levels, .. entries])
{
    public override bool Jumps => true;

    public override double ValueAt(double[] point)
    {
        var likeliest = 0;
        for (var level = 1; level < levels.Length; level++)
        {
            likeliest = point[levels[level]] > point[levels[likeliest]] ? level : likeliest;
        }

        return point[entries[likeliest]];
    }

    public override void Narrow(Ranges ranges)
    {
        var of = ranges.Of;
        var hull = Interval.Nothing;
        for (var level = 0; level < levels.Length; level++)
        {
            hull = IsOpen(ranges, level) ? hull.Hull(of[entries[level]]) : hull;
        }

        ranges.Narrow(Result, hull);
        var result = of[Result];
        for (var level = 0; level < levels.Length && !result.MayBeNaN && !ranges.IsEmpty; level++)
        {
            if (Overlap(of[entries[level]], result).IsEmpty)
            {
                ranges.Limit(levels[level], 0, 0);
            }
            else if (of[levels[level]].Low > 0)
            {
                ranges.Limit(entries[level], result.Low, result.High);
            }
        }
    }

    public override void Relax(Cuts cuts)
    {
        for (var level = 0; level < levels.Length; level++)
        {
            if (IsOpen(cuts.Ranges, level) && !cuts.IsReal(entries[level]))
            {
                return;
            }
        }

        for (var side = -1; side <= 1; side += 2)
        {
            FollowEach(cuts, side);
            FollowAll(cuts, side);
        }
    }

    private static (double Least, double Most) Signed(Interval range, int side) =>
        side > 0 ? (range.Low, range.High) : (-range.High, -range.Low);

    private bool IsOpen(Ranges ranges, int level) => ranges.Of[levels[level]].High > 0;

    /// <summary>The result equals an entry at its level, and differs from it at the others by what the ranges allow.</summary>
    private void FollowEach(Cuts cuts, int side)
    {
        var least = Signed(cuts.Ranges.Of[Result], side).Least;
        for (var level = 0; level < levels.Length; level++)
        {
            if (cuts.Point[levels[level]] > 0 && IsOpen(cuts.Ranges, level))
            {
                var most = Signed(cuts.Ranges.Of[entries[level]], side).Most;
                var size = Math.Abs(least) + Math.Abs(most);
                cuts.Offer([new(Result, side), new(entries[level], -side), new(levels[level], least - most)], least - most, size);
            }
        }
    }

    /// <summary>The result is the sum of level · entry, and each product has two planes below it. This takes the higher of each.</summary>
    private void FollowAll(Cuts cuts, int side)
    {
        List<Entry> row = [new(Result, side)];
        var (constant, size) = (0.0, 0.0);
        for (var level = 0; level < levels.Length; level++)
        {
            if (!IsOpen(cuts.Ranges, level))
            {
                continue;
            }

            var (least, most) = Signed(cuts.Ranges.Of[entries[level]], side);
            var share = cuts.Point[levels[level]];
            var followsEntry = (side * cuts.Point[entries[level]]) - (most * (1 - share)) > least * share;
            row.Add(new(levels[level], followsEntry ? -most : -least));
            if (followsEntry)
            {
                row.Add(new(entries[level], -side));
                constant -= most;
                size += Math.Abs(most);
            }
        }

        cuts.Ranges.Steps += 15 * levels.Length;
        cuts.Offer([.. row], constant, size);
    }
}
