namespace DslOpt.Algorithms;

/// <summary>
/// The MTV-WOA paper's Adapted-PSO, which it does not define. Our reading: an iteration of <see cref="Pso.Published"/>, then one of
/// <see cref="MtvWoa"/> on the particles' best positions, on one budget.
/// </summary>
public sealed record AdaptedPso : Algorithm
{
    /// <summary>The settings behind the paper's table.</summary>
    public static AdaptedPso Published => new() { PrintedMask = true };

    /// <inheritdoc/>
    public override string Name => "adapted-pso";

    /// <summary>The number of particles, at least 10.</summary>
    public int PopulationSize { get; init; } = 100;

    /// <inheritdoc cref="Mmke.PrintedMask"/>
    public bool PrintedMask { get; init; }

    /// <inheritdoc/>
    protected internal override BoundsHandling DefaultBoundsHandling => BoundsHandling.RedrawNearBound;

    private MtvWoa Whales => new() { PopulationSize = PopulationSize, PrintedMask = PrintedMask };

    /// <inheritdoc/>
    protected internal override void Validate() => Whales.Validate();

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        var swarm = new Pso.Swarm(Pso.Published with { PopulationSize = PopulationSize }, search);
        var whales = new MtvWoa.State(Whales, search, search.Members = swarm.Bests);
        while (search.IsRunning)
        {
            swarm.Step();
            whales.Step();
        }
    }
}
