using DslOpt.Evaluation;
using DslOpt.Modelling;

namespace DslOpt.Explaining;

// The sentences about a result that does not meet its constraints.
internal sealed partial class Sensitivity
{
    /// <summary>A smaller share of the objective would not show in the result's digits.</summary>
    private const double NotableGain = 1e-6;

    private const int MostNamed = 12;

    private Sides Sides => field ??= new(snapshot, best.Measurement);

    private string? AboutNearMiss()
    {
        var cost = best.NearMiss.Cost;
        if (!(best.Outcome.Cost - cost > NotableGain * Math.Abs(cost)))
        {
            return null;
        }

        var failing = best.NearMiss.Margins.Index().Where(row => row.Item < 0).Select(row => row.Index);
        return $"A better design, with the objective {NumberText.Number(model.SwapSign(cost))}, {FailsByRounding(failing)}";
    }

    private string FailsByRounding(IEnumerable<int> rows) =>
        $"fails only by rounding, in {string.Join(", ", rows.Take(MostNamed).Select(NameOf))}. "
        + "Write limits that leave no room between them as one EqualTo, or give the limit a Tolerance.";

    private string NameOf(int row) => Sides.NameOf(derivatives.Rows[row].Number, derivatives.Rows[row].Element);

    private string StateOf(int row) => margins[row] switch
    {
        >= 0 => $"{NameOf(row)} is at its limit",
        CompilerServices.Verdict.JustFails => $"{NameOf(row)} fails because its two sides are equal",
        _ => $"{NameOf(row)} fails by {NumberText.Margin(-margins[row])} {derivatives.Rows[row].Constraint.Label.Unit}".TrimEnd(),
    };

    /// <summary>
    /// At the least violation, the pull of the failing limits is held by the active ones and the bounds that they conflict with.
    /// </summary>
    private IEnumerable<string> ExplainConflict()
    {
        if (!best.Outcome.IsFinite || derivatives.Rows.Length != margins.Length)
        {
            yield break;
        }

        var pull = new double[derivatives.Reals.Length];
        for (var row = 0; row < margins.Length && slopes is not null; row++)
        {
            Dense.Add(pull, margins[row] < 0 ? -1 : 0, slopes.Row(row));
        }

        var balance = slopes is null ? null : BalanceOf(pull, slopes);
        for (var row = 0; row < margins.Length; row++)
        {
            Conflicts[row] = margins[row] < 0 || (balance?.IsLoaded(row) ?? IsActive[row]);
        }

        // What fails comes first, since a long list is cut. An equality has a row for each side.
        var rows = Enumerable.Range(0, margins.Length).Where(row => Conflicts[row]).OrderBy(row => margins[row] >= 0)
            .DistinctBy(row => (derivatives.Rows[row].Number, derivatives.Rows[row].Element)).ToList();
        var bounds = new List<string>();
        for (var k = 0; k < derivatives.Reals.Length; k++)
        {
            var slot = model.FreeSlots[derivatives.Reals[k]];
            var side = model.Axes[slot].SideOf(best.Measurement.Design[slot]);
            if (side != 0 && (balance?.IsLoaded(margins.Length + k) ?? true))
            {
                bounds.Add($"{model.Axes[slot].Name} is at its {(side < 0 ? "lower" : "upper")} bound");
            }
        }

        var unnamed = rows.Count + bounds.Count - MostNamed;
        var parts = rows.Select(StateOf).Concat(bounds).Take(MostNamed).Distinct();
        yield return $"In conflict: {string.Join("; ", parts)}{(unnamed > 0 ? $"; and {unnamed} more" : "")}.";
        if (!failsPlainly && nearMisses.Count > 0)
        {
            yield return $"The design {FailsByRounding(nearMisses)}";
        }
    }
}
