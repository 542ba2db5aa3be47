using DslOpt.Local;

namespace DslOpt.Algorithms;

/// <summary>
/// A local solver: sequential quadratic programming over the real variables, with neighbour moves on the discrete ones. It
/// begins at each start design, or else at the best of a few random points, and starts afresh only while nothing is feasible.
/// </summary>
public sealed record Sqp : Algorithm
{
    /// <inheritdoc/>
    public override string Name => "sqp";

    /// <inheritdoc/>
    protected internal override ConstraintHandling DefaultConstraintHandling => ConstraintHandling.FeasibilityFirst;

    /// <inheritdoc/>
    protected internal override void Run(Search search) => Descend(new Terrain(search, Method.QuasiNewton));

    internal static void Descend(Terrain terrain)
    {
        var search = terrain.Search;
        if (!terrain.Starts.Survey())
        {
            return;
        }

        var local = new LocalSearch(terrain);
        foreach (var start in terrain.Starts.First(onlyOneKind: true))
        {
            terrain.Lockstep.Run(local.From(start, Terrain.WideStep));
        }

        while (search.IsRunning && !(search.Ledger.Best.Outcome.IsFeasible && local.SawSlope))
        {
            terrain.Lockstep.Run(local.From(terrain.Starts.Random(), Terrain.WideStep));
        }
    }
}
