using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using DslOpt.Graphs;

namespace DslOpt.Annealing;

// Follows a wanted change of a cell down to one slot, along a random path, after Niemetz, Preiner and Biere, "Propagation based local
// search for bit-precise reasoning". In a sum that must stay 1, that finds the term to switch off.
internal sealed partial class GraphLandscape
{
    /// <summary>Of eight moves so many begin at a violated row if there is one, and else one begins at the cost.</summary>
    private const int LeadsToRows = 4, MovesPerLead = 8;

    private const int MostDraws = 8;

    /// <summary>A strict test is passed by this share of its sides.</summary>
    private const double Overshoot = 1e-7;

    // The operands of each sum that are not 0, in the first places of its own stretch; where each stands there; and their number.
    private readonly int[] nonzero, placesInNonzero, nonzeroCounts;

    private readonly Crossings crossings;

    public override Suggestion? Lead()
    {
        var (draw, violated) = (random.Next(MovesPerLead), Penalties.Violated);
        if (violated.Count > 0 && draw < LeadsToRows)
        {
            var row = violated[random.Next(violated.Count)];
            return Trace(firstRow + row, MissOf(row));
        }

        return draw == 0 ? Trace(cost, -Math.Abs(values[cost]) * Overshoot * Math.Pow(1 / Overshoot, random.NextDouble())) : null;
    }

    [MethodImpl(Jit.Kernel)]
    public override Suggestion? Repair()
    {
        var first = -1;
        foreach (var row in CollectionsMarshal.AsSpan(Penalties.Touched))
        {
            if (!Penalties.IsWorse(row))
            {
                continue;
            }

            if (first < 0)
            {
                first = row;
            }
            else if (crossings.Of(first, row) is >= 0 and var slot && !IsChanged(slot))
            {
                var change = MissOf(first) / FactorIn(firstRow + first, slot);
                if (MayMove(slot, change))
                {
                    return new(slot, values[slot] + change);
                }
            }
        }

        return first < 0 ? null : Trace(firstRow + first, MissOf(first));
    }

    private double FactorIn(int sum, int cell)
    {
        var factor = 0.0;
        foreach (ref readonly var reader in ReadersOf(cell))
        {
            factor += reader.Cell == sum ? reader.Factor : 0;
        }

        return factor;
    }

    /// <param name="cell">Where to begin.</param>
    /// <param name="change">What it should gain, or NaN for any change.</param>
    [MethodImpl(Jit.Kernel)]
    private Suggestion? Trace(int cell, double change)
    {
        while (cell >= 0 && !IsMovable(cell))
        {
            ref readonly var own = ref cells[cell];
            Steps += StepsPerCell;
            (cell, change) = own.Kind switch
            {
                CellKind.Given => (-1, 0),
                CellKind.Sum => IntoSum(cell, change),
                CellKind.Least or CellKind.Greatest => IntoExtreme(own, values[cell], change),
                CellKind.Select => IntoChoice(own, change),
                CellKind.Lookup => IntoTable(own, values[cell], change),
                CellKind.Breach => (terms[own.First].Cell, own.Constant - values[terms[own.First].Cell]),
                _ => IntoOperation(own, values[cell], change),
            };
        }

        return cell < 0 || IsChanged(cell) ? null : new(cell, values[cell] + change);
    }

    /// <summary>What the trial has changed stays, or the repair would only undo it.</summary>
    private bool MayMove(int cell, double change) =>
        !Has(cell, Marks.Changed | (change > 0 ? Marks.AtTop : change < 0 ? Marks.AtBottom : 0));

    /// <summary>Of a long sum most terms are 0 and cannot fall, so every other draw is among the rest.</summary>
    private (int, double) IntoSum(int sum, double change)
    {
        var (first, count) = (cells[sum].First, cells[sum].End - cells[sum].First);
        for (var (draw, turn) = (0, random.Next(2)); draw < MostDraws && count > 0; draw++)
        {
            var isNonzero = (draw + turn) % 2 == 0 && nonzeroCounts[sum] > 0;
            var k = isNonzero ? nonzero[first + random.Next(nonzeroCounts[sum])] : first + random.Next(count);
            var (cell, factor) = terms[k];
            if (MayMove(cell, change / factor))
            {
                return (cell, change / factor);
            }
        }

        return (-1, 0);
    }

