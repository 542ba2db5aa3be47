using DslOpt.Modelling;

namespace DslOpt;

/// <summary>How the objective of an unbounded problem improves without end.</summary>
/// <param name="From">A feasible design.</param>
/// <param name="To">One far out along the way.</param>
/// <param name="IsProved">False if it was only seen to.</param>
internal sealed record Runaway(double[] From, double[] To, bool IsProved)
{
    private const int MostNamed = 8;

    public string Describe(Model model)
    {
        var slots = Enumerable.Range(0, From.Length).Where(slot => From[slot] != To[slot]).ToList();
        var moves = slots.Take(MostNamed).Select(slot => $"{model.Axes[slot].Name} {(To[slot] > From[slot] ? "rises" : "falls")}");
        var more = slots.Count > MostNamed ? $" and {NumberText.Number(slots.Count - MostNamed, "N0")} more move" : "";
        return $"{(IsProved ? "Proved unbounded" : "Unbounded as far as was seen, which is no proof")}: "
            + $"{model.SoleGoal?.Label.Name ?? "the weighted sum"} improves without end as {string.Join(", ", moves)}{more}. "
            + "Look for a missing constraint or bound.";
    }
}
