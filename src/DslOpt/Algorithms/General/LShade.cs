using DslOpt.Modelling;

namespace DslOpt.Algorithms;

/// <summary>Tanabe and Fukunaga, "Improving the Search Performance of SHADE Using Linear Population Size Reduction".</summary>
public sealed record LShade : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "l-shade";

    /// <summary>The first population size, at least 4. When null, 18 per variable, up to 2,000 or a fifth of the budget.</summary>
    public int? PopulationSize { get; init; }

    /// <inheritdoc/>
    protected internal override ConstraintHandling DefaultConstraintHandling => ConstraintHandling.Epsilon;

    /// <inheritdoc/>
    protected internal override BoundsHandling DefaultBoundsHandling => BoundsHandling.Midpoint;

    /// <inheritdoc/>
    protected internal override void Validate() => Limits.RequirePopulation(PopulationSize ?? Shade.LastSize, Shade.LastSize);

    /// <inheritdoc/>
    protected internal override void Run(Search search) =>
        new Rules(search, search.Start(PopulationSize ?? Shade.FirstSize(search, 18.0 * search.Dimension))).Run();

    internal sealed class Rules(Search search, Population members)
        : Shade(search, members, cells: 6, firstF: 0.5, firstCR: 0.5, archiveShare: 2.6)
    {
        protected override double BestShare(double progress) => 0.11;
    }
}
