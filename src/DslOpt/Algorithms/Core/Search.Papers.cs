namespace DslOpt.Algorithms;

public sealed partial class Search
{
    /// <summary>The population for an observer to measure, where the algorithm's batches are only parts of it.</summary>
    internal Population? Members { get; set; }

    /// <summary>As <see cref="Start"/>, for an algorithm that places its own first points.</summary>
    internal void StartFrom(Population placed)
    {
        Evaluate(placed);
        var given = TakeStarts();
        for (var i = 0; i < Math.Min(given?.Count ?? 0, placed.Count); i++)
        {
            placed.Set(i, given!, i);
        }

        while (isDeathPenalty && IsRunning && !placed.OutcomeOf(IndexOfBest(placed)).IsFeasible)
        {
            Scatter(placed);
        }
    }

    /// <summary>The worst member; the first one on a tie.</summary>
    internal int IndexOfWorst(Population population)
    {
        var worst = 0;
        for (var i = 1; i < population.Count; i++)
        {
            worst = IsBetter(population.OutcomeOf(worst), population.OutcomeOf(i)) ? i : worst;
        }

        return worst;
    }

    /// <summary>Keeps in <paramref name="leaders"/> the best points met so far, best first.</summary>
    internal void Promote(Population candidates, Population leaders)
    {
        for (var i = 0; i < candidates.Count; i++)
        {
            var place = leaders.Count;
            while (place > 0 && IsBetter(candidates.OutcomeOf(i), leaders.OutcomeOf(place - 1)))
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
    internal bool Contains(ReadOnlySpan<double> point)
    {
        ReadOnlySpan<double> lower = Lower, upper = Upper;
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
    internal double[] Widths(double share = 1)
    {
        var widths = new double[Dimension];
        for (var j = 0; j < widths.Length; j++)
        {
            widths[j] = share * (Upper[j] - Lower[j]);
        }

        return widths;
    }
}
