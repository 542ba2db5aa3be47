using DslOpt.Automatic;
using DslOpt.Local;

namespace DslOpt.Algorithms;

/// <summary>
/// The default solver. It combines restarts of a local solver with population search, by what the model is like and what
/// the search finds. Without <see cref="SolveOptions.MaxEvaluations"/> it stops when independent restarts agree.
/// </summary>
public sealed record Auto : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "auto";

    /// <inheritdoc/>
    protected internal override ConstraintHandling DefaultConstraintHandling => ConstraintHandling.FeasibilityFirst;

    /// <inheritdoc/>
    protected internal override BoundsHandling DefaultBoundsHandling => BoundsHandling.Midpoint;

    /// <inheritdoc/>
    protected internal override void Run(Search search) => StrategyFor(search).Run();

    private static IStrategy StrategyFor(Search search)
    {
        if (search.Model.Has(CompilerServices.ModelTraits.Noisy))
        {
            return new NoisyStrategy(search);
        }

        return ProvingStrategy.Suits(search) ? new ProvingStrategy(search, SearchFor(search)) : SearchFor(search);
    }

    private static IStagedStrategy SearchFor(Search search)
    {
        var terrain = new Terrain(search);
        if (!search.Model.IsAllFormulas && BlackBoxStrategy.SuitsModels(search))
        {
            return new BlackBoxStrategy(terrain, new Campaign(terrain));
        }

        return terrain.SuitsInteriorAlone ? new SparseStrategy(terrain) : new Campaign(terrain);
    }
}
