using DslOpt.Intervals;

namespace DslOpt.Reformulating;

// What the rows so far say of each column. The narrower a range, the smaller the factors that switch a row off.
internal sealed partial class Algebra
{
    /// <summary>Each round carries a bound at least one row further. Few models gain from more.</summary>
    private const int PropagationRounds = 4;

    /// <summary>A bound that is computed is widened by this share, for its rounding.</summary>
    private const double BoundRounding = 1e-12;

    /// <summary>A cost such as a + b·x + c·x² is only a few curves deep.</summary>
    private const int DeepestPinned = 4;

    /// <summary>A column in a capacity has one or two switches over it, while one in a sort has thousands.</summary>
    private const int MostPinsTried = 4;

    private readonly Dictionary<(int Switch, int State, int Column), Interval> implied = [];

    /// <summary>The most that a row allows the terms of its body, which the ranges of its columns do not show.</summary>
    private readonly Dictionary<Affine, double> ceilings = new(Affine.ByTerms);

    /// <summary>Narrows the range of each column to what the rows allow.</summary>
    public void Propagate()
    {
        for (var round = 0; round < PropagationRounds; round++)
        {
            foreach (var (i, row) in Rows.Index().Where(row => row.Item.When < 0))
            {
                Interruption.Poll(i);
                Narrow(row.Body, row.Upper);
                Narrow(-row.Body, -row.Lower);
            }
        }
    }

    /// <summary>
    /// A capacity that nothing uses while a switch is off is multiplied by that switch, so a bin that is a tenth open holds a tenth.
    /// </summary>
    public void TieCapacities()
    {
        var pins = implied.Where(known => known.Value.Low == known.Value.High).ToLookup(known => known.Key.Column, known => known.Key);
        for (var i = 0; i < Rows.Count; i++)
        {
            Interruption.Poll(i);
            var row = Rows[i];
            if (row is not { When: < 0, Margin: 0, Lower: double.NegativeInfinity, Body.Atoms.Length: > 2 })
            {
                continue;
            }

            foreach (var (control, state, _) in pins[row.Body.Atoms[0]].Take(MostPinsTried))
            {
                var isOpen = state == 0 ? Affine.OfAtom(control) : !Affine.OfAtom(control);
                if (row.Upper - PinnedWithout(isOpen, row.Body, depth: 1) is > 0 and var room)
                {
                    Rows[i] = row with { Body = row.Body + (room * !isOpen) };
                    break;
                }
            }
        }
    }

    private void Narrow(Affine body, double upper)
    {
        if (double.IsPositiveInfinity(upper))
        {
            return;
        }

        var least = body.Atoms.Zip(body.Factors, (j, factor) => factor * (factor > 0 ? RangeOf(j).Low : RangeOf(j).High)).ToArray();
        var open = least.Count(double.IsInfinity);
        var room = upper - body.Constant - least.Where(double.IsFinite).Sum();
        for (var k = 0; k < least.Length && open <= 1; k++)
        {
            var (column, factor) = (body.Atoms[k], body.Factors[k]);
            if (column < 0 || (open == 1 && double.IsFinite(least[k])))
            {
                continue;
            }

            var most = (room + (open == 0 ? least[k] : 0)) / Math.Abs(factor);
            most = Columns[column].IsInteger ? Math.Floor(most + Grain.LeastGap) : most + (BoundRounding * Math.Abs(most));
            var range = columnRanges[column];
            columnRanges[column] = factor > 0
                ? new(range.Low, Math.Clamp(most, range.Low, range.High))
                : new(Math.Clamp(-most, range.Low, range.High), range.High);
        }
    }

    private double MostOf(Affine value) =>
        Math.Min(RangeOf(value).High, Affine.Plus(ceilings.GetValueOrDefault(value, double.PositiveInfinity), value.Constant));

    private void NoteCeiling(AlgebraicRow row)
    {
        if (double.IsFinite(row.Upper) && row.Body.Atoms.Length > 1)
        {
            ceilings.TryAdd(row.Body, row.Upper - row.Body.Constant);
        }
    }

    /// <summary>A row on a switch and one other column bounds that column in each state of the switch.</summary>
    private void NoteImplications(AlgebraicRow row)
    {
        var body = row.Body;
        for (var k = 0; body.Atoms.Length == 2 && k < 2; k++)
        {
            var (column, factor) = (body.Atoms[1 - k], body.Factors[1 - k]);
            for (var state = 0; IsSwitch(body.Atoms[k]) && column >= 0 && state < 2; state++)
            {
                var rest = body.Constant + (state * body.Factors[k]);
                var (first, second) = ((row.Lower - rest) / factor, (row.Upper - rest) / factor);
                var known = implied.GetValueOrDefault((body.Atoms[k], state, column), columnRanges[column]);
                implied[(body.Atoms[k], state, column)] =
                    new(Math.Max(known.Low, Math.Min(first, second)), Math.Min(known.High, Math.Max(first, second)));
            }
        }
    }

    private double PinnedWithout(Affine condition, Affine form, int depth)
    {
        var value = form.Constant;
        for (var k = 0; k < form.Atoms.Length && !double.IsNaN(value); k++)
        {
            value += form.Factors[k] * PinnedWithout(condition, form.Atoms[k], depth);
        }

        return value;
    }

    /// <summary>The one value that an atom can have where a condition fails, or NaN.</summary>
    private double PinnedWithout(Affine condition, int atom, int depth = DeepestPinned)
    {
        if (condition.Atoms is not [var control] || depth == 0)
        {
            return double.NaN;
        }

        if (atom >= 0)
        {
            // The control need not be 0 or 1 itself, as in (stages - 1) * price.
            var state = -condition.Constant / condition.Factors[0];
            return atom == control ? state
                : implied.TryGetValue((control, (int)state, atom), out var range) && range.Low == range.High ? range.Low
                : double.NaN;
        }

        var operands = Array.ConvertAll(Curves[~atom].Operands, form => PinnedWithout(condition, form, depth - 1));
        return Array.Exists(operands, double.IsNaN) ? double.NaN : Curves[~atom].ValueOf(operands);
    }
}
