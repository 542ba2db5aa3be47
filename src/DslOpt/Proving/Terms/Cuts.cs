using DslOpt.Simplex;

namespace DslOpt.Proving;

internal readonly record struct Entry(int Column, double Weight);

/// <summary>Gathers the rows that terms offer and that cut off a point, strengthened by switches and with short sums written out.</summary>
internal sealed class Cuts(Ranges ranges, double[] point)
{
    /// <summary>A cut must be missed by this share of its size, which is more than the simplex method allows itself.</summary>
    private const double LeastMiss = 2e-11;

    /// <summary>A larger number in a row would drown the others.</summary>
    private const double LargestNumber = 1e25;

    /// <summary>A switch that is on by less than this gives no place for a tangent.</summary>
    private const double BarelyOn = 1e-6;

    public Ranges Ranges => ranges;

    public double[] Point => point;

    public List<LinearRow> Found { get; } = [];

    /// <summary>Also keeps the rows that the point only touches.</summary>
    public bool KeepsTouching { get; set; }

    /// <summary>Whether rows may speak of a column, and of all that it is written out as.</summary>
    public bool IsReal(int column) =>
        ranges.IsReal(column) && (ranges.Columns[column].Definition is not SumTerm { IsWrittenOut: true } sum || AreReal(sum.Operands));

    public bool AreReal(int[] columns)
    {
        foreach (var column in columns)
        {
            if (!ranges.IsReal(column))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Offers a column's own range, which its switch may make more of.</summary>
    public void OfferRange(int column)
    {
        if (IsReal(column))
        {
            Offer([new(column, 1)], ranges.Of[column].Low, 0);
            Offer([new(column, -1)], -ranges.Of[column].High, 0);
        }
    }

    /// <summary>The value that a column would have with its switch fully on, where a tangent gives the perspective cut.</summary>
    public double WhenSwitchedOn(int column)
    {
        if (ranges.Columns[column].Switch is not { } pin || Math.Abs(point[pin.Binary] - pin.Off) < BarelyOn)
        {
            return point[column];
        }

        return pin.WhenOff.Low + ((point[column] - pin.WhenOff.Low) / Math.Abs(point[pin.Binary] - pin.Off));
    }

    /// <summary>Σ weight · column ≥ <paramref name="least"/>, but for rounding in the weights and in the columns' own operations.</summary>
    /// <param name="entries">Real columns.</param>
    /// <param name="least">The right side.</param>
    /// <param name="size">The size of the numbers from which the right side was computed.</param>
    public void Offer(ReadOnlySpan<Entry> entries, double least, double size)
    {
        ranges.Steps += 25;
        least -= Term.Doubt * size;
        var lift = Lift(entries, ref least);
        var value = lift.Weight * point[lift.Column];
        var scale = Math.Abs(least);
        var largest = Math.Max(scale, Math.Abs(lift.Weight));
        foreach (var (column, weight) in entries)
        {
            value += weight * point[column];
            scale += Math.Abs(weight * point[column]);
            largest = Math.Max(largest, Math.Abs(weight));
        }

        if (largest < LargestNumber && least - value > (KeepsTouching ? -LeastMiss : LeastMiss) * scale)
        {
            Keep(entries, lift, least);
        }
    }

    /// <summary>Where one switch pins every column, the row can ask for more on that side. Gives the switch's entry.</summary>
    private Entry Lift(ReadOnlySpan<Entry> entries, ref double least)
    {
        if (ranges.Columns[entries[0].Column].Switch is not { } first || ranges.Width(first.Binary) == 0)
        {
            return default;
        }

        var (whenOff, size) = (0.0, Math.Abs(least));
        foreach (var (column, weight) in entries)
        {
            var pin = ranges.Columns[column].Switch;
            var range = pin?.Binary == first.Binary && pin.Off == first.Off ? pin.WhenOff : ranges.Of[column];
            var part = weight * (weight > 0 ? range.Low : range.High);
            whenOff += part;
            size += Math.Abs(part);
        }

        var gain = whenOff - least - (4 * Term.Doubt * size);
        if (!(gain > LeastMiss * size))
        {
            return default;
        }

        least += (first.Off == 0 ? gain : 0) - (Term.Doubt * size);
        return new Entry(first.Binary, first.Off == 0 ? gain : -gain);
    }

    private void Keep(ReadOnlySpan<Entry> entries, Entry lift, double least)
    {
        var length = LengthOf(lift);
        foreach (var entry in entries)
        {
            length += LengthOf(entry);
        }

        var row = new LinearRow(new int[length], new double[length], new double[length]) { Lower = least };
        var place = Write(row, 0, lift);
        foreach (var entry in entries)
        {
            place = Write(row, place, entry);
        }

        Found.Add(row);
        ranges.Steps += 120 + (6 * length);
    }

    private int LengthOf(Entry entry) =>
        entry.Weight == 0 ? 0 : ranges.Columns[entry.Column].Definition is SumTerm { IsWrittenOut: true } sum ? sum.Operands.Length : 1;

    private int Write(LinearRow row, int place, Entry entry)
    {
        var size = Math.Abs(entry.Weight);
        if (size == 0)
        {
            return place;
        }

        if (ranges.Columns[entry.Column].Definition is not SumTerm { IsWrittenOut: true } sum)
        {
            row.Columns[place] = entry.Column;
            row.Weights[place] = entry.Weight;
            row.Errors[place] = Term.Doubt * size;
            return place + 1;
        }

        var doubt = (2 * size * sum.ConstantError) + (2 * Term.Doubt * (Math.Abs(size * sum.Constant) + Math.Abs(row.Lower)));
        row.Lower -= (entry.Weight * sum.Constant) + doubt;
        for (var k = 0; k < sum.Operands.Length; k++, place++)
        {
            row.Columns[place] = sum.Operands[k];
            row.Weights[place] = entry.Weight * sum.Row.Weights[k];
            row.Errors[place] = 2 * size * (sum.Row.Errors[k] + (Term.Doubt * Math.Abs(sum.Row.Weights[k])));
        }

        return place;
    }
}
