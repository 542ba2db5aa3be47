namespace DslOpt.Pareto;

/// <summary>The box around some candidates' costs. Distances are measured in it, so no objective's unit or offset matters.</summary>
internal sealed class Frame
{
    /// <summary>A front must bulge by this share of its size to have a knee.</summary>
    private const double LeastBulge = 0.02;

    private readonly double[] least;
    private readonly double[] widths;

    public Frame(List<Candidate> candidates)
    {
        (least, widths) = ([.. candidates[0].Costs], [.. candidates[0].Costs]);
        foreach (var candidate in candidates)
        {
            for (var k = 0; k < least.Length; k++)
            {
                (least[k], widths[k]) = (double.MinNative(least[k], candidate.Costs[k]), double.MaxNative(widths[k], candidate.Costs[k]));
            }
        }

        for (var k = 0; k < least.Length; k++)
        {
            widths[k] = Math.Min(widths[k] - least[k], double.MaxValue);
        }
    }

    public int Objectives => least.Length;

    /// <inheritdoc cref="ParetoResult.KneeIndex"/>
    public static int KneeOf(List<Candidate> front)
    {
        var frame = new Frame(front);
        var objectives = Enumerable.Range(0, frame.Objectives);
        var (bulge, plane) = (front.MinBy(frame.Sum)!, objectives.Min(k => frame.Sum(front[frame.Extreme(front, k)])));
        var bulges = frame.Sum(bulge) < plane - LeastBulge;
        return front.IndexOf(bulges ? bulge : front.MinBy(candidate => objectives.Max(k => frame.Place(candidate, k)))!);
    }

    public double Width(int objective) => widths[objective];

    /// <summary>From 0 for the best of the candidates to 1 for the worst; 0 where all are equal.</summary>
    public double Place(Candidate candidate, int objective) =>
        widths[objective] > 0 ? Math.Min(candidate.Costs[objective] - least[objective], double.MaxValue) / widths[objective] : 0;

    /// <summary>The places of all, one candidate after another.</summary>
    public double[] Places(List<Candidate> candidates)
    {
        var places = new double[candidates.Count * Objectives];
        for (var i = 0; i < candidates.Count; i++)
        {
            for (var k = 0; k < Objectives; k++)
            {
                places[(i * Objectives) + k] = Place(candidates[i], k);
            }
        }

        return places;
    }

    public double Sum(Candidate candidate)
    {
        var sum = 0.0;
        for (var k = 0; k < Objectives; k++)
        {
            sum += Place(candidate, k);
        }

        return sum;
    }

    /// <summary>The candidate that is best in one objective; of several, the one that is best in the others.</summary>
    public int Extreme(List<Candidate> candidates, int objective)
    {
        var best = 0;
        for (var i = 1; i < candidates.Count; i++)
        {
            var (cost, toBeat) = (candidates[i].Costs[objective], candidates[best].Costs[objective]);
            best = cost < toBeat || (cost == toBeat && Sum(candidates[i]) < Sum(candidates[best])) ? i : best;
        }

        return best;
    }
}
