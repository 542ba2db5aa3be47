using DslOpt.Algorithms;
using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>Draws parts of the box around a design, by fixing some of its discrete slots and leaving the others free.</summary>
internal sealed class Neighbourhoods(Reformulation model, Examiner examiner, RandomSource random)
{
    /// <summary>The free share grows by this after a search that was exhausted in vain, and shrinks after one that was too large.</summary>
    private const double Adjustment = 1.1;
    private const double LeastShare = 0.03, MostShare = 0.9;

    private readonly bool[] isFree = new bool[model.Columns.Length];
    private double freeShare = 0.3;

    /// <summary>Leaves such a part in the examiner's ranges.</summary>
    /// <returns>False if it plainly holds nothing better.</returns>
    public bool Draw(Interval[] whole, double[] design)
    {
        var kind = random.Next(3);
        Array.Clear(isFree);
        if (kind == 0)
        {
            FreeConnected();
        }

        var ranges = examiner.Ranges;
        ranges.Load(whole);
        for (var slot = 0; slot < model.Slots; slot++)
        {
            // The third kind keeps what the last relaxation agrees with: Danna, Rothberg and Le Pape's RINS.
            var differs = kind == 2 && Math.Abs(examiner.Relaxation.Point[slot] - design[slot]) > 0.1;
            var chance = kind == 0 ? 0 : kind == 1 ? freeShare : differs ? 3 * freeShare : freeShare / 2;
            var staysFree = isFree[slot] || random.NextDouble() < chance;
            if (model.Columns[slot].Grid is not null && !staysFree && ranges.Of[slot].Contains(design[slot]))
            {
                ranges.Limit(slot, design[slot], design[slot]);
            }
        }

        return examiner.Propagate();
    }

    public void Report(bool wasExhausted, bool hasPaid)
    {
        if (!hasPaid)
        {
            freeShare = Math.Clamp(wasExhausted ? freeShare * Adjustment : freeShare / Adjustment, LeastShare, MostShare);
        }
    }

    /// <summary>Frees whole terms along a random walk, since slots that share a constraint must move together.</summary>
    private void FreeConnected()
    {
        var discretes = 0;
        for (var slot = 0; slot < model.Slots; slot++)
        {
            discretes += model.Columns[slot].Grid is null ? 0 : 1;
        }

        var column = random.Next(model.Slots);
        for (var (freed, moves) = (0, 0); freed < freeShare * discretes && moves < 4 * isFree.Length; moves++)
        {
            var terms = model.Columns[column].Terms;
            var term = terms.Count > 0 ? terms[random.Next(terms.Count)] : model.Cost;
            if (term == model.Cost || term.Operands.Length == 0)
            {
                column = terms.Count > 1 ? column : random.Next(model.Slots);
                continue;
            }

            foreach (var operand in term.Operands)
            {
                freed += !isFree[operand] && model.Columns[operand].Grid is not null ? 1 : 0;
                isFree[operand] = true;
            }

            var next = random.Next(term.Operands.Length + 1);
            column = next < term.Operands.Length ? term.Operands[next] : term.Result;
            examiner.Ranges.Steps += 30 + term.Operands.Length;
        }
    }
}
