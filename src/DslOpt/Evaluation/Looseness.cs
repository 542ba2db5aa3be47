using DslOpt.Modelling;

namespace DslOpt.Evaluation;

/// <summary>
/// How much of the default tolerance of its equalities a design uses: 0 for none, and 1 for all. A reading that is small in every
/// design is measured by its own usual size, so its looseness can pass 1 while the tolerance still accepts it.
/// </summary>
internal sealed class Looseness(Model model)
{
    /// <summary>A reading that is never further than this from its target may be an identity that only rounding disturbs.</summary>
    private const double LeastUsualMiss = 1e-14;

    private readonly List<double> usualMisses = [];

    public bool Matters { get; } = Array.Exists(model.Constraints, constraint => constraint.IsExact);

    /// <summary>Takes a design as an example of how far the readings usually are from their targets.</summary>
    public void Learn(ReadOnlySpan<double> readings)
    {
        var place = 0;
        for (var walk = new ConstraintWalk(model, readings); Matters && walk.MoveNext();)
        {
            foreach (var reading in walk.Constraint.IsExact ? walk.Readings : [])
            {
                if (place == usualMisses.Count)
                {
                    usualMisses.Add(0);
                }

                var miss = Math.Abs(reading - walk.Constraint.Limits[0].Value);
                usualMisses[place] = miss > usualMisses[place] ? miss : usualMisses[place];
                place++;
            }
        }
    }

    public double Of(ReadOnlySpan<double> readings) => Matters ? Loosest(readings).Looseness : 0;

    public (double Looseness, ConstraintSpec? Constraint, double UsualMiss) Loosest(ReadOnlySpan<double> readings)
    {
        (double Looseness, ConstraintSpec? Constraint, double UsualMiss) loosest = (0, null, 0);
        var place = 0;
        for (var walk = new ConstraintWalk(model, readings); walk.MoveNext();)
        {
            var limit = walk.Constraint.Limits[0];
            foreach (var reading in limit.IsExact ? walk.Readings : [])
            {
                var usual = place < usualMisses.Count ? usualMisses[place] : 0;
                var isSmall = limit is { Value: 0, Tolerance: Limit.AcceptedError } && usual is > LeastUsualMiss and < 1;
                var looseness = Math.Abs(reading - limit.Value) / (isSmall ? usual * limit.Tolerance : limit.Tolerance);
                loosest = looseness > loosest.Looseness ? (looseness, walk.Constraint, usual) : loosest;
                place++;
            }
        }

        return loosest;
    }
}
