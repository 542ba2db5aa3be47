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

    /// <summary>The share of the work that goes to searches around the best design, while they pay and once they do not.</summary>
    private const double MostAround = 1, LeastAround = 0.1;
    private const int PartsAround = 150;
    private const int PartsBeforeAround = 100;

    private readonly IDesigns designs;
    private readonly Examiner examiner;
    private readonly Brancher brancher;
    private readonly Scout scout;
    private readonly Enumerator enumerator;
    private readonly Tree tree;
    private readonly Neighbourhoods neighbourhoods;
    private readonly int mostParts;
    private Part? root;
    private Part? lastSetAside;
    private readonly double firstBound;
    private long lastStep;
    private long stepsAround;
    private double shareAround = MostAround;

    public BranchAndBound(Model model, RecordedModel recorded, IDesigns designs, ProofGoal goal)
    {
        this.designs = designs;
        var rows = goal.Rows ?? recorded.Rows;
        Model = new Reformulation(model, recorded, rows, goal.HasCost);
        Stakes = new Stakes(Model, designs, goal.Gap, goal.CostScale);
        examiner = new Examiner(Model, Stakes, () => Steps >= lastStep || designs.IsInterrupted);
        brancher = new Brancher(Model, examiner);
        scout = new Scout(Model, examiner, Stakes, designs);
        enumerator = new Enumerator(Model, rows, goal, examiner.Ranges, Stakes, designs);
        neighbourhoods = new Neighbourhoods(Model, examiner, goal.Seed);
        mostParts = goal.MostParts ?? (Room / (BytesPerColumn * (Model.Columns.Length + 4)));
        tree = new Tree(Stakes, mostParts);
        firstBound = examiner.Ranges.Of[Model.Cost.Result].Low;
        if (examiner.Propagate())
        {
            tree.Add(new Part(examiner.Ranges.Copy(), null, examiner.Ranges.Of[Model.Cost.Result].Low));
        }
    }

    public Reformulation Model { get; }

    public Stakes Stakes { get; }

    /// <summary>The work done, in steps of about a nanosecond.</summary>
    public long Steps => examiner.Steps + scout.Steps;

    /// <summary>The steps at which the best design last improved by more than the gap.</summary>
    public long LastGain { get; private set; }

    public long Parts { get; private set; }

    /// <summary>No feasible design costs less. Infinite if none is feasible.</summary>
    public double Bound
    {
        get
        {
            Stakes.Update();

            // What was discarded costs more than the cutoff, and everything costs at least the first bound.
            return Stakes.Raised(Math.Max(Math.Min(tree.Bound, Stakes.Cutoff), firstBound));
        }
    }

    /// <summary>Nothing is left to examine.</summary>
    public bool IsDone => tree.Count == 0 || tree.Lowest!.Bound > Stakes.Cutoff;

    /// <summary>The open part with the lowest bound, or else the last that was set aside.</summary>
    public Part? Weakest => tree.Lowest is { } lowest && lowest.Bound <= tree.SetAside ? lowest : lastSetAside;

    /// <summary>Goes on until <see cref="Steps"/> reaches a number, nothing is left, or the run is interrupted.</summary>
    /// <param name="untilSteps">No part is begun after this.</param>
    /// <param name="lastStep">A part is left half examined at this.</param>
    public void Advance(long untilSteps, long lastStep)
    {
        this.lastStep = lastStep;
        Stakes.Update();
        while (Steps < untilSteps && !designs.IsInterrupted && tree.Take() is { } part)
        {
            var before = Stakes.Cutoff;
            Examine(tree, part, isThorough: true);
            if (IsTimeToLookAround())
            {
                LookAround(untilSteps);
            }

            if (Stakes.Cutoff < before - Stakes.GapAt(Stakes.Cutoff))
            {
                LastGain = Steps;
            }
        }
    }

    private void Examine(Tree within, Part part, bool isThorough)
    {
        Parts++;
        var ranges = examiner.Ranges;
        var isRoot = root is null;
        ranges.Load(part.Ranges);
        if (part.Split is { } taken)
        {
            var side = part.IsAbove ? taken.Above : taken.Below;
            ranges.Limit(taken.Column, side.Low, side.High);
        }

        var isOpen = examiner.Propagate() && !Enumerate(within, part);
        var touched = isRoot && Stakes.HasDesign ? designs.BestDesign : null;
        var bound = isOpen ? Math.Max(part.Bound, examiner.Examine(part.Start, touched, isRoot, isThorough)) : double.PositiveInfinity;
        if (part.Split is not null)
        {
            brancher.Learn(part.Split, part.IsAbove, Math.Min(bound, Stakes.Cutoff) - part.ParentBound);
        }

        if (bound < double.PositiveInfinity && !Enumerate(within, part))
        {
            scout.Visit(brancher.IsIntegral());
            if (bound <= Stakes.Cutoff)
            {
                Branch(within, part, bound, isThorough);
                return;
            }
        }

        within.NoteDeadEnd();
    }

    /// <returns>Whether the ranges held so few designs that all were gone through.</returns>
    private bool Enumerate(Tree within, Part part)
    {
        var count = enumerator.Count();
        if (count > 0)
        {
            PutAside(within, part, Math.Max(part.Bound, enumerator.Run(count)));
            Stakes.Update();
        }

        return count > 0;
    }

    private void Branch(Tree within, Part part, double bound, bool mayTry)
    {
        if (root is null)
        {
            brancher.MeasureRoot();
        }

        var split = brancher.Choose(bound, Stakes.Cutoff, mayTry);
        var parent = new Part(examiner.Ranges.Copy(), examiner.Relaxation.Save(), bound) { ParentBound = bound, Depth = part.Depth + 1 };
        root ??= parent;
        if (split is null)
        {
            PutAside(within, parent, bound);
            within.NoteDeadEnd();
            return;
        }

        // Splitting a real variable leads to no other discrete values, so a dive must not go on with it for long.
        if (Model.HasDiscretes && !Model.Columns[split.Column].IsDiscrete)
        {
            within.NoteDeadEnd();
        }

        var below = parent with { Split = split, Bound = Math.Max(bound, split.BoundBelow) };
        var above = parent with { Split = split, Bound = Math.Max(bound, split.BoundAbove), IsAbove = true };
        within.Add(split.PrefersAbove ? below : above);
        within.Add(split.PrefersAbove ? above : below);
    }

    private void PutAside(Tree within, Part part, double bound)
    {
        if (bound < within.SetAside)
        {
            within.SetAside = bound;
            lastSetAside = within == tree ? part : lastSetAside;
        }
    }

    private bool IsTimeToLookAround() =>
        Model.HasDiscretes && Stakes.HasDesign && root is not null && Parts > PartsBeforeAround && tree.Count > 0
        && stepsAround < shareAround * (Steps - stepsAround) && tree.IsBetweenDives;

    /// <summary>Searches briefly with most discrete slots fixed as in the best design. It finds designs, and proves nothing.</summary>
    private void LookAround(long untilSteps)
    {
        var (firstStep, before) = (Steps, Stakes.Cutoff);
        var around = new Tree(Stakes, mostParts);
        if (neighbourhoods.Draw(root!.Ranges, designs.BestDesign))
        {
            around.Add(root with { Ranges = examiner.Ranges.Copy() });
        }

        for (var parts = 0; parts < PartsAround && Steps < untilSteps && !designs.IsInterrupted && around.Take() is { } part; parts++)
        {
            Examine(around, part, isThorough: false);
        }

        var hasPaid = Stakes.Cutoff < before;
        neighbourhoods.Report(wasExhausted: around.Count == 0, hasPaid);
        shareAround = hasPaid ? MostAround : Math.Max(LeastAround, 0.98 * shareAround);
        stepsAround += Steps - firstStep;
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
