namespace DslOpt.Algorithms;

/// <summary>
/// Quasi-affine transformation evolution (Meng, Pan and Xu): <see cref="Mke"/> with permuted donors and the mask reversed.
/// </summary>
public sealed record Quatre : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "quatre";

    /// <inheritdoc cref="Mke.PopulationSize"/>
    public int PopulationSize { get; init; } = 100;

    /// <inheritdoc cref="Mke.FC"/>
    public double FC { get; init; } = 0.7;

    /// <inheritdoc/>
    protected internal override void Validate() => new Mke { PopulationSize = PopulationSize, FC = FC }.Validate();

    /// <inheritdoc/>
    protected internal override void Run(Search search) => Mke.Evolve(search, PopulationSize, FC, TriangularMask.Reversed, (r1, r2) =>
    {
        search.Random.Shuffle(r1);
        search.Random.Shuffle(r2);
    });
}
