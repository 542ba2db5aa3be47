using DslOpt.Algorithms;
using DslOpt.Modelling;

namespace DslOpt.Pareto;

/// <summary>A Pareto algorithm's view of a run: batches become candidates, and a population keeps the best of them.</summary>
internal sealed class FrontSearch
{
    /// <summary>Costs closer than this share of their usual size are the same but for rounding.</summary>
    private const double Resolution = 1e-12;

    /// <summary>That size is the narrowest of so many slices of the first population. In a wide box most may be astronomical.</summary>
    private const int Slices = 10;

    private const int DenseFactor = 10;
    private const int DenseLimit = 2000;

    private readonly ParetoAlgorithm algorithm;
    private readonly ConstraintHandling constraintHandling;
    private readonly BoundsHandling boundsHandling;
    private readonly EpsilonSchedule epsilon = new();
    private double level;
    private double[]? roundings;

    /// <summary>
    /// Good feasible candidates beside the members: for a dense curve, or because the epsilon rule lets infeasible
    /// ones displace them.
    /// </summary>
    private List<Candidate> archive = [];

    public FrontSearch(Search search, ParetoAlgorithm algorithm, ConstraintHandling constraintHandling, BoundsHandling boundsHandling)
    {
        (Search, this.algorithm, this.constraintHandling, this.boundsHandling) = (search, algorithm, constraintHandling, boundsHandling);
        Least = new double[Model.Objectives.Length];
        Array.Fill(Least, double.PositiveInfinity);
    }

    public Search Search { get; }

    public Model Model => Search.Model;

    public int Size => algorithm.PopulationSize;

    /// <summary>At most <see cref="Size"/>, better layers first.</summary>
    public List<Candidate> Members { get; private set; } = [];

    /// <summary>The least of each cost among feasible candidates.</summary>
    public double[] Least { get; }

    /// <summary>The distance between the quartiles of each cost in the first population: its usual size, whatever its offset.</summary>
    public double[]? Spreads { get; private set; }

    private bool KeepsDenseCurve => algorithm is ParetoDe && Least.Length == 2;

    private int ArchiveSize => KeepsDenseCurve ? Math.Max(Size, Math.Min(DenseFactor * Size, DenseLimit)) : Size;

    /// <summary>Evaluates the user's start designs, then fills the population with random points.</summary>
    public void Start(Population? given)
    {
        var first = given is null ? [] : Evaluate(given);
        var batch = Search.CreatePopulation(Search.Dimension == 0 ? 1 : Size);
        batch.Count = Math.Max(0, batch.Count - first.Count);
        for (var i = 0; i < batch.Count; i++)
        {
            Search.Box.Draw(batch[i], Search.Random);
        }

        first.AddRange(Evaluate(batch));
        var finite = first.FindAll(candidate => candidate.IsFinite);
        if (finite.Count > 0)
        {
            Spreads = [.. Least.Select((_, k) => Spread(finite, k, from: 0.25, to: 0.75))];
            roundings = [.. Least.Select((_, k) => Resolution * NarrowestSlice(finite, k))];
        }

        Select(first);
    }

    /// <summary>Takes in feasible designs that another search has found.</summary>
    public void Adopt(List<Candidate> found)
    {
        for (var k = 0; k < Least.Length && found.Count > 0; k++)
        {
            Least[k] = Math.Min(Least[k], found.Min(candidate => candidate.Costs[k]));
        }

        Select(found);
    }

    /// <summary>Brings each point inside the bounds, in place.</summary>
    public void Confine(Population batch, Population? parents)
    {
        Search.Box.Repair(batch, 0, batch.Count, parents, boundsHandling, Search.Random);
        Search.Box.Clip(batch, batch.Count);
    }

    /// <summary>A candidate for each point, in order, unless the run ends first.</summary>
    public List<Candidate> Evaluate(Population batch)
    {
        var count = Search.Evaluator.EvaluateExactly(batch);
        var candidates = new List<Candidate>(count);
        for (var i = 0; i < count; i++)
        {
            if (Search.Evaluator.MeasurementOf(i) is { IsDone: true } measurement)
            {
                candidates.Add(new Candidate(Model, batch[i], measurement));
                for (var k = 0; k < Least.Length && measurement.Outcome.IsFeasible; k++)
                {
                    Least[k] = Math.Min(Least[k], candidates[^1].Costs[k]);
                }
            }
        }

        level = constraintHandling == ConstraintHandling.Epsilon && count > 0 ? epsilon.LevelAt(Search.Progress, batch) : level;
        if (level > 0 || KeepsDenseCurve)
        {
            archive.AddRange(candidates.Where(candidate => candidate.IsFeasible));
            archive = archive.Count > 2 * ArchiveSize ? Fit(FirstLayer(archive), ArchiveSize) : archive;
        }

        return candidates;
    }

