namespace DslOpt.Surrogates;

/// <summary>Finds on a model the design to evaluate next: within a radius, on allowed values, and away from designs that failed.</summary>
internal sealed class Proposer(UnitBox box, IOutputModel model, double[] centre, List<Observation> seen)
{
    /// <summary>A failure this many radii away still bounds the step.</summary>
    private const double ReachOfFailures = 3;

    private const int MostWalls = 12;

    /// <summary>Up to so many discrete variables are rounded one by one, each both ways. Any more are rounded with them.</summary>
    private const int MostDives = 8;

    /// <summary>So many pairs of moves are judged where no real variable can take up the slack.</summary>
    private const int MostPairs = 2000;

    /// <summary>A design closer than this many radii to a known one teaches nothing.</summary>
    private const double LeastNovelty = 1e-4;

    /// <summary>The share of its distance from a failing bound that a step keeps.</summary>
    private const double KeptShare = 0.05;

    /// <summary>A share of the range that counts as none.</summary>
    private const double Dust = 1e-12;

    /// <summary>Only the real variables move.</summary>
    public bool KeepsDiscretes { get; init; }

    public Proposer Around(double[] point) => new(box, model, point, seen);

    public bool IsNew(double[] point, double radius) =>
        seen.TrueForAll(other => UnitBox.Distance(other.Unit, point) > LeastNovelty * radius);

    public Proposal Propose(double radius, (double Lower, double Upper)[] aims, double[]? start = null)
    {
        var lower = Array.ConvertAll(centre, share => Math.Max(0, share - radius));
        var upper = Array.ConvertAll(centre, share => Math.Min(1, share + radius));
        KeepOffFailingBounds(lower, upper);
        foreach (var j in box.Discretes)
        {
            lower[j] = KeepsDiscretes ? centre[j] : Math.Min(box.Stepped(j, lower[j], 0), box.Stepped(j, centre[j], -1));
            upper[j] = KeepsDiscretes ? centre[j] : Math.Max(box.Stepped(j, upper[j], 0), box.Stepped(j, centre[j], 1));
        }

        model.IsRelaxed = box.Discretes.Length > 0 && !KeepsDiscretes;
        var problem = new Subproblem(model, centre, radius, aims, Walls(radius));
        var relaxed = problem.Solve(start ?? centre, lower, upper);
        if (!model.IsRelaxed)
        {
            return relaxed;
        }

        var rounded = box.Snapped(Dive(problem, relaxed, [.. lower], [.. upper]).Point);
        model.IsRelaxed = false;
        problem = new Subproblem(model, centre, radius, aims, Walls(radius));
        var best = box.Discretes.Length == box.Dimension
            ? BestUnseen(problem, rounded, radius)
            : BestWithReals(problem, rounded, lower, upper);
        return best with { Prices = best.Prices.Length > 0 ? best.Prices : relaxed.Prices };
    }

    /// <summary>A logarithm or a quotient fails just where a size is 0. So once a design has, steps only approach that value.</summary>
    private void KeepOffFailingBounds(double[] lower, double[] upper)
    {
        if (!seen.Exists(other => other.HasFailed && IsAtZero(other)))
        {
            return;
        }

        for (var j = 0; j < centre.Length; j++)
        {
            if (box.Axes[j] is { IsDiscrete: false, Min: 0 })
            {
                lower[j] = Math.Min(upper[j], Math.Max(lower[j], KeptShare * centre[j]));
            }
        }
    }

    private bool IsAtZero(Observation observation) =>
        observation.Unit.Index().Any(place => place.Item < Dust && box.Axes[place.Index] is { IsDiscrete: false, Min: 0 });

    /// <summary>The step stays on the centre's side of the middle between it and each failure.</summary>
    private List<(double[] Normal, double Floor)> Walls(double radius) =>
    [
        .. seen.Where(other => other.HasFailed && !IsAtZero(other))
            .Select(failure => (failure.Unit, Distance: UnitBox.Distance(failure.Unit, centre)))
            .Where(failure => failure.Distance is > 0 && failure.Distance < ReachOfFailures * radius)
            .OrderBy(failure => failure.Distance).Take(MostWalls).Select(failure => WallBefore(failure.Unit)),
    ];

    private (double[] Normal, double Floor) WallBefore(double[] failure)
    {
        double[] normal = [.. centre];
        Dense.Add(normal, -1, failure);
        var distance = Dense.Norm(normal);
        Dense.Scale(normal, 1 / distance, normal);
        return (normal, Dense.Dot(normal, centre) - (distance / 2));
    }

    private Proposal Dive(Subproblem problem, Proposal relaxed, double[] lower, double[] upper)
    {
        double Miss(int j) => Math.Abs(relaxed.Point[j] - box.Stepped(j, relaxed.Point[j], 0));

        for (var (open, dives) = (box.Discretes.ToList(), 0); open.Count > 0 && dives < MostDives; dives++)
        {
            var j = open.MaxBy(Miss);
            open.Remove(j);
            var nearest = box.Stepped(j, relaxed.Point[j], 0);
            if (Miss(j) < 1e-9)
            {
                break;
            }

            Proposal At(double share)
            {
                lower[j] = upper[j] = share;
                return problem.Solve(relaxed.Point, lower, upper);
            }

            var (first, second) = (At(nearest), At(box.Stepped(j, nearest, relaxed.Point[j] > nearest ? 1 : -1)));
            relaxed = second.Beats(first) ? second : first;
            lower[j] = upper[j] = relaxed.Point[j];
        }

        return relaxed;
    }

    /// <summary>The rounded values or the centre's own, whichever the real variables make more of.</summary>
    private Proposal BestWithReals(Subproblem problem, double[] rounded, double[] lower, double[] upper)
    {
        Proposal At(double[] point)
        {
            foreach (var j in box.Discretes)
            {
                lower[j] = upper[j] = point[j];
            }

            return problem.Solve(point, lower, upper);
        }

        var moved = At(rounded);
        return box.HaveSameDiscretes(rounded, centre) || At(centre) is var kept && moved.Beats(kept)
            ? moved
            : At(centre);
    }

    private Proposal BestUnseen(Subproblem problem, double[] rounded, double radius)
    {
        var singles = box.Neighbours(rounded).Concat(box.Neighbours(centre)).Prepend(rounded).Select(problem.Judge).ToList();
        singles.Sort((a, b) => a.Beats(b) ? -1 : b.Beats(a) ? 1 : 0);
        var pairs = singles.SelectMany(single => box.Neighbours(single.Point)).Take(MostPairs).Select(problem.Judge);
        var candidates = singles.Concat(pairs).OrderBy(candidate => candidate.Violation).ThenBy(candidate => candidate.Cost);
        return candidates.FirstOrDefault(candidate => IsNew(candidate.Point, radius)) ?? singles[0];
    }
}
