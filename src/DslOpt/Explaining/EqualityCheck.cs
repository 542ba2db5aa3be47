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

    /// <summary>A black box's reading that never misses by more may be an identity, which only rounding or short data disturb.</summary>
    private const double LargestRounding = 1e-10;

    /// <summary>Adds a note that names such an equality.</summary>
    /// <returns>False if it is plain that one is not met.</returns>
    public static bool Passes(Evaluator evaluator)
    {
        var (model, best) = (evaluator.Model, evaluator.Ledger.Best);
        if (!best.Looseness.Matters || !best.Outcome.IsFeasible || model.Has(ModelTraits.Noisy) || evaluator.Derivatives.Reals.Length == 0)
        {
            return true;
        }

        var (looseness, loosest, usualMiss) = best.Looseness.Loosest(best.Measurement.Readings.Values);
        var unmet = model.IsAllFormulas ? (looseness > DustShare ? Unbalanced(evaluator.Snapshot, best.Measurement.Design) : null)
            : looseness * Limit.AcceptedError > DefaultTolerances.UsualShare ? loosest
            : null;
        if (unmet is null)
        {
            return true;
        }

        var isPlain = model.IsAllFormulas || usualMiss > LargestRounding;
        evaluator.Ledger.Notes.Add($"{unmet.Label.Name} is within the default tolerance of 0, but only because its values are that small. "
            + $"It {(isPlain ? "is not" : "may not be")} met. Give it a Tolerance that suits its size.");
        return !isPlain;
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
                && sums.Of(row.Value) is (var constant, [_, ..] terms) && terms.TrueForAll(term => term.Node < design.Length)
                && miss > LargestImbalance * (Math.Abs(constant) + terms.Sum(term => Math.Abs(term.Weight * design[term.Node]))))
            {
                return snapshot.Model.Constraints[row.Constraint];
            }
        }

        return null;
    }
}
