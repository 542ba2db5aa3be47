using DslOpt.Algorithms;
using DslOpt.Intervals;
using DslOpt.Local;
using DslOpt.Proving;

namespace DslOpt.Discrete;

/// <summary>
/// Large-neighbourhood search for choices among curves. A move takes one of the best designs, forces a choice to change, frees those
/// near it, and dives. Since it also goes on from designs that are worse than the best, it can cross from one layout to another.
/// </summary>
internal sealed class ChoiceSearch
{
    private const int PartsPerMove = 12, PartsPerFreshDive = 40;

    /// <summary>Dives in the whole box get all the work until there is a design, and then this share.</summary>
    private const double FreshShare = 0.05;

    /// <summary>So many moves also draw new starts for the real variables that they reach.</summary>
    private const double RedrawShare = 0.2;

    /// <summary>So many force no change, and look only for a design that is better than their own.</summary>
    private const double ImprovingShare = 0.3;

    // Most choices are 0 and stay so. These shares of the draws are among the others: for the first place, and for further ones.
    private const double InUseShareOfFirst = 0.6, InUseShareOfOthers = 0.9;

    /// <summary>A move frees choices around up to one further place for so many.</summary>
    private const int ChoicesPerOrigin = 3;

    /// <summary>Even a move that propagation refutes costs this for each slot.</summary>
    private const int StepsPerSlot = 40;

    /// <summary>The usual numbers of free choices. Each gets the same work.</summary>
    private static readonly int[] Sizes = [6, 16, 40];

    private readonly Search search;
    private readonly RandomSource random;
    private readonly RunDesigns designs;
    private readonly int[] choices;
    private readonly LocalDive dive;
    private readonly NearbyColumns nearby;
    private readonly Interval[] whole;
    private readonly DesignPool pool = new();
    private readonly long[] stepsOfSize = new long[Sizes.Length];
    private long patientSteps, hastySteps;
    private double knownCost = double.PositiveInfinity;

    private ChoiceSearch(LocalProblem problem, Reformulation model, int[] choices)
    {
        (search, random, designs, this.choices) = (problem.Search, problem.Search.Random, new(problem), choices);
        (dive, nearby) = (new(model, choices, random, Offer), new(model, random));
        model.Terms.ForEach(term => term.Narrow(Ranges));
        model.Requirements.ForEach(row => Ranges.Limit(row.Column, row.Allowed.Low, row.Allowed.High));
        IsExhausted = !Ranges.Propagate();
        whole = Ranges.Copy();
    }

    private long Steps => dive.Steps + nearby.Steps;

    /// <summary>No design is feasible, or the graph has no sparse form.</summary>
    private bool IsExhausted { get => field || !dive.Relaxation.IsAvailable; init; }

    private Ranges Ranges => dive.Ranges;

    /// <returns>Null unless the model has both discrete variables and curves.</returns>
    public static ChoiceSearch? For(LocalProblem problem)
    {
        var recorded = problem.Formulas!.Recorded;
        var model = new Reformulation(problem.Search.Model, recorded, recorded.Rows, hasCost: true);
        bool IsSwitch(int column) => model.Columns[column].IsDiscrete && model.Initial[column] is { Low: >= 0, High: <= 1 };
        var isCurved = model.Terms.Exists(term => term is CurveTerm or ProductTerm or OpaqueTerm && !Array.Exists(term.Operands, IsSwitch));
        var choices = Array.FindAll(model.Choices, column => column < model.Slots);
        return isCurved && choices.Length > 0 ? new(problem, model, choices) : null;
    }

    /// <returns>The steps that it took.</returns>
    public long Run(long steps)
    {
        var first = Steps;
        Interruption.Within(() => !search.IsRunning || search.Ledger.IsSatisfied, () =>
        {
            while (Steps < first + steps && !IsExhausted)
            {
                Interruption.Poll();
                Step();
            }
        });
        Interruption.Poll();
        return Steps - first;
    }

    private void Step()
    {
        if (designs.BestCost < knownCost)
        {
            pool.Add([.. designs.BestDesign], knownCost = designs.BestCost);
        }

        var firstStep = Steps;
        Ranges.Load(whole);
        Ranges.Steps += StepsPerSlot * search.Dimension;
        if (pool.IsEmpty || patientSteps + hastySteps <= FreshShare * Steps)
        {
            DiveAfresh();
            return;
        }

        var (home, size) = (pool.Due, Array.IndexOf(stepsOfSize, stepsOfSize.Min()));
        Move(home.Design, home.Cost, (int)(Sizes[size] * (0.5 + random.NextDouble())));
        home.Steps += Steps - firstStep;
        stepsOfSize[size] += Steps - firstStep;
    }

    /// <summary>Where relaxations converge slowly a patient dive never begins, and where they go astray a hasty one never ends.</summary>
    private void DiveAfresh()
    {
        var (firstStep, isHasty) = (Steps, hastySteps <= patientSteps);
        var start = hastySteps == 0 ? designs.BestDesign : dive.Relaxation.Draw(Ranges);
        var parts = Math.Max(PartsPerFreshDive, pool.IsEmpty ? choices.Length + PartsPerMove : 0);
        dive.Run(start, pool.Cutoff, parts, isHasty ? DiveManner.Hasty : DiveManner.Patient);
        (isHasty ? ref hastySteps : ref patientSteps) += Steps - firstStep + 1;
    }

    private void Move(double[] design, double cost, int size)
    {
        var inUse = Array.FindAll(choices, slot => design[slot] != 0);
        int Draw(double inUseShare)
        {
            var slots = inUse.Length > 0 && random.NextDouble() < inUseShare ? inUse : choices;
            return slots[random.Next(slots.Length)];
        }

        var further = Enumerable.Range(0, random.Next(1 + (size / ChoicesPerOrigin))).Select(_ => Draw(InUseShareOfOthers));
        int[] origins = [Draw(InUseShareOfFirst), .. further];
        var isFree = nearby.Around(origins, size);
        var drawn = random.NextDouble() < RedrawShare ? dive.Relaxation.Draw(Ranges) : design;
        foreach (var slot in choices.Where(slot => !isFree[slot]))
        {
            Ranges.Limit(slot, design[slot], design[slot]);
        }

        var mustImprove = random.NextDouble() < ImprovingShare;
        if (!mustImprove)
        {
            RuleOut(origins[0], design[origins[0]]);
        }

        var cutoff = mustImprove ? cost - (DesignPool.Sameness * Math.Abs(cost)) : pool.Cutoff;
        dive.Run([.. design.Select((value, slot) => isFree[slot] ? drawn[slot] : value)], cutoff, PartsPerMove, DiveManner.Novel);
    }

    /// <summary>Keeps a slot on one side of a value.</summary>
    private void RuleOut(int slot, double value)
    {
        var range = whole[slot];
        var rises = value <= range.Low || (value < range.High && random.Next(2) == 0);
        Ranges.Limit(slot, rises ? Math.BitIncrement(value) : range.Low, rises ? range.High : Math.BitDecrement(value));
    }

    private void Offer(double[] design, double cost)
    {
        pool.Add(design, cost);
        if (cost + (DesignPool.Sameness * Math.Abs(cost)) < designs.BestCost)
        {
            designs.Judge(design, isSettled: false);
            Ranges.Steps += designs.Descend(design) * StepsPerSlot * search.Dimension;
        }
    }
}
