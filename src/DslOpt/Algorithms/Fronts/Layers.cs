namespace DslOpt.Pareto;

/// <summary>Non-dominated sorting.</summary>
internal static class Layers
{
    /// <summary>
    /// Splits finite candidates into layers, each dominated only by earlier ones and in ascending order of the first cost. Once
    /// sorted, a candidate can be dominated only by those before it, so one pass places it.
    /// </summary>
    /// <param name="candidates">Sorted in place.</param>
    /// <param name="repeats">Receives those whose costs equal another's.</param>
    public static List<List<Candidate>> Of(List<Candidate> candidates, List<Candidate> repeats)
    {
        candidates.Sort(Candidate.CompareCosts);
        var layers = new List<List<Candidate>>();
        for (var i = 0; i < candidates.Count; i++)
        {
            var candidate = candidates[i];
            if (i > 0 && candidate.Covers(candidates[i - 1]))
            {
                repeats.Add(candidate);
                continue;
            }

            // Whoever is dominated within one layer is so within every earlier one.
            var (low, high) = (0, layers.Count);
            while (low < high)
            {
                var middle = (low + high) / 2;
                (low, high) = IsDominatedIn(layers[middle], candidate) ? (middle + 1, high) : (low, middle);
            }

            if (low == layers.Count)
            {
                layers.Add([]);
            }

            layers[low].Add(candidate);
        }

        return layers;
    }

    private static bool IsDominatedIn(List<Candidate> layer, Candidate candidate)
    {
        // With two objectives the last of a layer has its least second cost.
        for (var i = layer.Count - 1; i >= (candidate.Costs.Length == 2 ? layer.Count - 1 : 0); i--)
        {
            if (layer[i].Covers(candidate))
            {
                return true;
            }
        }

        return false;
    }
}
