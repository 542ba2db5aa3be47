using DslOpt.Algorithms;
using DslOpt.Local;

namespace DslOpt.Surrogates;

/// <summary>Descents on models from one start after another, which all share what has been observed.</summary>
internal sealed class SurrogateSearch(Sampler sampler, TrustRegion region)
{
    /// <summary>The models take the cube of the size, and need more evaluations than variables.</summary>
    public const int MostVariables = 100;

    /// <summary>Without a budget it stops once so many descents have ended at the best design, or so many in all.</summary>
    private const int EnoughVotes = 3;
    private const int MostDescents = 20;

    // Ends agree if their costs differ by less than this share of the first designs' spread.
    private const double SmoothAgreement = 1e-6;
    private const double RoughAgreement = 2e-3;

    /// <summary>Up to this many evaluations per variable, differences could not finish more than a descent or two.</summary>
    public const int SmallBudget = 50;

    // First radii under a small budget: from a discrete neighbour of the best end, and from that end itself.
    private const double NeighbourRadius = 0.2;
    private const double PolishRadius = 0.02;

    /// <summary>A hasty descent this near to an earlier end, as a share of the ranges, would end there too.</summary>
    private const double SameEnd = 0.06;

    /// <summary>The last descent under a small budget gets a design for each variable, and so many more.</summary>
    private const int ExtraPolishDesigns = 4;

    /// <summary>As a share of each range: wide enough to leave a poor start in a few steps.</summary>
    private const double FirstRadius = 0.3;

    /// <summary>The radius around the middle that takes in the whole unit box.</summary>
    private const double WholeBox = 0.5;

    // A descent needs about so many steps, per variable and for any size. Only the budget beyond that widens its batches.
    private const int StepsPerVariable = 6;
    private const int FixedSteps = 20;
    public const int WidestBatch = 8;

    private readonly Search search = sampler.Search;
    private readonly UnitBox box = sampler.Box;
    private readonly List<Observation> ends = [];
    private readonly Starts starts = new(sampler.Box, region, sampler.Search.Random);
    private double[] spreads = [];
    private bool isHasty;

    /// <summary>The best end of a descent, or null if there is none yet.</summary>
    public Observation? Best => ends.Count == 0 ? null : Leader(ends);

    public int Descents => ends.Count;

    public bool HasAgreement => Best is { } best && IsNearlyFeasible(best)
        && ends.Count(end => IsNearlyFeasible(end) && end.Values[0] - best.Values[0] <= Agreement * spreads[0]) >= EnoughVotes;

    private double Agreement => region.IsRough ? RoughAgreement : SmoothAgreement;

    private bool MustPolish => region.DesignsLeft <= box.Dimension + ExtraPolishDesigns;

    /// <summary>As many designs at once as the budget can afford, since each batch is one step. It never depends on the threads.</summary>
    public static int BatchSizeFor(long designs, int variables) =>
        (int)Math.Clamp(designs / (FixedSteps + (StepsPerVariable * variables)), 1, WidestBatch);

    /// <summary>Evaluates the given designs, the instance's own values, the centre and a Latin hypercube.</summary>
    /// <returns>False if the run ended before any evaluation was finite.</returns>
    public bool Begin(IEnumerable<double[]> given)
    {
        var own = FixedStarts.Own(search.Evaluator.Snapshot);
        List<double[]> first =
            [.. given, .. own is null ? [] : new[] { box.ToUnit(own.Point) }, box.ToUnit(FixedStarts.Centre(search.Model).Point)];
        var middle = Array.ConvertAll(first[0], _ => 0.5);
        var count = Math.Max(1, box.Dimension + 2 - Distinct(first).Count() - region.Seen.Count);
        region.Observe(Distinct(first.Concat(Coverage.Spread(box, middle, WholeBox, count, search.Random))));
        while (region.IsRunning && Finite().Count < 2)
        {
            region.Observe(Coverage.Spread(box, middle, WholeBox, Math.Max(region.BatchSize, 2), search.Random));
        }

        var finite = Finite();
        spreads = [.. Enumerable.Range(0, finite.FirstOrDefault()?.Values.Length ?? 0)
            .Select(output => SpreadOf(finite.Select(other => other.Values[output])))];
        return finite.Count > 0;
    }