    /// <summary>Any operand can push an extreme outwards, but only one that attains it can let it come in.</summary>
    private (int, double) IntoExtreme(in Cell cell, double value, double change)
    {
        var (count, isOutwards) = (cell.End - cell.First, change > 0 == (cell.Kind == CellKind.Greatest));
        for (var (k, start) = (0, random.Next(count)); k < count; k++)
        {
            var operand = terms[cell.First + ((start + k) % count)].Cell;
            if ((isOutwards || values[operand] == value) && !IsConstant(operand))
            {
                return (operand, value + change - values[operand]);
            }
        }

        return (-1, 0);
    }

    private (int, double) IntoChoice(in Cell cell, double change)
    {
        var test = terms[cell.First].Cell;
        var chosen = terms[cell.First + (values[test] != 0 ? 1 : 2)].Cell;
        var other = terms[cell.First + (values[test] != 0 ? 2 : 1)].Cell;
        var helps = !IsChanged(test) && !((values[other] - values[chosen]) * change <= 0);
        return helps && (IsConstant(chosen) || random.Next(2) == 0) ? (test, 1 - (2 * values[test])) : (chosen, change);
    }

    /// <summary>Of a few entries, the one that comes nearest to the wanted value on the right side of the present one.</summary>
    private (int, double) IntoTable(in Cell cell, double value, double change)
    {
        var (index, count) = (terms[cell.First].Cell, cell.End - cell.First - 1);
        var chosen = values[index] >= 0 && values[index] < count ? terms[cell.First + 1 + (int)values[index]].Cell : -1;
        if (chosen >= 0 && !IsConstant(chosen) && random.Next(2) == 0)
        {
            return (chosen, change);
        }

        var (place, distance) = (double.NaN, double.PositiveInfinity);
        for (var draw = 0; draw < MostDraws && index < slots; draw++)
        {
            var k = random.Next(count);
            var gain = values[terms[cell.First + 1 + k].Cell] - value;
            (place, distance) = gain * change > 0 && Math.Abs(gain - change) < distance ? (k, Math.Abs(gain - change)) : (place, distance);
        }

        return (index, place - values[index]);
    }

    private (int, double) IntoOperation(in Cell cell, double value, double change)
    {
        var (a, b, node) = (terms[cell.First].Cell, terms[cell.End - 1].Cell, cell.Operation);
        var takesA = IsConstant(b) || (!IsConstant(a) && (IsChanged(a) == IsChanged(b) ? random.Next(2) == 0 : IsChanged(b)));
        if (!node.IsTruth)
        {
            var (alongA, alongB) = node.Slopes(values[a], values[b], value);
            var slope = takesA || a == b ? alongA : alongB;
            return (takesA ? a : b, slope != 0 ? change / slope : change);
        }

        var distance = values[b] - values[a];
        var past = Overshoot * (1 + Math.Abs(values[a]));
        var ofA = (node.Op, value != 0) switch
        {
            (Op.Equal, true) => double.NaN,
            (Op.Less, false) => distance - past,
            (Op.LessOrEqual, true) => distance + past,
            _ => distance,
        };
        return takesA ? (a, ofA) : (b, -ofA);
    }

    private void ListNonzero(int cell)
    {
        nonzeroCounts[cell] = 0;
        for (var k = cells[cell].First; k < cells[cell].End && cells[cell].Kind == CellKind.Sum; k++)
        {
            if (values[terms[k].Cell] != 0)
            {
                Enlist(cell, k);
            }
        }
    }

    private void Enlist(int sum, int operand) => nonzero[placesInNonzero[operand] = cells[sum].First + nonzeroCounts[sum]++] = operand;

    /// <summary>For a cell that has become 0, or was.</summary>
    private void Relist(int cell)
    {
        foreach (var (sum, operand, _) in ReadersOf(cell))
        {
            if (cells[sum].Kind == CellKind.Sum && values[cell] != 0)
            {
                Enlist(sum, operand);
            }
            else if (cells[sum].Kind == CellKind.Sum)
            {
                var last = nonzero[cells[sum].First + --nonzeroCounts[sum]];
                nonzero[placesInNonzero[last] = placesInNonzero[operand]] = last;
            }
        }
    }

    private Crossings ListCrossings()
    {
        bool IsEquality(Reader reader) =>
            reader.Cell >= firstRow && reader.Cell != cost && rows[reader.Cell - firstRow] is var row && row.Lower == row.Upper;

        var all = new List<(int, int, int)>();
        for (var slot = 0; slot < slots; slot++)
        {
            if (IsMovable(slot) && Array.FindAll(ReadersOf(slot).ToArray(), IsEquality) is [var one, var other])
            {
                all.AddRange([(one.Cell - firstRow, other.Cell - firstRow, slot), (other.Cell - firstRow, one.Cell - firstRow, slot)]);
            }
        }

        return new(rows.Length, all);
    }
}
