using DslOpt.Algorithms;

namespace DslOpt.Surrogates;

/// <summary>
/// Chooses where the next descent begins. A descent ends with a small radius, within which the real variables cannot make up for a
/// discrete step and no other basin is seen. A model of all that has been observed shows both.
/// </summary>
internal sealed class Starts(UnitBox box, TrustRegion region, RandomSource random)
{
    // Each of these takes one search on the model.
    private const int MostNeighbours = 24;
    private const int Basins = 10;

    private const int FarCandidates = 50;

    /// <summary>How far the real variables may move to make up for a discrete step, as a share of their ranges.</summary>
    private const double NeighbourReach = 0.5;

    /// <summary>A start this near to an earlier start or end, as a share of the ranges, would lead to the same place.</summary>
    private const double SameBasin = 0.1;

    /// <summary>Of the clusters in which descents end, the model takes points this far apart.</summary>
    private const double Spacing = 0.02;

    /// <summary>So far from its points, a model cannot tell a smaller violation from none.</summary>
    private const double DoubtfulViolation = 1e-3;

    private readonly List<double[]> visited = [];

    private bool HasReals => box.Discretes.Length < box.Dimension;

    public void NoteVisit(double[] point) => visited.Add(point);

    /// <summary>The most promising discrete step that no descent has had, with the real values that suit it, or null.</summary>
    public double[]? Neighbour(Observation best)
    {
        var steps = box.Neighbours(best.Unit).Where(point => !visited.Exists(other => box.HaveSameDiscretes(other, point)));
        return HasReals ? BestOnModel(best, [.. steps.Take(MostNeighbours)], NeighbourReach, _ => true) : null;
    }

    /// <summary>The best optimum of the model that lies in no known basin, or null.</summary>
    public double[]? OtherBasin(Observation best)
    {
        bool IsNew(double[] point) => visited.TrueForAll(other => UnitBox.Distance(other, point) > SameBasin);

        return HasReals ? BestOnModel(best, Scattered(Basins), reach: 1, IsNew) : null;
    }

    public double[] Farthest() => Scattered(FarCandidates).MaxBy(start => region.Seen.Min(other => UnitBox.Distance(other.Unit, start)))!;

    private List<double[]> Scattered(int count) => Coverage.Spread(box, new double[box.Dimension], 1, count, random);

    private double[]? BestOnModel(Observation best, List<double[]> starts, double reach, Func<double[], bool> isWanted)
    {
        if (starts.Count == 0 || region.ThinnedModelAt(best, Spacing) is not { IsSound: true } model)
        {
            return null;
        }

        var aims = region.Aims(_ => 0);
        var optima = starts.Select(
            start => new Proposer(box, model, start, region.Seen) { KeepsDiscretes = true }.Propose(reach, aims).Point);
        var judge = new Subproblem(model, best.Unit, 1, aims, []);
        return optima.Where(isWanted).Select(judge.Judge)
            .MinBy(proposal => (proposal.Violation < DoubtfulViolation ? 0 : proposal.Violation, proposal.Cost))?.Point;
    }
}
