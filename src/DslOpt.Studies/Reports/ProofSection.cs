using DslOpt.CompilerServices;
using static DslOpt.Modelling.NumberText;

namespace DslOpt.Studies;

/// <summary>What a run has shown, and what that rests on.</summary>
internal static class ProofSection
{
    public static void AddTo(HtmlPage page, Result result)
    {
        var claim = result.Run.Proof?.Text ?? (result.IsUnbounded ? result.Notes[^1]
            : result.IsFeasible && !result.Problem.Model.HasObjective ? "The design meets every constraint, which is all that was asked."
            : "Nothing was proved: this is the design that was found, and a better one may exist.");
        page.Heading("What was proved").Paragraph(claim);
        page.Paragraph("All of this report assumes that:").List(Assumptions(result).OfType<string>());
    }

    private static IEnumerable<string?> Assumptions(Result result)
    {
        var (model, options) = (result.Problem.Model, result.Run.Options);
        yield return "The class's code and its parameters describe the real thing. Nothing here tests that.";
        yield return "Only the variables may change, and only within their bounds and their allowed values.";
        yield return result.Run.Proof is { Bound: not null } or { IsInfeasible: true }
            ? "The formulas that were read from the code are right. They were compared with it during the run, and did not differ."
            : null;
        yield return Array.Exists(model.Constraints, constraint => constraint.IsExact)
            ? "An equality without a stated tolerance may be missed in its last digits, by about a millionth at most."
            : null;
        yield return model.Has(ModelTraits.Noisy) ? "The class is noisy, so every value is an estimate from repeated runs." : null;
        if (!options.IsRobustFor(result.Problem))
        {
            yield return model.Variations.Length > 0 ? "Every value is exactly nominal: the class's tolerances and scatter were ignored."
                : "Every value is exact: the class states no tolerance or scatter.";
            yield break;
        }

        yield return Array.Exists(model.Variations, variation => !variation.IsScatter) ? "No value leaves its tolerance." : null;
        yield return Array.Exists(model.Variations, variation => variation.IsScatter)
            ? "The scatters are independent and as stated, "
                + $"and each constraint need only hold {Percent(options.Reliability, "G12")} of the time."
            : null;
    }
}
