using DslOpt.Algorithms;

namespace DslOpt.Proving;

/// <summary>
/// The searches for good discrete values that run between the dives of a proof and prove nothing: around the best design, and
/// by the local relaxation. Each gets a share of the work, which shrinks while it finds nothing.
/// </summary>
internal sealed class PrimalHeuristics
{
    private const int PartsAround = 150, LocalPartsAround = 25, LocalPartsPerTurn = 10;

    /// <summary>A local search of the whole box begins anew from another start if it has found nothing in so many parts.</summary>
    private const int LocalPartsPerStart = 150;

    /// <summary>An easy proof closes before this, and so pays for none of these searches.</summary>
    public const long StepsBeforeFirstTurn = 20_000_000;

    private const double NarrowGap = 0.1, WideGap = 0.4, Dear = 4;

    /// <summary>Even a turn that finds nothing to do costs this, so that turns come to an end.</summary>
    private const long LeastTurn = 10_000;

    private readonly Examiner examiner;
    private readonly CutoffRule cutoffRule;
    private readonly Scout scout;
    private readonly IDesigns designs;
    private readonly Func<bool> mustStop;
    private readonly LocalRelaxation local;
    private readonly Brancher brancher;
    private readonly Turn[] turns;
    private Tree? localTree;
    private int localParts;

    public PrimalHeuristics(Examiner examiner, Scout scout, IDesigns designs, Action<Tree, Part> examineLinearly, int seed)
    {
        var model = examiner.Model;
        this.examiner = examiner;
        cutoffRule = examiner.CutoffRule;
        this.scout = scout;
        this.designs = designs;
        mustStop = examiner.MustStop;
        var random = new RandomSource((ulong)seed);
        var linearAround = new Neighbourhoods(model, examiner, random);
        var localAround = new Neighbourhoods(model, examiner, random);
        local = new LocalRelaxation(model, random);
        brancher = new Brancher(model, examiner);
        var isCurved = model.HasDiscretes && Array.Exists(model.KeySlots, slot => model.Columns[slot].Grid is null);
        turns =
        [
            new(SearchLocally, () => isCurved && local.IsAvailable),
            new(root => SearchAround(root, linearAround, PartsAround, examineLinearly), () => cutoffRule.HasDesign),
            new(root => SearchAround(root, localAround, LocalPartsAround, ExamineLocally), () =>
                isCurved && local.IsAvailable && cutoffRule.HasDesign),
        ];
    }

    /// <summary>Its work that the examiner and the scout do not count.</summary>
    public long OwnSteps => local.Steps;

    private long Steps => examiner.Steps + scout.Steps + local.Steps;

    /// <summary>Runs the search that is furthest behind its share, if any is behind.</summary>
    /// <returns>Whether one ran.</returns>
    public bool TakeTurn(Part root, double bound)
    {
        var proving = Steps;
        Turn? due = null;
        foreach (var turn in turns)
        {
            proving -= turn.Spent;
            due = turn.IsPossible() && !(due?.Debt <= turn.Debt) ? turn : due;
        }

        if (due is null || due.Debt > proving)
        {
            return false;
        }

        var (firstStep, before) = (Steps, cutoffRule.Cutoff);
        due.Run(root);
        due.Report(
            Steps - firstStep + LeastTurn, Dearness(bound), cutoffRule.HasDesign && cutoffRule.Cutoff < before - cutoffRule.Gap);
        return true;
    }

    /// <summary>A proof that is nearly closed finds the best design by itself, and one that is far from it never will.</summary>
    private double Dearness(double bound)
    {
        var gap = cutoffRule.HasDesign ? (cutoffRule.Cutoff - bound) / cutoffRule.ChangeableCost : 1;
        return gap < NarrowGap ? Dear : gap < WideGap ? 1 : 1 / Dear;
    }

    private void SearchAround(Part root, Neighbourhoods neighbourhoods, int mostParts, Action<Tree, Part> examine)
    {
        var before = cutoffRule.Cutoff;
        var tree = new Tree(cutoffRule, int.MaxValue);
        if (neighbourhoods.Draw(root.Ranges, designs.BestDesign))
        {
            tree.Add(root with { Ranges = examiner.Ranges.Copy(), Design = [.. designs.BestDesign] });
        }

        Explore(tree, mostParts, examine);
        neighbourhoods.Report(wasExhausted: tree.Count == 0, hasPaid: cutoffRule.Cutoff < before);
    }

    private void SearchLocally(Part root)
    {
        if (localTree is not { Count: > 0 } || localParts > LocalPartsPerStart)
        {
            examiner.Ranges.Load(root.Ranges);
            var start = localTree is null ? root.Design : local.Draw(examiner.Ranges);
            localTree = new Tree(cutoffRule, int.MaxValue);
            localTree.Add(root with { Design = start });
            localParts = 0;
        }

        var before = cutoffRule.Cutoff;
        Explore(localTree, LocalPartsPerTurn, ExamineLocally);
        localParts = cutoffRule.Cutoff < before ? 0 : localParts + LocalPartsPerTurn;
    }

    private void Explore(Tree tree, int mostParts, Action<Tree, Part> examine)
    {
        for (var parts = 0; parts < mostParts && !mustStop() && tree.Take() is { } part; parts++)
        {
            examine(tree, part);
        }
    }

    private void ExamineLocally(Tree tree, Part part)
    {
        var ranges = examiner.Ranges;
        part.LoadInto(ranges);
        if (!examiner.Propagate() || local.Solve(ranges, part.Design!, cutoffRule.Cutoff, mustStop) is not var (cost, design))
        {
            tree.NoteDeadEnd();
            return;
        }

        if (part.Split is not null)
        {
            brancher.Learn(part.Split, part.IsAbove, cost - part.ParentBound);
        }

        Array.Clear(examiner.Relaxation.Point);
        design.CopyTo(examiner.Relaxation.Point, 0);
        if (brancher.ChooseDiscrete(cost, cutoffRule.Cutoff, mayTry: false, slotsOnly: true) is { } split)
        {
            tree.Branch(new Part(ranges.Copy(), null, cost) { Design = design }, split);
            return;
        }

        scout.Descend();
        tree.NoteDeadEnd();
    }

    /// <summary>One search and its account. Its work is charged ever more dearly while it finds nothing.</summary>
    private sealed class Turn(Action<Part> run, Func<bool> isPossible)
    {
        private const double LeastPrice = 0.5, GreatestPrice = 10;

        /// <summary>The price rises by 1 for so many steps in vain.</summary>
        private const double StepsPerRise = 200_000_000;

        private double price = LeastPrice;

        public Action<Part> Run => run;

        public Func<bool> IsPossible => isPossible;

        public long Spent { get; private set; }

        /// <summary>The work of the proof at which it is due again.</summary>
        public double Debt { get; private set; }

        public void Report(long steps, double dearness, bool hasPaid)
        {
            Spent += steps;
            price = hasPaid ? LeastPrice : Math.Min(GreatestPrice, price + (steps / StepsPerRise));
            Debt += dearness * price * steps;
        }
    }
}
