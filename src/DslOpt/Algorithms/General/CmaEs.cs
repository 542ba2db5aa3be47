using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>
/// The evolution strategy of Hansen, "The CMA Evolution Strategy: A Tutorial", with negative weights, restarting with a
/// doubled population. Above 200 variables it adapts only the diagonal.
/// </summary>
public sealed record CmaEs : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "cma-es";

    /// <summary>The first number of samples per generation, at least 4. When null, 4 + 3·ln D.</summary>
    public int? PopulationSize { get; init; }

    /// <summary>The first standard deviation, as a share of each variable's range: above 0 and at most 1.</summary>
    public double StepSize { get; init; } = 0.25;

    /// <inheritdoc/>
    protected internal override ConstraintHandling DefaultConstraintHandling => ConstraintHandling.FeasibilityFirst;

    /// <inheritdoc/>
    protected internal override void Validate()
    {
        Limits.RequirePopulation(PopulationSize ?? 4, 4);
        Settings.RequirePositive(nameof(StepSize), StepSize, 1);
    }

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        var first = PopulationSize ?? CmaRun.UsualSize(search.Dimension);
        for (var restart = 0; search.IsRunning; restart++)
        {
            var starts = search.Start(first);
            var size = first << Math.Min(restart, first < 1000 ? 6 : 0);
            new CmaRun(search, starts[search.IndexOfBest(starts)], StepSize, size).Run(search.Budget);
        }
    }
}