    /// <param name="mayStop">Whether to end before the evaluations do, once descents agree.</param>
    public void Run(bool mayStop)
    {
        isHasty = !mayStop && region.Keys is null && region.DesignsLeft <= SmallBudget * box.Dimension;
        if (isHasty)
        {
            ExploreHastily();
            Polish();
            return;
        }

        Descend(Leader(Finite()), FirstRadius);
        while (region.IsRunning && !(mayStop && (HasAgreement || ends.Count >= MostDescents)))
        {
            var before = search.Evaluations;
            if (region.Observe([starts.Farthest()]) is [{ HasFailed: false } start])
            {
                Descend(start, FirstRadius);
            }

            // Roughness can end a descent early, so the best end gets another from a wider view.
            if (region.IsRough && region.IsRunning && search.Evaluations > before)
            {
                region.Descend(Best!, FirstRadius / 4);
                ends[ends.IndexOf(Best!)] = Leader([Best!, region.Centre]);
            }
        }
    }

    private void Descend(Observation start, double radius, EarlyStop? earlyStop = null)
    {
        region.Descend(start, radius, earlyStop);
        ends.Add(region.Centre);
    }

    /// <summary>The kinds of start take turns, but a discrete step that pays is followed by another.</summary>
    private void ExploreHastily()
    {
        DescendHastily(Leader(Finite()), FirstRadius);
        for (var (turn, vainTurns) = (0, 0); region.IsRunning && !MustPolish; turn++)
        {
            var best = Best!;
            var neighbour = vainTurns % 2 == 0 ? starts.Neighbour(best) : null;
            var point = neighbour ?? (turn % 2 == 0 ? starts.OtherBasin(best) : null) ?? starts.Farthest();
            starts.NoteVisit(point);
            if (region.Observe([point]) is [{ HasFailed: false } start])
            {
                DescendHastily(start, neighbour is null ? FirstRadius : NeighbourRadius);
            }

            vainTurns = Best == best ? vainTurns + 1 : 0;
        }
    }

    private void DescendHastily(Observation start, double radius)
    {
        var costToBeat = Best is { } best && sampler.IsFeasible(best) ? best.Values[0] : double.PositiveInfinity;
        bool GivesUpAt(Observation centre) => region.Merit(centre.Values) >= costToBeat
            && (MustPolish || ends.Exists(end => UnitBox.Distance(end.Unit, centre.Unit) < SameEnd));

        starts.NoteVisit(start.Unit);
        Descend(start, radius, new EarlyStop(spreads[0], costToBeat, GivesUpAt));
        starts.NoteVisit(region.Centre.Unit);
    }

    /// <summary>Spends what is left on the best end, from an ever wider view.</summary>
    private void Polish()
    {
        for (var radius = PolishRadius; region.IsRunning; radius = Math.Min(FirstRadius, 4 * radius))
        {
            var before = search.Evaluations;
            Descend(Best!, radius);
            if (search.Evaluations == before)
            {
                region.Observe([starts.Farthest()]);
            }
        }
    }

    /// <summary>The distance between the quartiles, or 1 if there is none.</summary>
    public static double SpreadOf(IEnumerable<double> outputs)
    {
        var values = outputs.DefaultIfEmpty().Order().ToArray();
        return values[3 * values.Length / 4] - values[values.Length / 4] is > 0 and var spread ? spread : 1;
    }

    private IEnumerable<double[]> Distinct(IEnumerable<double[]> designs)
    {
        var known = region.Seen.ConvertAll(other => other.Unit);
        foreach (var design in designs.Where(design => known.TrueForAll(other => UnitBox.Distance(other, design) > 0)))
        {
            known.Add(design);
            yield return design;
        }
    }

    private List<Observation> Finite() => region.Seen.FindAll(other => !other.HasFailed);

    private double Violation(Observation observation) =>
        sampler.Outputs.Select((output, k) => output.ViolationOf(observation.Values[k + 1]) / spreads[k + 1]).Sum();

    /// <summary>A hasty end that could be the best has been landed, so one that still misses a limit is no guide.</summary>
    private bool IsNearlyFeasible(Observation observation) => Violation(observation) <= (isHasty ? 0 : Agreement);

    private Observation Leader(List<Observation> observations) =>
        observations.MinBy(other => (IsNearlyFeasible(other) ? 0 : Violation(other), other.Values[0]))!;
}
