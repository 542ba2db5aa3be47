using DslOpt.Algorithms;
using DslOpt.Surrogates;

namespace DslOpt.Trials;

/// <summary>Chooses the next trials: most around the leader, and a share elsewhere, in case that is not the best basin.</summary>
internal sealed class Planner
{
    /// <summary>One trial in so many looks away from the leader.</summary>
    private const int Turn = 4;

    // As shares of the ranges: the least distance between trials that are out at once, and one that counts as none.
    private const double Apart = 0.01;
    private const double Dust = 1e-9;

    // A trial with no better one this near is in another basin. A step from it that comes this near to the leader is not.
    private const double BasinRadius = 0.25;
    private const double LeadersOwn = 0.1;

    // Of so many best trials, so many rivals of the leader are looked at, for so many candidates each.
    private const int MostRanked = 200;
    private const int MostRivals = 3;
    private const int CandidatesPerRival = 2;

    // A scattered trial is the farthest of so many random ones. More would push it into the corners.
    private const int RandomChoices = 8;
    private const int MostVainDraws = 40;

    private readonly Evidence evidence;
    private readonly UnitBox box;
    private readonly RandomSource random;
    private readonly int made;

    /// <summary>The trials that are still out and are being waited for, and those of this round.</summary>
    private readonly List<double[]> awaited = [];

    /// <summary>All others that were made or asked for.</summary>
    private readonly List<double[]> tried;

    public Planner(Evidence evidence, IReadOnlyList<TrialRecord> trials, int seed)
    {
        (this.evidence, box, made) = (evidence, evidence.Space.Box, trials.Count);
        random = new(((ulong)(uint)seed << 32) + (uint)made);
        tried = evidence.Seen.ConvertAll(seen => seen.Unit);

        // A trial that a later round has overtaken may be lost, and must not block its neighbourhood for ever.
        var lastAnswered = trials.Where(trial => trial.State is TrialState.Done or TrialState.Failed).Select(trial => trial.Round)
            .DefaultIfEmpty().Max();
        foreach (var trial in trials.Where(trial => trial.State == TrialState.Out))
        {
            (trial.Round < lastAnswered ? tried : awaited).AddRange(evidence.Space.PlaceOf(trial.Values) is { } unit ? [unit] : []);
        }
    }

    private double[] Middle => box.Snapped([.. box.Axes.Select(_ => 0.5)]);

    /// <summary>Fewer than were asked for if no more are new and meet the formulas.</summary>
    /// <param name="count">How many.</param>
    /// <param name="own">The instance's own values.</param>
    /// <exception cref="InvalidOperationException">No design at all is found that meets them.</exception>
    public List<double[]> Propose(int count, double[] own)
    {
        var leader = Outlook.OfLeader(evidence, ValueKind.LikelyExact);
        using var near = (leader is null ? FixedStarts(own, count) : Around(leader)).GetEnumerator();
        using var far = (leader is null ? [] : Elsewhere(leader)).Concat(Scattered()).GetEnumerator();
        var designs = new List<double[]>();
        while (designs.Count < count)
        {
            var looksElsewhere = leader is not null && (designs.Count > 0 || count == 1) && (made + designs.Count + 1) % Turn == 0;
            if (((looksElsewhere ? null : NextOf(near)) ?? NextOf(far) ?? NextOf(near)) is not { } point)
            {
                break;
            }

            awaited.Add(point);
            designs.Add(evidence.Space.DesignAt(point));
        }

        if (designs.Count == 0 && awaited.Count + tried.Count == 0)
        {
            var unmet = string.Join(", ", evidence.Outputs.Unmet(evidence.Space.DesignAt(Middle)).Distinct());
            throw new InvalidOperationException(
                $"No design was found that meets the constraints that are formulas; the middle of the ranges fails {unmet}. "
                + "Check them against the bounds and the steps.");
        }

        return designs;
    }

    private double[]? NextOf(IEnumerator<double[]?> candidates)
    {
        while (candidates.MoveNext())
        {
            if (candidates.Current is { } point && IsApart(point))
            {
                return point;
            }
        }

        return null;
    }

    private bool IsApart(double[] point) => tried.TrueForAll(other => UnitBox.Distance(other, point) > Dust)
        && awaited.TrueForAll(other => UnitBox.Distance(other, point) >= Apart);

    /// <summary>Few trials cannot tell noise from a shape that the fit has not caught. So each view has a say.</summary>
    private IEnumerable<double[]?> Around(Outlook leader)
    {
        var own = leader.IsSettled ? [] : leader.Candidates(random);
        if (leader.IsNoisy || Outlook.OfLeader(evidence, ValueKind.LikelyNoisy) is not { IsNoisy: true } wary)
        {
            return own;
        }

        // Where one trial is asked for at a time, the views take turns.
        IEnumerable<double[]?>[] firsts = [own.Take(1), wary.Candidates(random).Take(1)];
        return firsts[made % 2].Concat(firsts[1 - (made % 2)]).Concat(own.Skip(1)).Concat(wary.Candidates(random).Skip(1));
    }

    /// <summary>For a first round: the instance's own values or else the centre, and a Latin hypercube.</summary>
    private IEnumerable<double[]?> FixedStarts(double[] own, int count)
    {
        if (made > 0)
        {
            return [];
        }

        var isSet = evidence.Space.Allows(own) && evidence.Space.Chosen.FreeSlots.Any(slot => own[slot] != 0);
        var first = isSet ? evidence.Realise(evidence.Space.PlaceOf(own)!, slack: Dust) : evidence.Realise(Middle, slack: 1);
        return Spread(count - 1).Select(point => evidence.Realise(point, slack: 1)).Prepend(first);
    }

    private List<double[]> Spread(int count) => Coverage.Spread(box, new double[box.Dimension], 1, count, random);

    /// <summary>Each the farthest of a few random points from all others. It ends when they keep failing.</summary>
    private IEnumerable<double[]?> Scattered()
    {
        double Room(double[] point) =>
            tried.Concat(awaited).Select(other => other.Zip(point, (a, b) => (a - b) * (a - b)).Sum()).DefaultIfEmpty().Min();

        for (var failures = 0; failures < MostVainDraws;)
        {
            var choices = Spread(RandomChoices).Select(start => evidence.Realise(start, slack: 1)).OfType<double[]>();
            var point = choices.Where(IsApart).MaxBy(Room);
            failures = point is null ? failures + 1 : 0;
            yield return point;
        }
    }

    /// <summary>The candidates of the best trials that have no better one near them, unless those are settled.</summary>
    private IEnumerable<double[]?> Elsewhere(Outlook leader)
    {
        var ranked = leader.Ranked().Take(MostRanked).ToList();
        var rivals = ranked.Where((trial, rank) => trial != leader.Trial && trial.IsAllowed
            && ranked.Take(rank).All(better => UnitBox.Distance(better.Unit, trial.Unit) > BasinRadius));
        foreach (var rival in rivals.Take(MostRivals))
        {
            if (Outlook.Around(evidence, rival, ValueKind.LikelyExact, leader.Prices) is { IsSettled: false } outlook)
            {
                foreach (var point in outlook.Candidates(random).Take(CandidatesPerRival))
                {
                    yield return point is not null && UnitBox.Distance(point, leader.Centre) > LeadersOwn ? point : null;
                }
            }
        }
    }
}
