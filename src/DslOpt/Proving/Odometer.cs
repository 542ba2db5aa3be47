using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>Counts through the designs of a discrete part. The slots of a permutation pass over the values that others hold.</summary>
internal sealed class Odometer
{
    private readonly Reformulation model;
    private readonly Wheel[] wheels;

    /// <summary>How many of the wheels turn. They are the first ones.</summary>
    private int turning;
    private bool hasBegun;

    public Odometer(Reformulation model)
    {
        this.model = model;
        wheels = new Wheel[model.Slots];
        Design = new double[model.Slots];
    }

    public double[] Design { get; }

    /// <summary>The slots whose values change.</summary>
    public ReadOnlySpan<Wheel> Wheels => wheels.AsSpan(0, turning);

    /// <summary>Sets it before the first design within the ranges.</summary>
    /// <param name="ranges">Those of the slots come first.</param>
    /// <param name="most">It is of no use with more designs.</param>
    /// <returns>No fewer than there are designs. Infinite if that passes the most, or if a real variable is free.</returns>
    public double Reset(Interval[] ranges, double most)
    {
        (turning, hasBegun) = (0, false);
        var count = 1.0;
        for (var slot = 0; slot < model.Slots && count <= most;)
        {
            var variable = model.Model.Axes[slot].Variable;
            count *= variable.IsPermutation ? AddPermutation(ranges, slot, variable.Length) : Add(ranges[slot], slot, isTaken: null);
            slot += variable.IsPermutation ? variable.Length : 1;
        }

        return count <= most ? count : double.PositiveInfinity;
    }

    /// <returns>False if no design is left.</returns>
    public bool MoveNext()
    {
        var place = hasBegun ? turning - 1 : 0;
        hasBegun = true;
        while (place >= 0 && place < turning)
        {
            place += Turn(ref wheels[place]) ? 1 : -1;
        }

        return place >= 0;
    }

    /// <returns>False if it had no value left. It is then before its first again.</returns>
    private bool Turn(ref Wheel wheel)
    {
        var level = wheel.Level + 1;
        if (wheel.IsTaken is { } isTaken)
        {
            if (wheel.Level >= wheel.First)
            {
                isTaken[(int)wheel.Level] = false;
            }

            while (level <= wheel.Last && isTaken[(int)level])
            {
                level++;
            }

            if (level <= wheel.Last)
            {
                isTaken[(int)level] = true;
            }
        }

        if (level > wheel.Last)
        {
            wheel.Level = wheel.First - 1;
            return false;
        }

        wheel.Level = level;
        Design[wheel.Slot] = wheel.Grid.ValueOf(level);
        return true;
    }

    /// <returns>The number of its values.</returns>
    private double Add(Interval range, int slot, bool[]? isTaken)
    {
        var column = model.Columns[slot];

        // A slot that nothing reads needs one value only.
        var isIdle = column is { Terms.Count: 0, IsRequired: false } && isTaken is null;
        if (range.Low == range.High || isIdle)
        {
            Design[slot] = column.Grid is null ? Math.Clamp(0, range.Low, range.High) : range.Low;
            return 1;
        }

        if (column.Grid is not { } grid)
        {
            return double.PositiveInfinity;
        }

        var (first, last) = (grid.LevelFrom(range.Low), grid.LevelFrom(range.High));
        wheels[turning++] = new(slot, grid, first, last, isTaken);
        return last - first + 1;
    }

    /// <returns>No fewer than it has orders, and 0 if two fixed slots hold one value.</returns>
    private double AddPermutation(Interval[] ranges, int first, int length)
    {
        var isTaken = new bool[length];
        var (byRanges, byOrders, free) = (1.0, 1.0, 0);
        for (var slot = first; slot < first + length; slot++)
        {
            byRanges *= Add(ranges[slot], slot, isTaken);
            if (ranges[slot].Low < ranges[slot].High)
            {
                byOrders *= ++free;
            }
            else if (Permutations.Take(isTaken, ranges[slot].Low))
            {
                return 0;
            }
        }

        return Math.Min(byRanges, byOrders);
    }

    /// <summary>One slot's place among its levels. A permutation's wheels share which levels are taken.</summary>
    internal struct Wheel(int slot, Grid grid, double first, double last, bool[]? isTaken)
    {
        public readonly int Slot = slot;
        public readonly Grid Grid = grid;
        public readonly double First = first, Last = last;
        public readonly bool[]? IsTaken = isTaken;
        public double Level = first - 1;
    }
}
