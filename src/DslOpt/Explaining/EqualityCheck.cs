using DslOpt.CompilerServices;
using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Explaining;

/// <summary>Finds an equality that the best design passes only because its values are as small as the default tolerance.</summary>
internal static class EqualityCheck
{
    /// <summary>A miss below this share of the tolerance may be a 0 that a solver has not quite reached.</summary>
    private const double DustShare = 1e-3;

    /// <summary>Terms that leave more than this share of their size do not balance.</summary>
    private const double LargestImbalance = 1e-3;

    /// <returns>A sentence that names it, or null.</returns>
    public static string? Fault(Evaluator evaluator)
    {
        var (model, best) = (evaluator.Model, evaluator.Ledger.Best);
        if (!best.Looseness.Matters || !best.Outcome.IsFeasible || model.Has(ModelTraits.Noisy) || evaluator.Derivatives.Reals.Length == 0)
        {
            return null;
        }

        var (looseness, loosest) = best.Looseness.Loosest(best.Measurement.Readings.Values);
        var unmet = model.IsAllFormulas ? (looseness > DustShare ? Unbalanced(evaluator.Snapshot, best.Measurement.Design) : null)
            : looseness * Limit.AcceptedError > DefaultTolerances.UsualShare ? loosest
            : null;
        return unmet is null
            ? null
            : $"{unmet.Label.Name} is within the default tolerance of 0, but only because its values are that small. "
                + "It is not met. If so small a miss is acceptable, give it a Tolerance.";
    }

    /// <summary>A solver meets a linear equality to the last digits if anything can.</summary>
    private static ConstraintSpec? Unbalanced(Snapshot snapshot, double[] design)
    {
        if (snapshot.Recorded is not { } recorded)
        {
            return null;
        }

        var (values, sums) = (new double[recorded.Graph.Nodes.Length], new AdditiveTerms(recorded.Graph));
        recorded.Graph.Evaluate(design, values);
        foreach (var row in recorded.Rows)
        {
            var miss = Math.Abs(values[row.Value]);
            if (row.Limits[0] is { IsExact: true, Value: 0 } limit && miss > DustShare * limit.Tolerance
                && sums.Of(row.Value) is var (constant, terms) && terms.TrueForAll(term => term.Node < design.Length)
                && miss > LargestImbalance * (Math.Abs(constant) + terms.Sum(term => Math.Abs(term.Weight * design[term.Node]))))
            {
                return snapshot.Model.Constraints[row.Constraint];
            }
        }

        return null;
    }
}
