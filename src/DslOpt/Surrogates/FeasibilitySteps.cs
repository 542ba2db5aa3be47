namespace DslOpt.Surrogates;

/// <summary>
/// Brings a design that just misses its limits inside them. A descent seldom does that for equalities, whose band is far narrower than
/// its last radius. One model serves all steps, each aimed off by what it missed before, so no near twins enter later fits.
/// </summary>
internal sealed class FeasibilitySteps(Sampler sampler, LocalModel model, (double Lower, double Upper)[] aims)
{
    /// <summary>Each step gains about two digits.</summary>
    public const int MostSteps = 3;

    // The nearest design that the model allows is sought within these shares of the ranges. Beyond them, it is no near miss.
    private const double LeastReach = 1e-8;
    private const double GreatestReach = 1e-2;
    private const double ReachGrowth = 10;

    /// <param name="start">The design.</param>
    /// <param name="designsLeft">How many may be evaluated.</param>
    /// <returns>The last design that was reached.</returns>
    public Observation From(Observation start, long designsLeft)
    {
        var here = start;
        for (var step = 0; step < Math.Min(MostSteps, designsLeft) && !sampler.IsFeasible(here); step++)
        {
            if (NearestAllowed(here) is not { } point || sampler.Observe([point]) is not [{ HasFailed: false } next])
            {
                break;
            }

            here = next;
        }

        return here;
    }

    private double[]? NearestAllowed(Observation here)
    {
        var foretold = model.Predict(here.Unit);
        var misses = here.Values.Zip(foretold, (found, expected) => found - expected).Skip(1);
        var corrected = aims.Zip(misses, (aim, miss) => (aim.Lower - miss, aim.Upper - miss)).ToArray();
        var proposer = new Proposer(sampler.Box, model, here.Unit, []) { KeepsDiscretes = true };
        for (var reach = LeastReach; reach <= GreatestReach; reach *= ReachGrowth)
        {
            if (proposer.Propose(reach, corrected) is { Violation: 0 } proposal)
            {
                return proposal.Point;
            }
        }

        return null;
    }
}
