namespace DslOpt.Pareto;

/// <summary>Picks designs at equal distances along a densely sampled front of two objectives.</summary>
internal sealed class EvenPicks
{
    /// <summary>A step longer than this many spacings is a break in the front, whose two edges are worth showing.</summary>
    private const double BreakLength = 2;

    /// <summary>Where the front bulges from the line between two picks by this share of a spacing, they cut a corner.</summary>
    private const double CornerDepth = 0.03;

    private const int MostCorners = 4;

    private readonly (double X, double Y)[] places;
    private readonly double[] along;
    private readonly int count;

    private EvenPicks(List<Candidate> curve, int count)
    {
        var frame = new Frame(curve);
        this.count = count;
        places = [.. curve.Select(candidate => (frame.Place(candidate, 0), frame.Place(candidate, 1)))];
        along = new double[curve.Count];
        for (var i = 1; i < curve.Count; i++)
        {
            along[i] = along[i - 1] + double.Hypot(places[i].X - places[i - 1].X, places[i].Y - places[i - 1].Y);
        }
    }

    private double Spacing => along[^1] / count;

    /// <param name="curve">More than <paramref name="count"/> non-dominated candidates, in ascending order of the first cost.</param>
    /// <param name="count">How many to pick. The ends, the knee, sharp corners and the edges of breaks are among them.</param>
    public static List<Candidate> From(List<Candidate> curve, int count)
    {
        var picker = new EvenPicks(curve, count);
        SortedSet<int> anchors = [0, curve.Count - 1, Frame.KneeOf(curve), .. picker.EdgesOfBreaks()];
        if (anchors.Count > count / 2)
        {
            return Thinning.Apply(curve, count);
        }

        var picks = picker.Between([.. anchors]);
        for (var corners = 0; corners < Math.Min(MostCorners, count / 20) && picker.CornerCutBy(picks) is { } corner; corners++)
        {
            anchors.Add(corner);
            picks = picker.Between([.. anchors]);
        }

        return picks.ConvertAll(pick => curve[pick]);
    }

    private IEnumerable<int> EdgesOfBreaks() => Enumerable.Range(1, along.Length - 1)
        .Where(i => along[i] - along[i - 1] > BreakLength * Spacing)
        .SelectMany(i => new[] { i - 1, i });

    /// <summary>The stretches between the anchors share the other picks so that the widest spacing is least.</summary>
    private List<int> Between(int[] anchors)
    {
        int[] steps = [.. Enumerable.Repeat(1, anchors.Length - 1)];
        for (var left = count - anchors.Length; left > 0; left--)
        {
            double StepLength(int s) =>
                steps[s] < anchors[s + 1] - anchors[s] ? (along[anchors[s + 1]] - along[anchors[s]]) / steps[s] : -1;
            steps[Enumerable.Range(0, steps.Length).MaxBy(StepLength)]++;
        }

        List<int> picks = [0];
        for (var s = 0; s < steps.Length; s++)
        {
            var (pick, end) = (anchors[s], anchors[s + 1]);
            for (var step = 1; step < steps[s]; step++)
            {
                var aim = along[anchors[s]] + ((along[end] - along[anchors[s]]) * step / steps[s]);
                do
                {
                    pick++;
                }
                while (pick < end - (steps[s] - step) && along[pick + 1] - aim < aim - along[pick]);
                picks.Add(pick);
            }

            picks.Add(end);
        }

        return picks;
    }

    /// <summary>The candidate that lies furthest on the better side of the line between the picks around it, if far enough.</summary>
    private int? CornerCutBy(List<int> picks)
    {
        var (corner, deepest) = ((int?)null, CornerDepth * Spacing);
        foreach (var (from, to) in picks.Zip(picks.Skip(1)))
        {
            var (dx, dy) = (places[to].X - places[from].X, places[to].Y - places[from].Y);
            for (var i = from + 1; i < to; i++)
            {
                var depth = ((dy * (places[i].X - places[from].X)) - (dx * (places[i].Y - places[from].Y))) / double.Hypot(dx, dy);
                (corner, deepest) = depth > deepest ? (i, depth) : (corner, deepest);
            }
        }

        return corner;
    }
}