    /// <summary>
    /// Keeps the best of the members and the newcomers: feasible ones layer by layer, then repeats, then the least violating.
    /// </summary>
    public void Select(List<Candidate> newcomers)
    {
        List<Candidate> all = [.. newcomers, .. Members], repeats = [];
        var layers = Layers.Of(all.FindAll(candidate => candidate.Violation <= level), repeats);
        Members = new List<Candidate>(Size);
        for (var rank = 0; rank < layers.Count && Members.Count < Size; rank++)
        {
            layers[rank].ForEach(candidate => candidate.Rank = rank);
            Members.AddRange(Fit(layers[rank], Size - Members.Count));
        }

        var infeasible = all.Where(candidate => candidate.Violation > level);
        var next = layers.Count;
        IEnumerable<Candidate> rest = constraintHandling == ConstraintHandling.DeathPenalty
            ? infeasible
            : infeasible.OrderBy(candidate => candidate.Violation);
        foreach (var candidate in repeats.Concat(rest).Take(Size - Members.Count))
        {
            candidate.Rank = next++;
            Members.Add(candidate);
        }
    }

    /// <summary>Whether the first is the less violating or, if both count as feasible, dominates.</summary>
    public bool IsBetter(Candidate first, Candidate second) => Math.Max(first.Violation, second.Violation) > level
        ? first.Violation < second.Violation
        : first.Covers(second) && !second.Covers(first);

    /// <summary>Whether it beats a member, or is the best so far in an objective.</summary>
    public bool Advances(Candidate candidate) => Members.Exists(member => IsBetter(candidate, member))
        || (candidate.IsFeasible && Enumerable.Range(0, Least.Length)
            .Any(k => candidate.Costs[k] == Least[k] && Members.TrueForAll(member => member.Costs[k] > Least[k])));

    /// <summary>The feasible, non-dominated candidates so far, in ascending order of the first cost.</summary>
    public List<Candidate> Front()
    {
        var front = Distinct(FirstLayer([.. Members, .. archive]));
        return KeepsDenseCurve && front.Count > Size ? EvenPicks.From(front, Size) : Fit(front, Size);
    }

    private static List<Candidate> FirstLayer(List<Candidate> candidates) =>
        Layers.Of(candidates.FindAll(candidate => candidate.IsFeasible), []) is [var first, ..] ? first : [];

    private static double Spread(List<Candidate> candidates, int objective, double from, double to)
    {
        var costs = candidates.ConvertAll(candidate => candidate.Costs[objective]);
        costs.Sort();
        return Math.Min(costs[Math.Min((int)(to * costs.Count), costs.Count - 1)] - costs[(int)(from * costs.Count)], double.MaxValue);
    }

    private static double NarrowestSlice(List<Candidate> candidates, int objective) =>
        Enumerable.Range(0, Slices).Min(slice => Spread(candidates, objective, (double)slice / Slices, (slice + 1.0) / Slices));

    /// <summary>Drops each design that another would dominate but for rounding.</summary>
    private List<Candidate> Distinct(List<Candidate> front)
    {
        bool NearlyCovers(Candidate first, Candidate second)
        {
            for (var k = 0; k < first.Costs.Length; k++)
            {
                if (first.Costs[k] - second.Costs[k] > (roundings?[k] ?? 0) + (1e-15 * Math.Abs(second.Costs[k])))
                {
                    return false;
                }
            }

            return true;
        }

        // Along a curve only the last one kept can be that close.
        var kept = new List<Candidate>();
        foreach (var candidate in front)
        {
            if (!kept.TakeLast(Least.Length == 2 ? 1 : kept.Count).Any(other => NearlyCovers(other, candidate)))
            {
                if (Least.Length > 2 || (kept.Count > 0 && NearlyCovers(candidate, kept[^1])))
                {
                    kept.RemoveAll(other => NearlyCovers(candidate, other));
                }

                kept.Add(candidate);
            }
        }

        return kept;
    }

    private List<Candidate> Fit(List<Candidate> layer, int room) => layer.Count <= room ? layer : algorithm.Thin(layer, room);
}
