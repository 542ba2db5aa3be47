using DslOpt.Algorithms;
using DslOpt.Proving;

namespace DslOpt.Discrete;

internal enum DiveManner
{
    /// <summary>It follows only relaxations that have become feasible.</summary>
    Patient,

    /// <summary>It follows each after a few iterations.</summary>
    Hasty,

    /// <summary>The same, and it leaves out most parts that it has solved before.</summary>
    Novel,
}

/// <summary>A short depth-first search of some ranges, guided by local optima of the model with its discrete slots taken as real.</summary>
/// <param name="model">The model.</param>
/// <param name="choices">Its discrete slots that are not fixed.</param>
/// <param name="random">For starts, and for whether a part is solved again.</param>
/// <param name="found">Gets each design with allowed values that costs less than the last, and its cost.</param>
internal sealed class LocalDive(Reformulation model, int[] choices, RandomSource random, Action<double[], double> found)
{
    /// <summary>A relaxation need not converge to show the way. With all choices made, it must.</summary>
    private const int GuideIterations = 40, FinalIterations = 400;

    /// <summary>A value past this share of the way to the next is rounded up first, since switching on settles more than off.</summary>
    private const double UpFrom = 0.3;

    /// <summary>The choice that is nearest to its next value goes first, give or take this share, so that dives differ.</summary>
    private const double Noise = 0.1;

    /// <summary>Another start may give another optimum, so the nth visit to a part solves it with this chance over n.</summary>
    private const double RepeatChance = 0.7;

    private readonly Dictionary<long, int> visits = [];
    private double cutoff;
    private int partsLeft;
    private DiveManner manner;

    /// <summary>Where the next search goes.</summary>
    public Ranges Ranges { get; } = new(model.Columns, model.Initial);

    public LocalRelaxation Relaxation { get; } = new(model, random);

    /// <summary>The work done, in steps of about a nanosecond.</summary>
    public long Steps => Ranges.Steps + Relaxation.Steps;

    private bool IsLeaf => Array.TrueForAll(choices, slot => Ranges.Width(slot) == 0);

    /// <param name="start">A design.</param>
    /// <param name="costToBeat">Dearer parts are left.</param>
    /// <param name="mostParts">It solves no more relaxations than this, and one to finish.</param>
    /// <param name="manner">How it treats each part.</param>
    public void Run(double[] start, double costToBeat, int mostParts, DiveManner manner)
    {
        (cutoff, partsLeft, this.manner) = (costToBeat, mostParts, manner);
        Visit(start, known: null);
    }

    /// <param name="start">Where the solver starts.</param>
    /// <param name="known">An optimum of the part that needs no solving, or null.</param>
    private void Visit(double[] start, LocalEnd? known)
    {
        Ranges.Limit(model.Cost.Result, double.NegativeInfinity, cutoff);
        if (partsLeft <= 0 || !Ranges.Propagate() || (known ?? Solve(start)) is not { } end)
        {
            return;
        }

        var fractional = Array.FindAll(choices, slot => FractionOf(slot, end.Design[slot]) > 0);
        if (fractional.Length > 0)
        {
            Branch(fractional.MaxBy(slot => FractionOf(slot, end.Design[slot]) + (Noise * random.NextDouble())), end);
        }
        else if (!IsLeaf && !end.IsConverged)
        {
            Array.ForEach(choices, slot => Ranges.Limit(slot, end.Design[slot], end.Design[slot]));
            partsLeft++;
            Visit(end.Design, known: null);
        }
        else if (end.IsFeasible && end.Cost <= cutoff)
        {
            cutoff = end.Cost - (DesignPool.Sameness * Math.Abs(end.Cost));
            found(end.Design, end.Cost);
        }
    }

    private LocalEnd? Solve(double[] start)
    {
        if (manner == DiveManner.Novel && !IsWorthSolving())
        {
            return null;
        }

        partsLeft--;
        var mustConverge = IsLeaf || manner == DiveManner.Patient;
        var end = Relaxation.Solve(Ranges, start, cutoff, mustConverge ? FinalIterations : GuideIterations);
        return mustConverge && end is { IsFeasible: false } ? null : end;
    }

    private void Branch(int slot, LocalEnd end)
    {
        var (parent, grid, value) = (Ranges.Copy(), model.Columns[slot].Grid!, end.Design[slot]);
        var risesFirst = FractionOf(slot, value) > UpFrom;
        foreach (var rises in (ReadOnlySpan<bool>)[risesFirst, !risesFirst])
        {
            Ranges.Load(parent);
            Ranges.Limit(slot, rises ? value : double.NegativeInfinity, rises ? double.PositiveInfinity : value);

            // Many a choice is fractional only because nothing pushes it.
            double[] rounded = [.. end.Design];
            rounded[slot] = rises ? grid.Ceiling(value) : grid.Floor(value);
            var isOptimal = end.IsConverged && end.Cost <= cutoff && Relaxation.IsAsGood(rounded, end);
            Visit(end.Design, isOptimal ? end with { Design = rounded } : null);
        }
    }

    /// <summary>How far a value is from the allowed one below it to the next.</summary>
    private double FractionOf(int slot, double value)
    {
        var grid = model.Columns[slot].Grid!;
        var (below, above) = (grid.Floor(value), grid.Ceiling(value));
        return below < above ? (value - below) / (above - below) : 0;
    }

    private bool IsWorthSolving()
    {
        var key = 0L;
        foreach (var slot in choices)
        {
            key = unchecked((((key * 1_000_003) + Ranges.Of[slot].Low.GetHashCode()) * 1_000_003) + Ranges.Of[slot].High.GetHashCode());
        }

        var count = visits[key] = visits.GetValueOrDefault(key) + 1;
        return count == 1 || random.NextDouble() * count < RepeatChance;
    }
}
