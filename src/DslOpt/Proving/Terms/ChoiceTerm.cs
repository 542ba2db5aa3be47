using DslOpt.Graphs;
using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>The entry that a whole index picks, or NaN outside the entries. A test picks between two: false, then true.</summary>
/// <param name="result">Its column.</param>
/// <param name="operands">The index, then the entries.</param>
internal sealed class ChoiceTerm(int result, int[] operands) : Term(result, operands)
{
    private int Index => Operands[0];

    private int Count => Operands.Length - 1;

    public override bool Jumps => true;

    public override double ValueAt(double[] point) =>
        Math.Round(point[Index]) is >= 0 and var place && place < Count ? point[Entry((int)place)] : double.NaN;

    public override void Narrow(Ranges ranges)
    {
        var of = ranges.Of;
        ranges.Narrow(Result, Enclosures.Chosen(of[Index], Operands.AsSpan(1), of));
        var result = of[Result];
        if (result.MayBeNaN || ranges.IsEmpty)
        {
            return;
        }

        var first = (int)Math.Clamp(of[Index].Low, 0, Count);
        var last = (int)Math.Clamp(of[Index].High, -1, Count - 1);
        while (first <= last && Overlap(of[Entry(first)], result).IsEmpty)
        {
            first++;
        }

        while (last > first && Overlap(of[Entry(last)], result).IsEmpty)
        {
            last--;
        }

        ranges.Limit(Index, first, last);
        if (first == last)
        {
            ranges.Limit(Entry(first), result.Low, result.High);
        }

        ranges.Narrow(Result, Enclosures.Chosen(of[Index], Operands.AsSpan(1), of));
    }

    public override void Relax(Cuts cuts)
    {
        var index = cuts.Ranges.Of[Index];
        if (index.MayBeNaN || index.Low < 0 || index.High >= Count)
        {
            return;
        }

        var (first, last) = ((int)index.Low, (int)index.High);
        for (var side = -1; side <= 1; side += 2)
        {
            if (last > first)
            {
                Hull(cuts, first, last, side);
            }

            if (last <= first + 1)
            {
                Follow(cuts, first, last, side);
                Follow(cuts, last, first, side);
            }
        }
    }

    private int Entry(int place) => Operands[place + 1];

    /// <summary>The least of side · result where the index is at <paramref name="place"/>.</summary>
    private double Least(Cuts cuts, int place, int side)
    {
        var range = Overlap(cuts.Ranges.Of[Entry(place)], cuts.Ranges.Of[Result]);
        return side > 0 ? range.Low : -range.High;
    }

    /// <summary>The edge of the convex hull of the entries' ranges that lies over the point's index.</summary>
    private void Hull(Cuts cuts, int first, int last, int side)
    {
        var slope = 0.0;
        for (var from = first; from < last && (from == first || from < cuts.Point[Index]);)
        {
            var next = last;
            slope = Infinity;
            for (var to = from + 1; to <= last; to++)
            {
                var rise = (Least(cuts, to, side) - Least(cuts, from, side)) / (to - from);
                (slope, next) = rise <= slope ? (rise, to) : (slope, next);
            }

            cuts.Ranges.Steps += 15 * (last - from);
            from = next;
        }

        var least = Infinity;
        for (var place = first; place <= last; place++)
        {
            least = Math.Min(least, Least(cuts, place, side) - (slope * place));
        }

        cuts.Offer([new(Result, side), new(Index, -slope)], least, Math.Abs(least) + Math.Abs(2 * slope * last));
    }

    /// <summary>The result equals one entry at its place, and differs from it at the other place by what the ranges allow.</summary>
    private void Follow(Cuts cuts, int place, int other, int side)
    {
        var entry = Entry(place);
        if (!cuts.IsReal(entry))
        {
            return;
        }

        var range = cuts.Ranges.Of[entry];
        var difference = place == other ? 0 : Least(cuts, other, side) - (side > 0 ? range.High : -range.Low);
        var slope = difference * (other - place);
        cuts.Offer([new(Result, side), new(entry, -side), new(Index, -slope)], -slope * place, Math.Abs(slope) * (place + 1));
    }
}
