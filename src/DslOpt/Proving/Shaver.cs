using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>
/// Cuts a slot's range into slices, propagates each, and keeps the hull of what survives. From Trombettoni and Chabert,
/// "Constructive interval disjunction". For a bool this is probing, which also finds the columns that it switches off.
/// </summary>
internal sealed class Shaver(Reformulation model, Ranges ranges)
{
    private const int Slices = 4;

    /// <summary>A column that keeps less than this share of its range is pinned.</summary>
    private const double PinnedShare = 1e-6;

    private readonly Interval[] whole = new Interval[model.Columns.Length];
    private readonly Interval[] hull = new Interval[model.Columns.Length];

    /// <param name="slot">A slot, or a test or rounding of real ones.</param>
    /// <param name="switched">Gets the columns that it switches off. Only for ranges that hold every design in question.</param>
    /// <returns>False if nothing survives.</returns>
    public bool Shave(int slot, List<int>? switched)
    {
        var range = ranges.Of[slot];

        // No slice would hold the designs in which a rounded value is NaN.
        if (range.Low == range.High || range.HasInfinity || range.MayBeNaN)
        {
            return true;
        }

        var isBinary = model.Columns[slot].IsWhole && range is { Low: 0, High: 1 };
        var slices = isBinary ? 2 : Slices;
        var survivors = 0;
        Array.Copy(ranges.Of, whole, whole.Length);
        for (var (slice, low) = (0, range.Low); slice < slices; slice++)
        {
            var high = slice == slices - 1
                ? range.High
                : Math.Min(range.Low + ((range.High - range.Low) * (slice + 1) / slices), range.High);
            ranges.Limit(slot, low, high);
            if (ranges.Propagate())
            {
                Gather(isFirst: survivors++ == 0);
                if (isBinary && switched is not null)
                {
                    NoteSwitches(slot, slice, switched);
                }
            }

            ranges.Load(whole);
            low = high;
        }

        for (var j = 0; j < hull.Length && survivors > 0; j++)
        {
            ranges.Narrow(j, hull[j]);
        }

        ranges.Steps += (3 + (4 * survivors)) * hull.Length;
        return survivors > 0 && ranges.Propagate();
    }

    private void Gather(bool isFirst)
    {
        var of = ranges.Of;
        for (var j = 0; j < hull.Length; j++)
        {
            hull[j] = isFirst ? of[j] : hull[j].Hull(of[j]);
        }
    }

    private void NoteSwitches(int binary, int value, List<int> switched)
    {
        for (var j = 0; j < whole.Length; j++)
        {
            var column = model.Columns[j];
            var width = whole[j].High - whole[j].Low;
            var isPinned = width > 0 && !ranges.Of[j].IsEmpty && ranges.Width(j) <= PinnedShare * Math.Min(width, 1e3);
            var isOtherBinary = column.IsWhole && width == 1;
            if (isPinned && !isOtherBinary && column.Switch is null)
            {
                column.Switch = new Switch(binary, value, ranges.Of[j]);
                switched.Add(j);
            }
        }
    }
}
