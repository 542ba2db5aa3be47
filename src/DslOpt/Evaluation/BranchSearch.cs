using DslOpt.Algorithms;
using DslOpt.Graphs;
using DslOpt.Modelling;
using DslOpt.Recording;

namespace DslOpt.Evaluation;

/// <summary>
/// Looks for a design on each side of each test. Chance finds most. For the others it mends one failing comparison at a time, by a step of
/// Newton's method or, where that has no slope, by drawing its variables again.
/// </summary>
/// <param name="model">The variables.</param>
/// <param name="tests">Null if there are none.</param>
/// <param name="costOfVisit">The operations that it takes to look at a design that was found.</param>
internal sealed class BranchSearch(Model model, TestGraph? tests, long costOfVisit)
{
    /// <summary>These are looked at whatever they cover.</summary>
    private const int FirstDesigns = 2;

    private const int StepsPerSide = 24;

    /// <summary>Operations in all, which take some milliseconds.</summary>
    private const long MostEffort = 3_000_000;

    /// <summary>
    /// A step that has reached the edge of a strict comparison goes on by this share of the range, and further each time.
    /// </summary>
    private const double FirstNudge = 1e-12, NudgeGrowth = 3;

    private readonly RandomSource random = new(1);
    private readonly bool[] isCovered = new bool[tests?.Nodes.Length ?? 0];
    private readonly Dictionary<int, int[]> slotsOfTruth = [];
    private long effort;

    private Graph Graph => tests!.Graph;

    private Adjoints Adjoints => field ??= new(Graph);

    private double[] Values => Adjoints.Values;

    public void Run(Action<double[]> visit)
    {
        for (var draw = 0; draw < FirstDesigns; draw++)
        {
            var design = GraphCheck.DesignAt(model, random);
            _ = tests is not null && CoversMore(design);
            visit(design);
        }

        for (var side = 0; side < isCovered.Length && effort < MostEffort; side++)
        {
            Interruption.Poll();
            if (!isCovered[side])
            {
                Seek(side, visit);
            }
        }
    }

    private void Seek(int side, Action<double[]> visit)
    {
        var (guard, truth) = (tests!.Nodes[side & ~1], tests.Nodes[side | 1]);
        var (design, nudge) = (GraphCheck.DesignAt(model, random), FirstNudge);
        for (var step = 0; step < StepsPerSide && effort < MostEffort; step++, nudge *= NudgeGrowth)
        {
            if (CoversMore(design))
            {
                effort += costOfVisit;
                visit([.. design]);
            }

            if (isCovered[side])
            {
                return;
            }

            Mend(design, Values[guard] == 0 ? guard : truth, nudge);
        }
    }

    /// <summary>The two sides of a test have the places of its two nodes.</summary>
    private bool CoversMore(double[] design)
    {
        Adjoints.MoveTo(design);
        effort += Graph.Work + isCovered.Length;
        var isNew = false;
        for (var test = 0; test < isCovered.Length; test += 2)
        {
            if (Values[tests!.Nodes[test]] != 0)
            {
                var side = test + (Values[tests.Nodes[test + 1]] != 0 ? 1 : 0);
                isNew |= !isCovered[side];
                isCovered[side] = true;
            }
        }

        return isNew;
    }

    /// <summary>Moves the design so that a truth may turn.</summary>
    private void Mend(double[] design, int truth, double nudge)
    {
        while (Graph.Nodes[truth] is { Op: Op.Not or Op.And or Op.Or or Op.Select } logic)
        {
            var value = Values[truth];
            var mayBeFirst = logic.Op is Op.Not or Op.Select || Values[logic.A] == value;
            var mayBeSecond = logic.Op == Op.Select || (logic.Op != Op.Not && Values[logic.B] == value);
            var second = logic.Op == Op.Select ? Graph.Chosen(logic, Values) : logic.B;
            truth = !mayBeSecond || (mayBeFirst && random.Next(2) == 0) ? logic.A : second;
        }

        if (truth < Graph.Inputs)
        {
            design[truth] = 1 - design[truth];
        }
        else if (Graph.Nodes[truth] is { IsTruth: true } comparison && !StepAcross(design, comparison, Values[truth] != 0, nudge))
        {
            Redraw(design, truth);
        }
    }

    /// <returns>Whether the design has moved.</returns>
    private bool StepAcross(double[] design, Node comparison, bool holds, double nudge)
    {
        var (slopes, excess) = (new double[design.Length], Values[comparison.A] - Values[comparison.B]);
        Adjoints.Seed(comparison.A, 1);
        Adjoints.Seed(comparison.B, -1);
        Adjoints.TakeGradient(slopes);
        effort += Graph.Work;

        // One variable at a time, so that a whole one can meet an equality.
        var movable = Array.FindAll(model.FreeSlots, slot => double.IsNormal(slopes[slot]));
        if (movable.Length == 0 || !double.IsFinite(excess) || (comparison.Op == Op.Equal && holds))
        {
            return false;
        }

        var slot = movable[random.Next(movable.Length)];
        var (axis, before) = (model.Axes[slot], design[slot]);
        var direction = comparison.Op == Op.Equal ? 0 : Math.Sign(slopes[slot]) * (holds ? 1 : -1);
        var beyond = axis.IsDiscrete ? axis.Step / 2 : nudge * Math.Min(axis.Max - axis.Min, 1 + Math.Abs(before));
        Set(design, slot, before - (excess / slopes[slot]) + (direction * beyond * (1 + nudge)));
        return design[slot] != before;
    }

    private void Redraw(double[] design, int truth)
    {
        if (!slotsOfTruth.TryGetValue(truth, out var slots))
        {
            slotsOfTruth[truth] = slots = [.. new Splicer(Graph).Cone(truth).TakeWhile(node => node < Graph.Inputs)];
        }

        var fresh = GraphCheck.DesignAt(model, random);
        effort += Graph.Work;
        foreach (var slot in slots)
        {
            Set(design, slot, fresh[slot]);
        }
    }

    /// <summary>The nearest value that is allowed. In a permutation, whoever had it takes the old one.</summary>
    private void Set(double[] design, int slot, double value)
    {
        var axis = model.Axes[slot];
        value = Math.Clamp(value, Math.Max(axis.Min, double.MinValue), Math.Min(axis.Max, double.MaxValue));
        value = axis.IsDiscrete ? axis.ValueAt(axis.CoordinateOf(value)) : value;
        if (axis.Variable.IsPermutation)
        {
            design[Array.IndexOf(design, value, slot - axis.Element, axis.Variable.Length)] = design[slot];
        }

        design[slot] = value;
    }
}
