using DslOpt.Algorithms;
using DslOpt.Local;
using DslOpt.Proving;
using DslOpt.Reformulating;

namespace DslOpt.Discrete;

/// <summary>A run's use of an engine on one algebraic model, or on parts of it. Each solution goes to the class.</summary>
internal sealed class EngineSearch(LocalProblem problem, Engine engine, AlgebraicModel algebra) : IEngineListener
{
    /// <summary>The engine stops at this share of the gap, so that rounding cannot leave it just too wide.</summary>
    private const double UsedShare = 0.9;

    /// <summary>Completing relaxations may take this many steps, and one for every two of the engine's.</summary>
    private const long FreeSteps = 50_000_000;

    private readonly Search search = problem.Search;
    private readonly Polisher polisher = new(problem, algebra);
    private readonly HashSet<long> completed = [];
    private GapRule? rule;
    private double sufficientBound = double.PositiveInfinity;
    private long stepsBefore;

    public AlgebraicModel Algebra => algebra;

    /// <summary>What the gap is measured on at the best design.</summary>
    public GapScale Scale => search.Ledger.Best is { Outcome.IsFeasible: true } best
        ? (rule ??= new(search.Model, problem.Formulas!.Recorded, Box(), search.Gap, problem.Spreads.CostScale))
            .At(best.Measurement.Design, best.Outcome.Cost)
        : default;

    /// <param name="part">The model, or the same with narrower limits.</param>
    /// <param name="steps">The most work.</param>
    /// <inheritdoc cref="EngineCall.Run"/>
    public EngineVerdict? Solve(AlgebraicModel part, long steps)
    {
        NoteBest();
        stepsBefore = polisher.Steps;
        var task = new EngineTask(part, search.Random.Next(int.MaxValue), steps, search.Ledger.Best.Outcome.IsFeasible);
        var verdict = new EngineCall(this, () => search.IsRunning && !search.Ledger.IsSatisfied).Run(engine, task);
        return verdict is null ? null : verdict with { Steps = verdict.Steps + polisher.Steps - stepsBefore };
    }

    void IEngineListener.Found(double[] columns)
    {
        var best = search.Ledger.Best.Standing;
        if (best.IsFeasible && algebra.CostAt(columns) >= best.Cost)
        {
            return;
        }

        if (algebra.IsLinear || problem.Reals.Length == 0 || polisher.Descend(columns) is null)
        {
            polisher.Settle(columns);
        }

        NoteBest();
    }

    double[]? IEngineListener.Complete(double[] columns, long steps)
    {
        var key = algebra.Columns.Zip(columns).Where(column => column.First.IsInteger)
            .Aggregate(0L, (hash, column) => unchecked((hash * 1_000_003) + (long)Math.Round(column.Second)));
        var mayTry = problem.Reals.Length > 0 && polisher.Steps - stepsBefore <= FreeSteps + (steps / 2) && completed.Add(key);
        var solution = mayTry ? polisher.Descend(columns) : null;
        if (solution is not null)
        {
            NoteBest();
        }

        return solution;
    }

    bool IEngineListener.Suffices(double bound) => bound >= sufficientBound;

    private Intervals.Interval[] Box() => Array.ConvertAll(search.Model.Axes, axis => new Intervals.Interval(axis.Min, axis.Max));

    private void NoteBest()
    {
        var best = search.Ledger.Best.Outcome;
        sufficientBound = best.IsFeasible ? best.Cost - (UsedShare * Scale.Times(search.Gap)) : double.PositiveInfinity;
    }
}
