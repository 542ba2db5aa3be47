namespace DslOpt.Algorithms;

/// <summary>
/// The MTV-WOA paper's Adapted-LSHADE-SPACMA, which it does not define. Our reading: a generation of <see cref="LShadeSpacma"/>,
/// then an iteration of <see cref="MtvWoa"/> on the same population, on one budget.
/// </summary>
public sealed record AdaptedLShadeSpacma : Algorithm
{
    /// <summary>The settings behind the paper's table.</summary>
    public static AdaptedLShadeSpacma Published => new() { PopulationSize = LShadeSpacma.Published.PopulationSize, PrintedMask = true };

    /// <inheritdoc/>
    public override string Name => "adapted-lshade-spacma";

    /// <inheritdoc cref="LShade.PopulationSize"/>
    public int? PopulationSize { get; init; }

    /// <inheritdoc cref="Mmke.PrintedMask"/>
    public bool PrintedMask { get; init; }

    /// <inheritdoc/>
    protected internal override BoundsHandling DefaultBoundsHandling => BoundsHandling.Midpoint;

    private LShadeSpacma Host => new() { PopulationSize = PopulationSize };

    /// <inheritdoc/>
    protected internal override void Validate() => Host.Validate();

    /// <inheritdoc/>
    protected internal override void Run(Search search)
    {
        var host = Host.Begin(search);
        var whales = new MtvWoa.State(new MtvWoa { PrintedMask = PrintedMask }, search, host.Members);
        while (search.IsRunning)
        {
            host.Step();
            whales.Step();
            host.ShrinkAndLearn();
        }
    }
}
