using DslOpt.Modelling;

namespace DslOpt.Proving;

/// <summary>
/// Splits the box until every part is shown to hold no design better than the best by more than the gap. It can stop after any
/// part and go on later, and its bound holds at every stop. Effort is counted in steps, so a run repeats.
/// </summary>
internal sealed class BranchAndBound
{
    /// <summary>The room for open parts, in bytes, and what one takes for each column, with its cuts.</summary>
    private const int Room = 256 << 20, BytesPerColumn = 100;

    private const long LeastStepsPerPart = 80_000_000;

    private readonly IDesigns designs;
    private readonly NodeProcessor processor;
    private readonly Brancher brancher;
    private readonly PrimalHeuristic heuristic;
    private readonly Enumerator enumerator;
    private readonly Tree tree;
    private readonly Neighbourhoods neighbourhoods;
    private Part? root;
    private Part? lastSetAside;
    private readonly double firstBound;
    private long lastStep;

    public BranchAndBound(Model model, RecordedModel recorded, IDesigns designs, ProofGoal goal)
    {
        this.designs = designs;
        var rows = goal.Rows ?? recorded.Rows;
        Model = new Reformulation(model, recorded, rows, goal.HasCost);
        CutoffRule = new CutoffRule(Model, designs, goal.Gap, goal.CostScale);
        processor = new NodeProcessor(Model, CutoffRule, () => Steps >= lastStep || designs.IsInterrupted);
        brancher = new Brancher(Model, processor);
        heuristic = new PrimalHeuristic(Model, processor, CutoffRule, designs);
        enumerator = new Enumerator(Model, rows, goal, processor.Ranges, CutoffRule, designs);
        neighbourhoods = new(
            processor, designs, (within, part) => Examine(within, part, isThorough: false), () => Steps, new((ulong)goal.Seed));
        var mostParts = goal.MostParts ?? (Room / (BytesPerColumn * (Model.Columns.Length + 4)));
        tree = new Tree(CutoffRule, mostParts);
        firstBound = processor.Ranges.Of[Model.Cost.Result].Low;
        if (processor.Propagate())
        {
            tree.Add(new Part(processor.Ranges.Copy(), null, processor.Ranges.Of[Model.Cost.Result].Low));
            StepsToEnumerate = enumerator.StepsNeeded();
        }
    }

    public Reformulation Model { get; }

    public CutoffRule CutoffRule { get; }

    /// <summary>The work done, in steps of about a nanosecond.</summary>
    public long Steps => processor.Steps + heuristic.Steps;

    /// <summary>The steps at which the best design last improved by more than the gap.</summary>
    public long LastGain { get; private set; }

    public long Parts { get; private set; }

    /// <summary>About the most work that <see cref="EnumerateRest"/> takes. Infinite if there are real variables.</summary>
    public double StepsToEnumerate { get; } = double.PositiveInfinity;

    /// <summary>No feasible design costs less. Infinite if none is feasible.</summary>
    public double Bound
    {
        get
        {
            CutoffRule.Update();

            // What was discarded costs more than the cutoff, and everything costs at least the first bound.
            return CutoffRule.Raised(Math.Max(Math.Min(tree.Bound, CutoffRule.Cutoff), firstBound));
        }
    }

    /// <summary>Nothing is left to examine.</summary>
    public bool IsDone => tree.Count == 0 || tree.Lowest!.Bound > CutoffRule.Cutoff;

    /// <summary>The open part with the lowest bound, or else the last that was set aside.</summary>
    public Part? Weakest => tree.Lowest is { } lowest && lowest.Bound <= tree.SetAside ? lowest : lastSetAside;

    /// <summary>Goes on until <see cref="Steps"/> reaches a number, nothing is left, or the run is interrupted.</summary>
    /// <param name="untilSteps">No part is begun after this.</param>
    /// <param name="lastStep">A part is left half examined at this.</param>
    public void Advance(long untilSteps, long lastStep)
    {
        CutoffRule.Update();
        while (Steps < untilSteps && !designs.IsInterrupted && tree.Take() is { } part)
        {
            var before = CutoffRule.Cutoff;

            // One part must not starve the other searches. Its halves go on from where it stopped.
            this.lastStep = Math.Min(lastStep, Steps + Math.Max(LeastStepsPerPart, Steps / 4));
            if (!Interruption.Within(null, () => Examine(tree, part, isThorough: true)))
            {
                // Its bound still holds for all of it.
                tree.Add(part);
            }

            this.lastStep = lastStep;
            while (root is not null && tree.Count > 0 && neighbourhoods.IsDue && Steps < untilSteps && !designs.IsInterrupted)
            {
                Interruption.Within(null, () => neighbourhoods.Search(root, tree.Bound));
            }

            if (CutoffRule.Cutoff < before - CutoffRule.Gap)
            {
                LastGain = Steps;
            }
        }
    }

