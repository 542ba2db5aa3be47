using DslOpt.Intervals;
using DslOpt.Simplex;

namespace DslOpt.Proving;

/// <summary>
/// A constant plus multiples of columns. Each has an error, which covers the rounding of the additions that it stands for.
/// </summary>
internal class SumTerm(int result, LinearRow row, double constant, double constantError) : Term(result, row.Columns)
{
    private const double Rounding = 2.3e-16;

    /// <summary>Stands in for an end that is infinite on the wrong side, as in a range that holds only +∞.</summary>
    private const double Huge = 1e200;

    private readonly double rounding = Rounding * (row.Columns.Length + 4);

    public LinearRow Row => row;

    public double Constant => constant;

    public double ConstantError => constantError;

    /// <summary>The relaxation has no column for it, and writes it out wherever it occurs.</summary>
    public bool IsWrittenOut { get; set; }

    public override double ValueAt(double[] point) => constant + row.ValueAt(point);

    /// <summary>Its row is always part of the relaxation.</summary>
    public override void Relax(Cuts cuts)
    {
    }

    public override void Narrow(Ranges ranges)
    {
        var below = new Total(constant - constantError);
        var above = new Total(-constant - constantError);
        var mayBeNaN = false;
        for (var k = 0; k < Operands.Length; k++)
        {
            ref readonly var range = ref ranges.Of[Operands[k]];
            if (range.IsEmpty)
            {
                ranges.Narrow(Result, Interval.NaN);
                return;
            }

            below.Add(Least(k, 1, range));
            above.Add(Least(k, -1, range));
            mayBeNaN |= range.MayBeNaN;
        }

        var low = below.Least(rounding);
        var high = -above.Least(rounding);
        mayBeNaN |= below.Open > 0 && above.Open > 0;
        ranges.Narrow(Result, new(low == 0 ? -0.0 : low, high == 0 ? 0.0 : high, mayBeNaN));
        var result = ranges.Of[Result];
        if (result.MayBeNaN || ranges.IsEmpty)
        {
            return;
        }

        for (var k = 0; mayBeNaN && k < Operands.Length; k++)
        {
            ranges.RuleOutNaN(Operands[k]);
        }

        if (result.High < high && below.Open <= 1)
        {
            NarrowOperands(ranges, 1, below, result.High);
        }

        if (result.Low > low && above.Open <= 1 && !ranges.IsEmpty)
        {
            NarrowOperands(ranges, -1, TotalOf(ranges, -1), -result.Low);
        }
    }

    private Total TotalOf(Ranges ranges, int sign)
    {
        var total = new Total((sign * constant) - constantError);
        for (var k = 0; k < Operands.Length; k++)
        {
            total.Add(Least(k, sign, ranges.Of[Operands[k]]));
        }

        return total;
    }

    /// <summary>
    /// The sum times <paramref name="sign"/> is at most <paramref name="most"/>, so each part is at most what the others leave.
    /// </summary>
    private void NarrowOperands(Ranges ranges, int sign, Total total, double most)
    {
        var room = most - total.Sum + (rounding * (total.Size + Math.Abs(most))) + Tiny;
        for (var k = 0; k < Operands.Length; k++)
        {
            var range = ranges.Of[Operands[k]];
            var weight = sign * row.Weights[k];
            var size = Math.Abs(weight);
            if (size <= row.Errors[k] || (total.Open == 0 && size * (range.High - range.Low) < room))
            {
                continue;
            }

            var own = Least(k, sign, range);
            if (total.Open > (double.IsFinite(own) ? 0 : 1))
            {
                continue;
            }

            var part = double.IsFinite(own) ? room + own : room;
            var limit = part / (part >= 0 ? size - row.Errors[k] : size + row.Errors[k]);
            limit += 4 * Rounding * Math.Abs(limit);
            ranges.Limit(Operands[k], weight > 0 ? -Infinity : -limit, weight > 0 ? limit : Infinity);
        }
    }

    /// <summary>The least that a part times <paramref name="sign"/> can be. Anything not finite means no limit.</summary>
    private double Least(int k, int sign, in Interval range)
    {
        var weight = sign * row.Weights[k];
        var error = row.Errors[k];
        if (Math.Abs(weight) <= error)
        {
            return -2 * error * Math.Max(Math.Abs(range.Low), Math.Abs(range.High));
        }

        var end = weight > 0 ? range.Low : -range.High;
        end = end > Huge ? Huge : end;
        return end * (end >= 0 ? Math.Abs(weight) - error : Math.Abs(weight) + error);
    }

    /// <summary>A sum of least values, with those that have no limit counted apart.</summary>
    private struct Total(double start)
    {
        public double Sum = start;
        public double Size = Math.Abs(start);
        public int Open;

        public void Add(double part)
        {
            if (double.IsFinite(part))
            {
                Sum += part;
                Size += Math.Abs(part);
            }
            else
            {
                Open++;
            }
        }

        public readonly double Least(double rounding) => Open > 0 || !double.IsFinite(Size) ? -Infinity : Sum - (rounding * Size);
    }
}
