namespace DslOpt.Algorithms;

/// <summary>Steps that only the papers' algorithms take.</summary>
internal static class SearchExtensions
{
    /// <summary>As <see cref="Search.Start"/>, for an algorithm that places its own first points.</summary>
    public static void StartFrom(this Search search, Population placed)
    {
        search.Evaluate(placed);
        var given = search.TakeStarts();
        for (var i = 0; i < Math.Min(given?.Count ?? 0, placed.Count); i++)
        {
            placed.Set(i, given!, i);
        }

        while (search.IsDeathPenalty && search.IsRunning && !placed.OutcomeOf(search.IndexOfBest(placed)).IsFeasible)
        {
            search.Scatter(placed);
        }
    }

    /// <summary>The worst member; the first one on a tie.</summary>
    public static int IndexOfWorst(this Search search, Population population)
    {
        var worst = 0;
        for (var i = 1; i < population.Count; i++)
        {
            worst = search.IsBetter(population.OutcomeOf(worst), population.OutcomeOf(i)) ? i : worst;
        }

        return worst;
    }

    /// <summary>Keeps in <paramref name="leaders"/> the best points met so far, best first.</summary>
    public static void Promote(this Search search, Population candidates, Population leaders)
    {
        for (var i = 0; i < candidates.Count; i++)
        {
            var place = leaders.Count;
            while (place > 0 && search.IsBetter(candidates.OutcomeOf(i), leaders.OutcomeOf(place - 1)))
            {
                place--;
            }

            if (place == leaders.Capacity)
            {
                continue;
            }

            leaders.Count = Math.Min(leaders.Count + 1, leaders.Capacity);
            for (var k = leaders.Count - 1; k > place; k--)
            {
                leaders.Set(k, leaders, k - 1);
            }

            leaders.Set(place, candidates, i);
        }
    }

    /// <summary>Whether a point is within the bounds.</summary>
    public static bool Contains(this Search search, ReadOnlySpan<double> point)
    {
        ReadOnlySpan<double> lower = search.Lower, upper = search.Upper;
        for (var j = 0; j < point.Length; j++)
        {
            if (!(point[j] >= lower[j] && point[j] <= upper[j]))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>The width of the box in each coordinate, times <paramref name="share"/>.</summary>
    public static double[] Widths(this Search search, double share = 1)
    {
        var widths = new double[search.Dimension];
        for (var j = 0; j < widths.Length; j++)
        {
            widths[j] = share * (search.Upper[j] - search.Lower[j]);
        }

        return widths;
    }
}
