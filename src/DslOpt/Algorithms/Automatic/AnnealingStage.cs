using System.Diagnostics.CodeAnalysis;
using DslOpt.Algorithms;
using DslOpt.Annealing;
using DslOpt.Discrete;
using DslOpt.Local;
using DslOpt.Proving;
using DslOpt.Reformulating;

namespace DslOpt.Automatic;

/// <summary>Rounds of annealing on the graph, each from the best design so far, and each longer than the last.</summary>
internal sealed class AnnealingStage(LocalProblem problem)
{
    // In steps of about a nanosecond: before an engine, before branch and bound, and as the last resort.
    private const long QuickSteps = 15_000_000, BriefSteps = 300_000_000, LongSteps = 8_000_000_000;

    private const long TurnSteps = 200_000_000;

    private const int FirstMovesPerSlot = 50;
    private const double Growth = 1.5;

    /// <summary>Every other round only warms the best design by this share of the heat.</summary>
    private const double Warmth = 0.05;

    /// <summary>
    /// It ends once it has spent this many times the work that led to its best design, but not before so many moves a slot.
    /// </summary>
    private const int Patience = 8, LeastMovesPerSlot = 30_000;

    private readonly Search search = problem.Search;
    private readonly RunDesigns designs = new(problem);
    private GraphLandscape? landscape;
    private Annealer? annealer;
    private double length = FirstMovesPerSlot * problem.Search.Dimension;
    private int rounds;
    private long lastGain;
    private bool hasHadLongTurn;
    private bool mayPolish = problem.Reals.Length > 0;

    /// <summary>Each real variable, if there is any, follows from switches.</summary>
    public bool MovesOnlyChoices
    {
        get
        {
            Prepare();
            return !problem.Reals.Any(j => landscape.IsMovable(search.Model.FreeSlots[j]));
        }
    }

    private Outcome Best => search.Ledger.Best.Standing;

    private bool HasStalled =>
        Best.IsFeasible && annealer!.Count > Math.Max(Patience * lastGain, (long)LeastMovesPerSlot * search.Dimension);

    public void Run(Step step) => search.Ledger.WithShareOfTime(
        step.Share, () => Run(step.Stage switch { Stage.QuickAnnealing => QuickSteps, Stage.Annealing => BriefSteps, _ => LongSteps }));

    /// <summary>
    /// For many real variables with optima of their own, of which no start puts all in the best. A brief try goes on until it stalls if
    /// it beats the searches before it, or if nothing was feasible.
    /// </summary>
    /// <returns>False if it does not suit the model, or annealing has had its turn.</returns>
    public bool RunsOnceIfItGains()
    {
        if (hasHadLongTurn || search.Dimension <= Plan.MostVariablesToOpen || !search.IsRunning || !problem.Methods.SuitsAnnealing)
        {
            return false;
        }

        hasHadLongTurn = true;
        search.Ledger.WithShareOfTime(Plan.Half, () =>
        {
            var before = Best;
            Run(BriefSteps);
            if (!before.IsFeasible || before.Cost - Best.Cost > search.Gap * Math.Abs(before.Cost))
            {
                Run(LongSteps);
            }
        });
        return true;
    }

    /// <summary>One round. They stop growing at a length that leaves other searches room.</summary>
    /// <returns>The steps that it took.</returns>
    public long TakeTurn()
    {
        Prepare();
        var first = landscape.Steps;
        Round((long)length, first + LongSteps);
        length *= landscape.Steps - first < TurnSteps ? Growth : 1;
        return landscape.Steps - first;
    }

    [MemberNotNull(nameof(landscape), nameof(annealer))]
    private void Prepare()
    {
        var recorded = problem.Formulas!.Recorded;
        landscape ??= new(new Cells(search.Model, recorded), search.Random) { Thresholds = Thresholds.Of(search.Model, recorded.Graph) };
        annealer ??= new(search.Model, landscape, search.Random);
    }

    private void Run(long steps)
    {
        Prepare();
        hasHadLongTurn |= steps == LongSteps;
        for (var end = landscape.Steps + steps; search.IsRunning && !search.Ledger.IsSatisfied && !HasStalled; length *= Growth)
        {
            // A round is of little use unless it cools to the end.
            var affordable = annealer.Count == 0 ? length : (double)(end - landscape.Steps) * annealer.Count / landscape.Steps;
            if (landscape.Steps >= end || affordable < length / Patience)
            {
                return;
            }

            var before = Best;
            Round((long)Math.Min(length, affordable), end + steps);
            lastGain = Best.Beats(before) ? annealer.Count : lastGain;
        }
    }

    private void Round(long moves, long lastStep)
    {
        double[]? leader = null;
        double[] start = [.. search.Ledger.Best.Measurement.Design];
        var heat = rounds++ % 2 == 0 ? 1 : Warmth;
        Interruption.Within(() => landscape!.Steps > lastStep || !search.IsRunning, () =>
        {
            foreach (var (design, outcome) in annealer!.Round(start, moves, heat))
            {
                leader = outcome.IsFeasible ? design : null;
                designs.Judge(design, isSettled: false);
            }
        });
        Interruption.Poll();
        if (mayPolish && leader is not null && search.IsRunning)
        {
            Polish(leader);
        }
    }

    /// <summary>Random steps only come near the best real values, so those are solved for, with each choice and test as it is.</summary>
    private void Polish(double[] design)
    {
        try
        {
            var algebra = Translator.Of(search.Model, problem.Formulas!.Recorded, design);
            new Polisher(problem, algebra).Descend(algebra.Start);
        }
        catch (NotSupportedException)
        {
            mayPolish = false;
        }
    }
}
