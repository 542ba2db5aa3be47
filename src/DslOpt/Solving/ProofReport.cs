using DslOpt.Algorithms;
using DslOpt.Modelling;
using static DslOpt.Modelling.NumberText;

namespace DslOpt;

/// <summary>What a proof's finding means for the design that a run ended with.</summary>
internal sealed record ProofReport
{
    private const int MostNamed = 8;
    private const int UsualDigits = 10, MostDigits = 16;

    private readonly Model model;
    private readonly double gap;

    public ProofReport(Model model, Finding finding, Outcome best, double gap, string[] conflict)
    {
        this.model = model;
        Finding = finding;
        this.gap = gap;
        Conflict = conflict;
        if (best.IsFeasible && finding.IsInfeasible)
        {
            Text = "Not proved: the class accepts a design that its formulas, as they were read, do not.";
            return;
        }

        IsInfeasible = finding.IsInfeasible;
        IsOptimal = best.IsFeasible && finding.Proves(best.Cost, gap);
        var bound = best.IsFeasible ? Math.Min(finding.Bound, best.Cost) : finding.Bound;
        Bound = double.IsFinite(bound) ? model.SwapSign(bound) + 0.0 : null;
        Text = IsInfeasible ? Infeasible() : IsOptimal ? Proved(best.Cost) : Open(best, bound);
    }

    public Finding Finding { get; }

    /// <summary>The names of the finding's conflict, as the lines of the report have them.</summary>
    public string[] Conflict { get; }

    public bool IsOptimal { get; init; }

    public bool IsInfeasible { get; }

    /// <summary>In the objective's own sign.</summary>
    public double? Bound { get; }

    public string Text { get; }

    private string NoneBetter =>
        $"no feasible design is {(model.SwapSign(1) > 0 ? "below" : "above")} {Number(Outwards(Bound!.Value), $"G{Digits}")}{Assumption}.";

    /// <summary>Enough to show the gap beside a large constant.</summary>
    private int Digits => Math.Abs(Bound!.Value) / Finding.Scale.Times(gap) is > 1 and < double.PositiveInfinity and var gaps
        ? Math.Clamp((int)Math.Log10(gaps) + 3, UsualDigits, MostDigits)
        : UsualDigits;

    private string Assumption => AboutEqualities + (Finding.AssumesNoOverflow ? ", unless an int overflows" : "");

    private string AboutEqualities => Finding.ToleranceShare switch
    {
        null => "",
        1 => ", even with the default tolerance of the equalities",
        _ => " if its equalities hold exactly",
    };

    private string By => Finding.Solver is { } solver ? $" by {solver}" : "";

    /// <summary>So that the digits shown are still a bound.</summary>
    private double Outwards(double bound) => double.IsInteger(bound) && Rounded(bound, Digits) == bound
        ? bound
        : bound - model.SwapSign(Math.Pow(10, 1 - Digits) * Math.Abs(bound));

    private string Proved(double cost) => Finding.Scale.Floor > gap * Finding.Scale.Size && Finding.Bound < cost
        ? $"Proved best{By} to within {Number(Finding.Scale.Floor, "G2")}"
            + $"{(Math.Abs(cost) <= Finding.Scale.Floor ? " of 0" : "")}: {NoneBetter}"
        : $"Proved best{By} to a gap of {Number(gap, "G3")}: {NoneBetter}";

    private string Open(Outcome best, double bound)
    {
        if (!best.IsFeasible)
        {
            return $"Not proved infeasible: {Finding.Obstacle}.";
        }

        if (Bound is null)
        {
            return $"Best found, not proved: {Finding.Obstacle}.";
        }

        var distance = best.Cost - bound;
        var share = distance < Math.Abs(best.Cost) ? $" ({Number(100 * distance / Math.Abs(best.Cost), "G2")} %)" : "";
        var source = Finding.Solver is { } solver ? $", by the bound of {solver}" : "";
        return $"At most {Number(distance, "G3")}{share} from the best{source}: {NoneBetter} Not proved: {Finding.Obstacle}.";
    }

    private string Infeasible()
    {
        var more = Conflict.Length > MostNamed ? $" and {Conflict.Length - MostNamed} more" : "";
        return Finding.Solver is not null ? $"Proved infeasible{By}: no design within the bounds meets all constraints{Assumption}."
            : Conflict.Length == 0
            ? "Proved infeasible: no design within the bounds has a finite objective."
            : "Proved infeasible: no design within the bounds meets "
                + $"{string.Join(", ", Conflict.Take(MostNamed))}{more}{(Conflict.Length > 1 ? " together" : "")}.";
    }
}
