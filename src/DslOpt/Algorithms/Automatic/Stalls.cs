using DslOpt.Local;

namespace DslOpt.Automatic;

/// <summary>
/// The ends of searches on a model with kinks, such as the greatest of many stresses. Descents stall along the kink short of the
/// optimum, so their ends never agree to the last digits, though they all lead to one place.
/// </summary>
internal sealed class Stalls
{
    // So many independent ends, and this share of all, must lie close to the best. One descent may stall anywhere.
    private const int EnoughCloseEnds = 3;
    private const double CloseShare = 0.75;

    /// <summary>How far above the best a descent may stall and still count as on its way there, as a share of the cost.</summary>
    private const double StallingGap = 0.01;

    /// <summary>A second search must reach the best this closely, which shows that the best itself is no stall.</summary>
    private const double ConfirmingGap = 1e-6;

    /// <summary>Among jumps, searches end on different steps, and two this close are as much as can be asked.</summary>
    private const double SteppedGap = 1e-4;

    private readonly List<double> populations = [];
    private readonly List<(double Cost, Source Source)> ends = [];
    private double best = double.PositiveInfinity;
    private double spread;
    private bool hasConverged;

    /// <summary>Nearly all independent searches stalled close to the best.</summary>
    public bool AreClose
    {
        get
        {
            var independent = ends.FindAll(end => end.Source != Source.Dependent);
            var close = independent.Count(end => IsWithin(end.Cost, StallingGap));
            return !hasConverged && close >= EnoughCloseEnds && close >= CloseShare * independent.Count;
        }
    }

    public bool Agree => AreClose && ends.Count(end => IsWithin(end.Cost, ConfirmingGap)) >= 2;

    /// <summary>Populations have all ended close to a cost, and two of them as close as jumps allow.</summary>
    public bool PopulationsAgreeOn(double cost) => populations.Count >= EnoughCloseEnds
        && populations.TrueForAll(end => end - cost <= StallingGap * Math.Min(Math.Abs(cost), spread))
        && populations.Count(end => end - cost <= SteppedGap * Math.Min(Math.Abs(cost), spread)) >= 2;

    public void Add(LocalSearch search, Source source)
    {
        spread = search.CostScale;
        if (source == Source.Population)
        {
            populations.Add(search.End.IsFeasible && !search.HasConverged ? search.End.Cost : double.PositiveInfinity);
        }

        // A descent that converges, or sees no slope, is not held up by a kink.
        hasConverged |= (search.HasConverged && source == Source.Restart) || !search.SawSlope;
        if (search.End.IsFeasible && !hasConverged)
        {
            ends.Add((search.End.Cost, source));
            best = Math.Min(best, search.End.Cost);
        }
    }

    /// <summary>A cost that is larger than its spread across the box holds a constant.</summary>
    private bool IsWithin(double cost, double gap) => cost - best <= gap * Math.Min(Math.Abs(best), spread);
}