    /// <summary>Goes through every design that is still open, unless the run is interrupted.</summary>
    public void EnumerateRest()
    {
        CutoffRule.Update();
        while (!designs.IsInterrupted && tree.Take() is { } part)
        {
            part.LoadInto(processor.Ranges);
            var isSettled = false;
            Interruption.Within(null, () => isSettled = !processor.Propagate() || Enumerate(tree, part, double.MaxValue));
            if (!isSettled)
            {
                tree.Add(part);
                return;
            }
        }
    }

    private void Examine(Tree within, Part part, bool isThorough)
    {
        Parts++;
        var ranges = processor.Ranges;
        var isRoot = root is null;
        part.LoadInto(ranges);
        var isOpen = processor.Propagate() && !Enumerate(within, part, enumerator.SmallSteps);
        var touched = isRoot && CutoffRule.HasDesign ? designs.BestDesign : null;
        var bound = isOpen ? Math.Max(part.Bound, processor.Examine(part.Start, touched, isRoot, isThorough)) : double.PositiveInfinity;
        if (part.Split is not null)
        {
            brancher.Learn(part.Split, part.IsAbove, Math.Min(bound, CutoffRule.Cutoff) - part.ParentBound);
        }

        if (bound < double.PositiveInfinity && !Enumerate(within, part, enumerator.SmallSteps))
        {
            heuristic.Visit(brancher.IsIntegral());
            if (bound <= CutoffRule.Cutoff)
            {
                Branch(within, bound, isThorough);
                return;
            }
        }

        within.NoteDeadEnd();
    }

    /// <returns>Whether the ranges held so few designs that all were gone through.</returns>
    private bool Enumerate(Tree within, Part part, double mostSteps)
    {
        if (enumerator.Run(mostSteps) is not { } unjudged)
        {
            return false;
        }

        PutAside(within, part, Math.Max(part.Bound, unjudged));
        CutoffRule.Update();
        return true;
    }

    private void Branch(Tree within, double bound, bool mayTry)
    {
        if (root is null)
        {
            brancher.MeasureRoot();
        }

        var split = brancher.Choose(bound, CutoffRule.Cutoff, mayTry);
        var parent = new Part(processor.Ranges.Copy(), processor.Relaxation.Save(), bound);
        root ??= parent;
        if (split is null)
        {
            PutAside(within, parent, bound);
            within.NoteDeadEnd();
            return;
        }

        // Splitting a real variable leads to no other discrete values, so a dive must not go on with it for long.
        if (Model.HasChoices && !Model.Columns[split.Column].IsDiscrete)
        {
            within.NoteDeadEnd();
        }

        within.Branch(parent, split);
    }

    private void PutAside(Tree within, Part part, double bound)
    {
        if (bound < within.SetAside)
        {
            within.SetAside = bound;
            lastSetAside = within == tree ? part : lastSetAside;
        }
    }
}

/// <summary>What a search is to show.</summary>
/// <param name="Gap">The relative gap that counts as proved.</param>
/// <param name="CostScale">How much costs usually differ.</param>
/// <param name="Seed">For the neighbourhoods.</param>
internal sealed record ProofGoal(double Gap, double CostScale, int Seed)
{
    /// <summary>The rows that count, or null for all.</summary>
    public RecordedRow[]? Rows { get; init; }

    /// <summary>False to ask only whether anything is feasible.</summary>
    public bool HasCost { get; init; } = true;

    /// <summary>False to split even a small discrete part, down to single designs.</summary>
    public bool Enumerates { get; init; } = true;

    /// <summary>The most parts that wait for their turn, or null for as many as fit the room.</summary>
    public int? MostParts { get; init; }
}
