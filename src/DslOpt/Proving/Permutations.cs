using DslOpt.Modelling;

namespace DslOpt.Proving;

/// <summary>The rule that the slots of a permutation differ, of which the graph knows nothing.</summary>
internal static class Permutations
{
    /// <summary>Takes the values of fixed slots off the ends of the others' ranges.</summary>
    /// <returns>False if no permutation is left.</returns>
    public static bool Narrow(Model model, Ranges ranges)
    {
        foreach (var (first, _, length) in model.Permutations)
        {
            var isTaken = new bool[length];
            for (var slot = first; slot < first + length; slot++)
            {
                if (ranges.Width(slot) == 0 && Take(isTaken, ranges.Of[slot].Low))
                {
                    return false;
                }
            }

            for (var slot = first; slot < first + length; slot++)
            {
                var (low, high) = ((int)ranges.Of[slot].Low, (int)ranges.Of[slot].High);
                if (low < high)
                {
                    var free = isTaken.AsSpan(low, high - low + 1);
                    ranges.Limit(slot, low + Math.Max(0, free.IndexOf(false)), low + free.LastIndexOf(false));
                }
            }

            ranges.Steps += 30 * length;
        }

        return ranges.Propagate();
    }

    /// <returns>Whether the value was taken already.</returns>
    public static bool Take(bool[] isTaken, double value)
    {
        var wasTaken = isTaken[(int)value];
        isTaken[(int)value] = true;
        return wasTaken;
    }
}
