namespace DslOpt.Surrogates;

/// <summary>Moves a design whose means were measured to the inside of its limits, on a model that is shifted to agree with them.</summary>
internal sealed class Correction(TrustRegion region, Proposer proposer, LocalModel model, Observation observed)
{
    // As shares of the ranges. A model errs more the further it goes, so the least reach that gets inside is taken.
    private const double LeastReach = 4e-4;
    private const double MostReach = 0.05;

    /// <summary>The share by which a model's slopes may be off, and so the share of a move that is added as clearance.</summary>
    private const double SlopeError = 0.1;

    /// <summary>In a narrow wedge, clearance is dear. It may cost so many times what it would beside one limit.</summary>
    private const double MostPrice = 4;
    private const int Retreats = 3;

    private readonly double[] expected = model.Predict(observed.Unit);
    private readonly double[] steepness = model.SteepnessAt(observed.Unit);
    private readonly Proposer around = proposer.Around(observed.Unit);

    /// <param name="errors">By how many standard errors each mean must hold.</param>
    public double[] Inside(double errors)
    {
        var reach = LeastReach;
        var bare = Propose(reach, errors, clearance: 0);
        while (bare.Violation > 0 && reach < MostReach)
        {
            reach *= 2;
            bare = Propose(reach, errors, clearance: 0);
        }

        var clearance = SlopeError * reach;
        var mostCost = CostAt(bare) + (MostPrice * clearance * steepness[0]);
        for (var retreat = 0; retreat <= Retreats; retreat++, clearance /= MostPrice)
        {
            if (Propose(2 * reach, errors, clearance) is { Violation: 0 } clear && CostAt(clear) <= mostCost)
            {
                return clear.Point;
            }
        }

        return bare.Point;
    }

    private double CostAt(Proposal proposal) => model.Predict(proposal.Point)[0];

    private Proposal Propose(double reach, double errors, double clearance)
    {
        double SlopeDoubt(int output) => model.IsExact(output) ? 0 : clearance * steepness[output];

        var aims = region.Aims(output => (errors * observed.Errors[output]) + SlopeDoubt(output));
        for (var k = 0; k < aims.Length; k++)
        {
            var bias = observed.Values[k + 1] - expected[k + 1];
            var dust = 1e-9 * Math.Abs(observed.Values[k + 1]);
            aims[k] = (aims[k].Lower - bias + dust, aims[k].Upper - bias - dust);
        }

        return around.Propose(reach, aims);
    }
}
