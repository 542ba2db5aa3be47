using DslOpt.Graphs;
using DslOpt.Intervals;
using DslOpt.Simplex;

namespace DslOpt.Proving;

/// <summary>Narrows one part of the box by every means that pays, and bounds the cost in it.</summary>
internal sealed class NodeProcessor
{
    private const int RoundsAtRoot = 30, RoundsInPart = 5;
    private const int PassesAtRoot = 12, PassesInPart = 4;

    /// <summary>The most that shaving or squeezing may take in one go.</summary>
    private const long StepsAtRoot = 30_000_000, StepsInPart = 3_000_000;

    /// <summary>A step has paid if the key slots lost this share of their ranges, on average.</summary>
    private const double UsefulShrinkage = 0.2;

    /// <summary>Squeezing costs as much as dozens of parts do, so below the root it must gain far more.</summary>
    private const double UsefulSqueeze = 0.6;

    /// <summary>With discrete slots branching gains more, so shaving and squeezing each get this share of the work at most.</summary>
    private const double ShareAmongDiscretes = 0.12;

    private readonly Reformulation model;
    private readonly CutoffRule cutoffRule;
    private readonly Func<bool> mustStop;
    private readonly Shaver shaver;
    private readonly BackOff shaving, squeezing;
    private readonly double[] widths;
    private Interval[]? nodeRanges;
    private int nextShaved;

    public NodeProcessor(Reformulation model, CutoffRule cutoffRule, Func<bool> mustStop)
    {
        this.mustStop = mustStop;
        this.model = model;
        this.cutoffRule = cutoffRule;
        Ranges = new Ranges(model.Columns, model.Initial);
        Relaxation = new Relaxation(model, Ranges, cutoffRule, program => new DualSimplex(program, mustStop), mustStop);
        shaver = new Shaver(model, Ranges);
        shaving = new BackOff(model.HasChoices ? ShareAmongDiscretes : 1);
        squeezing = new BackOff(model.HasChoices ? ShareAmongDiscretes : 1);
        widths = new double[model.KeySlots.Length];
        foreach (var term in model.Terms)
        {
            term.Narrow(Ranges);
        }
    }

    public Reformulation Model => model;

    public CutoffRule CutoffRule => cutoffRule;

    public Func<bool> MustStop => mustStop;

    public Ranges Ranges { get; }

    public Relaxation Relaxation { get; }

    public long Steps => Ranges.Steps + Relaxation.Steps;

    /// <summary>Propagates whatever has changed, with the requirements and the cutoff.</summary>
    /// <returns>False if no design is left.</returns>
    public bool Propagate()
    {
        if (Ranges.IsEmpty)
        {
            return false;
        }

        cutoffRule.Apply(Ranges);
        return Ranges.Propagate() && Permutations.Narrow(model.Model, Ranges) && (!(model.HasJumps && model.HasDiscretes) || FollowGraph());
    }

    /// <summary>A bound on the cost in the ranges, which is infinite if no design is left.</summary>
    /// <param name="start">Where the relaxation starts.</param>
    /// <param name="touched">A design at which to add cuts first, or null.</param>
    /// <param name="isRoot">The ranges hold every design in question, so more effort pays.</param>
    /// <param name="isThorough">Whether to shave and squeeze.</param>
    public double Examine(WarmStart? start, double[]? touched, bool isRoot, bool isThorough)
    {
        if (isThorough && (isRoot || shaving.IsDue(Steps)) && !Shave(isRoot))
        {
            return double.PositiveInfinity;
        }

        Relaxation.Start(start);
        if (touched is not null)
        {
            Relaxation.Touch(touched);
        }

        var bound = double.NegativeInfinity;
        var squeezes = isThorough && model.KeySlots.Length > 0 && (isRoot || squeezing.IsDue(Steps));
        for (var passes = isRoot ? PassesAtRoot : PassesInPart; ; passes--)
        {
            MarkWidths();
            bound = Math.Max(bound, Relaxation.Solve(isRoot ? RoundsAtRoot : RoundsInPart));
            if (double.IsPositiveInfinity(bound) || !Ranges.Propagate())
            {
                return double.PositiveInfinity;
            }

            if (passes == 1 || !(squeezes || HasShrunk()) || mustStop())
            {
                return Math.Max(bound, Ranges.Of[model.Cost.Result].Low);
            }

            if (squeezes && !Squeeze(isRoot, out squeezes))
            {
                return double.PositiveInfinity;
            }
        }
    }

    private bool Squeeze(bool isRoot, out bool hasPaid)
    {
        MarkWidths();
        var firstStep = Steps;
        var survives = Relaxation.Squeeze(model.KeySlots, isRoot ? StepsAtRoot : StepsInPart) && Ranges.Propagate();
        hasPaid = !survives || HasShrunk(isRoot ? UsefulShrinkage : UsefulSqueeze);
        squeezing.Report(hasPaid, Steps - firstStep);
        return survives;
    }

    private bool Shave(bool isRoot)
    {
        MarkWidths();
        var firstStep = Steps;
        var lastStep = Steps + (isRoot ? StepsAtRoot : StepsInPart);
        var survives = true;
        for (var i = 0; isRoot && survives && i < model.Choices.Length && Steps < lastStep && !mustStop(); i++)
        {
            survives = shaver.Shave(model.Choices[i], Relaxation.Switched);
        }

        for (var i = 0; i < widths.Length && survives && Steps < lastStep && !mustStop(); i++)
        {
            nextShaved = (nextShaved + 1) % widths.Length;
            survives = shaver.Shave(model.KeySlots[nextShaved], null);
        }

        shaving.Report(!survives || HasShrunk(), Steps - firstStep);
        return survives;
    }

    private void MarkWidths()
    {
        for (var i = 0; i < widths.Length; i++)
        {
            widths[i] = Ranges.Width(model.KeySlots[i]);
        }
    }

    private bool HasShrunk(double share = UsefulShrinkage)
    {
        var (lost, count) = (0.0, 0);
        for (var i = 0; i < widths.Length; i++)
        {
            var width = Ranges.Width(model.KeySlots[i]);
            lost += width < widths[i] ? 1 - (width / widths[i]) : 0;
            count += widths[i] > 0 ? 1 : 0;
        }

        return lost > share * count;
    }

    /// <summary>
    /// A flattened sum is blurred by its errors, so it cannot tell on which side of a jump a discrete value falls when it falls
    /// exactly on it, as in 6 / 3. The graph's own operations can.
    /// </summary>
    private bool FollowGraph()
    {
        nodeRanges ??= new Interval[model.Graph.Nodes.Length];
        Array.Copy(Ranges.Of, nodeRanges, model.Slots);
        Enclosures.Enclose(model.Graph, nodeRanges);
        for (var j = model.Slots; j < model.Columns.Length; j++)
        {
            if (model.Columns[j].Node >= 0)
            {
                Ranges.Narrow(j, nodeRanges[model.Columns[j].Node]);
            }
        }

        Ranges.Steps += 25 * nodeRanges.Length;
        return Ranges.Propagate();
    }
}
