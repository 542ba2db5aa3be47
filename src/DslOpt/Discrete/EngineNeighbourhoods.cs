using DslOpt.Algorithms;
using DslOpt.Modelling;
using DslOpt.Reformulating;

namespace DslOpt.Discrete;

/// <summary>Parts of an algebraic model in which a few choices are free, and the others as at its start, for an exact solve.</summary>
internal sealed class EngineNeighbourhoods(Model model, RandomSource random)
{
    /// <summary>The free share grows by this after a part that was exhausted in vain, and shrinks after one that was too large.</summary>
    private const double Adjustment = 1.25;
    private const double LeastShare = 0.002, MostShare = 0.9;

    /// <summary>A whole variable with more values is an amount or a time, which stays free as a real one does.</summary>
    private const int MostLevelsOfChoice = 64;

    /// <summary>A row with more than this share of all choices says nothing of which belong together.</summary>
    private const double WidestRow = 0.25;

    /// <summary>Among real variables a part is seldom exhausted, however small, and fewer free tests would allow no exchange.</summary>
    private const int FewestTests = 16;

    private double freeShare = 0.25;

    public AlgebraicModel Draw(AlgebraicModel algebra)
    {
        var choices = ChoicesOf(algebra);
        int[] all = [.. choices.Where(choice => choice >= 0).Distinct()];
        random.Shuffle(all);
        var isOfTests = !Array.Exists(model.Axes, axis => axis.IsDiscrete);
        var count = Math.Max((int)Math.Ceiling(freeShare * all.Length), isOfTests ? Math.Min(FewestTests, all.Length) : 0);
        var free = random.Next(3) switch
        {
            0 => [.. all[..count]],
            1 => WithThoseInUse(algebra, all, count),
            _ => Connected(algebra, choices, all, count),
        };
        return algebra with
        {
            Columns = [.. algebra.Columns.Select((column, j) => choices[j] < 0 || free.Contains(choices[j])
                ? column
                : column with { Lower = algebra.Start[j], Upper = algebra.Start[j] })],
        };
    }

    public void Report(bool wasExhausted, bool hasPaid) =>
        freeShare = hasPaid ? freeShare : Math.Clamp(wasExhausted ? freeShare * Adjustment : freeShare / Adjustment, LeastShare, MostShare);

    /// <summary>For each column the choice that it belongs to, or -1: a slot with its switches or, if there is none, a test.</summary>
    private int[] ChoicesOf(AlgebraicModel algebra)
    {
        bool IsChoice(int slot) => slot >= 0 && model.Axes[slot] is { IsDiscrete: true, IsFixed: false } axis
            && (axis.IsCatalogue || axis.Variable.IsPermutation || axis.LastLevel < MostLevelsOfChoice);

        return algebra.Columns.Exists(column => IsChoice(column.Slot))
            ? [.. algebra.Columns.Select(column => IsChoice(column.Slot) ? column.Slot : -1)]
            : algebra.HasLogic ? [.. algebra.Columns.Select((column, j) => column is { IsInteger: true, Slot: < 0 } ? j : -1)]
            : [.. algebra.Columns.Select(column => column.IsInteger ? column.Slot : -1)];
    }

    /// <summary>Where few choices are in use, a fair draw would free too few of them for an exchange of two or three.</summary>
    private static HashSet<int> WithThoseInUse(AlgebraicModel algebra, int[] all, int count)
    {
        var usual = all.CountBy(choice => algebra.Start[choice]).MaxBy(value => value.Value).Key;
        var inUse = all.Where(choice => algebra.Start[choice] != usual).Take(count / 2);
        return [.. inUse.Union(all).Take(count)];
    }

    /// <summary>Frees whole rows along a random walk, since choices that share a row must move together.</summary>
    private HashSet<int> Connected(AlgebraicModel algebra, int[] choices, int[] all, int count)
    {
        var rowsOf = algebra.Rows.Select(row => Array.FindAll(row.Body.Atoms, atom => atom >= 0))
            .Where(row => row.Count(column => choices[column] >= 0) <= Math.Max(2, WidestRow * choices.Length))
            .SelectMany(row => row, (row, column) => (Row: row, Column: column)).ToLookup(entry => entry.Column, entry => entry.Row);
        var (free, reached) = (new HashSet<int>(), new List<int>());
        var isReached = new bool[choices.Length];
        for (var seed = 0; free.Count < count && seed < all.Length;)
        {
            var place = random.Next(Math.Max(1, reached.Count));
            var column = reached.Count == 0 ? Array.IndexOf(choices, all[seed++]) : reached[place];
            if (reached.Count > 0)
            {
                reached[place] = reached[^1];
                reached.RemoveAt(reached.Count - 1);
            }

            foreach (var other in rowsOf[column].SelectMany(row => row).Prepend(column).Where(other => !isReached[other]))
            {
                isReached[other] = true;
                reached.Add(other);
                free.UnionWith(choices[other] >= 0 && free.Count < count ? [choices[other]] : []);
            }
        }

        return free;
    }
}
