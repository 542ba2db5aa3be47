using DslOpt.Algorithms;
using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>Draws parts of the box around a design, by fixing some of its choices and leaving the others free.</summary>
internal sealed class Neighbourhoods(Reformulation model, Examiner examiner, RandomSource random)
{
    /// <summary>The free share grows by this after a search that was exhausted in vain, and shrinks after one that was too large.</summary>
    private const double Adjustment = 1.1;
    private const double LeastShare = 0.03, MostShare = 0.9;

    private readonly bool[] isFree = new bool[model.Columns.Length];
    private readonly double[] point = new double[model.Columns.Length];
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
        design.CopyTo(point, 0);
        model.Complete(point);
        ranges.Steps += 15 * point.Length;
        foreach (var j in model.Choices)
        {
            // The third kind keeps what the last relaxation agrees with: Danna, Rothberg and Le Pape's RINS.
            var differs = kind == 2 && Math.Abs(examiner.Relaxation.Point[j] - point[j]) > 0.1;
            var chance = kind == 0 ? 0 : kind == 1 ? freeShare : differs ? 3 * freeShare : freeShare / 2;
            var staysFree = isFree[j] || random.NextDouble() < chance;
            if (!staysFree && ranges.Of[j].Contains(point[j]))
            {
                ranges.Limit(j, point[j], point[j]);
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
        var column = random.Next(model.Slots);
        for (var (freed, moves) = (0, 0); freed < freeShare * model.Choices.Length && moves < 4 * isFree.Length; moves++)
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
                freed += Free(model.Columns[operand].Definition is LevelTerm level ? level.Operands[0] : operand);
            }

            freed += Free(term.Result);

            var next = random.Next(term.Operands.Length + 1);
            column = next < term.Operands.Length ? term.Operands[next] : term.Result;
            examiner.Ranges.Steps += 30 + term.Operands.Length;
        }
    }

    /// <returns>The number of choices that this frees.</returns>
    private int Free(int column)
    {
        var isNewChoice = !isFree[column] && Array.BinarySearch(model.Choices, column) >= 0;
        isFree[column] = true;
        return isNewChoice ? 1 : 0;
    }
}
