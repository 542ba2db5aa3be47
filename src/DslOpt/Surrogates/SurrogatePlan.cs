using DslOpt.Algorithms;
using DslOpt.CompilerServices;
using DslOpt.Modelling;

namespace DslOpt.Surrogates;

/// <summary>A whole run on models, for a black box that may be exact, rough or noisy.</summary>
internal sealed class SurrogatePlan(Search search, int? batchSize = null)
{
    /// <summary>
    /// One part in so many of a noisy run's budget goes to the estimates; more of it where constraints must be confirmed.
    /// </summary>
    private const int PartsForEstimates = 10;
    private const int PartsForConfirmation = 4;

    // Designs per variable, beside a few for any size, that a descent takes: from afar, and from near the optimum.
    private const int DesignsFromAfar = 100;
    private const int DesignsFromNear = 20;
    private const int FixedDesigns = 20;

    /// <summary>A mean of so many draws is thirty times as sure as one, which is enough to place a design.</summary>
    private const int MostRepeats = 1000;

    /// <summary>The first radius of a descent on means, which starts where one on single draws ended.</summary>
    private const double NearRadius = 0.1;

    /// <summary>Two designs this close, as a share of the ranges, differ only by roughness.</summary>
    private const double Hair = 1e-11;

    /// <summary>An output that changes by more than this share of its spread over a hair is rough.</summary>
    private const double LeastJump = 1e-7;

    public Sampler Sampler { get; } = new(search);

    /// <summary>What is known before it starts.</summary>
    public List<Observation> Seen { get; } = [];

    public Roughness? Roughness { get; set; }

    /// <summary>Whether its descents agreed.</summary>
    public bool HasAgreement { get; private set; }

    /// <summary>The count of evaluations past which an exact or rough run hands over.</summary>
    public long Limit { get; set; } = long.MaxValue;

    /// <summary>When null, it follows from the evaluations that are left.</summary>
    public int? BatchSize { get; set; } = batchSize;

    /// <summary>False if another search follows even when the descents agree.</summary>
    public bool MayEndRun { get; set; } = true;

    private bool IsNoisy => search.Model.Has(ModelTraits.Noisy) || Roughness?.IsNoise == true;

    private long Left => Math.Min(Limit, search.Ledger.Usable) - search.Evaluations;

    /// <param name="starts">Points to begin from, beside the user's.</param>
    public void Run(params List<double[]> starts)
    {
        var given = search.TakeStarts();
        var points = Enumerable.Range(0, given?.Count ?? 0).Select(i => given![i].ToArray()).ToList();
        var first = points.Concat(starts).Select(point => Sampler.Box.ToUnit(point)).ToList();
        if (!IsNoisy)
        {
            points.ForEach(AdoptStart);
            RunOnValues(first);
        }

        if (Roughness is { } found)
        {
            search.Ledger.Notes.Insert(0, found.Note);
        }

        if (IsNoisy)
        {
            RunOnDraws(first);
        }
    }

    private void AdoptStart(double[] point)
    {
        var unit = Sampler.Box.ToUnit(point);
        if (search.MeasurementOfStart(point) is { } start && Seen.TrueForAll(other => UnitBox.Distance(other.Unit, unit) > 0))
        {
            Seen.Add(start.Outcome.IsFinite ? Sampler.Adopt(point, start.Readings.Values.ToArray()) : new(unit, []));
        }
    }

    private TrustRegion RegionFor(long designs, ulong[]? keys) => new(Sampler)
    {
        Keys = keys,
        IsRough = keys is not null || Roughness is not null,
        BatchSize = BatchSize ?? SurrogateSearch.BatchSizeFor(designs, search.Dimension),
    };

    private void RunOnValues(List<double[]> first)
    {
        var region = RegionFor(Left, keys: null);
        region.Limit = Limit;
        region.Seen.AddRange(Seen);
        var descents = new SurrogateSearch(Sampler, region);
        if (!descents.Begin(first))
        {
            return;
        }

        Roughness ??= search.Model.IsAllFormulas ? null : RoughnessOverAHair(region);
        if (IsNoisy)
        {
            return;
        }

        region.IsRough = Roughness is not null;
        descents.Run(mayStop: !search.Ledger.IsBudgetGiven);
        HasAgreement = descents.HasAgreement;
        if (MayEndRun && search.IsRunning && HasAgreement && !search.Ledger.IsBudgetGiven)
        {
            search.Ledger.Notes.Add(
                $"Stopped because three of {NumberText.Number(descents.Descents)} descents on models agree on this objective.");
        }
    }

    /// <summary>A small budget cannot afford a line. One more design shows noise, and roughness that does not fade with distance.</summary>
    private Roughness? RoughnessOverAHair(TrustRegion region)
    {
        var (box, finite) = (Sampler.Box, region.Seen.FindAll(other => !other.HasFailed));
        var start = finite.MinBy(other => Math.Abs(other.Values[0]))!;
        var near = box.Snapped(Array.ConvertAll(start.Unit, share => share + (share < 0.5 ? Hair : -Hair)));
        if (box.Discretes.Length == box.Dimension || Sampler.Observe([near]) is not [{ HasFailed: false } other])
        {
            return null;
        }

        double SpreadOf(int output) => finite.Max(point => point.Values[output]) - finite.Min(point => point.Values[output]);
        var jumps = start.Values.Select((value, output) => Math.Abs(value - other.Values[output]) is var jump
            && jump > LeastJump * Math.Min(SpreadOf(output), Math.Abs(value)) ? jump / Math.Sqrt(2) : 0);
        return Roughness.Of(Sampler, start, [.. jumps], finite);
    }

    /// <summary>
    /// Every design of a stage gets the same random numbers, so that differences between designs are not noise. The first stage takes
    /// one draw of each; if the budget allows, a second takes the mean of as many as it can afford.
    /// </summary>
    private void RunOnDraws(List<double[]> first)
    {
        var isEstimated = !search.Model.Has(ModelTraits.ReportsBestDraw);
        if (isEstimated)
        {
            Estimation.Reserve(search, search.Model.Constraints.Length > 0 ? PartsForConfirmation : PartsForEstimates);
        }

        var left = search.Ledger.Usable - search.Evaluations;
        var (fromAfar, fromNear) = (
            FixedDesigns + (DesignsFromAfar * search.Dimension),
            FixedDesigns + (DesignsFromNear * search.Dimension));
        var repeats = (int)Math.Min((left - fromAfar) / fromNear, MostRepeats);
        var region = RegionFor(repeats > 1 ? fromAfar : left, Sampler.NewKeys(1));
        region.Limit = repeats > 1 ? search.Evaluations + fromAfar : long.MaxValue;
        var descents = new SurrogateSearch(Sampler, region);
        if (!descents.Begin(first))
        {
            return;
        }

        descents.Run(mayStop: repeats > 1);
        var best = descents.Best!;
        if (repeats > 1 && OnMeans(best, repeats) is { } finer)
        {
            (region, best) = (finer, finer.Centre);
        }

        if (isEstimated)
        {
            new Estimation(Sampler).ChooseOnModel(region, best);
        }
    }

    private TrustRegion? OnMeans(Observation start, int repeats)
    {
        var region = new TrustRegion(Sampler) { Keys = Sampler.NewKeys(repeats), IsRough = true };
        var around = Coverage.Spread(Sampler.Box, start.Unit, NearRadius / 2, search.Dimension + 1, search.Random);
        if (region.Observe([start.Unit, .. around]) is not [{ HasFailed: false } centre, ..] first || first.Count <= around.Count)
        {
            return null;
        }

        region.Descend(centre, NearRadius);
        return region;
    }
}
