using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;

namespace DslOpt.Generators.Diagnostics;

/// <summary>OPT201: why a member is not a formula.</summary>
internal static class GeneralPathRule
{
    public static void Check(ProblemClass problem, ClassFormulas formulas, Findings findings)
    {
        foreach (var formula in formulas.Members.Where(formula => !formulas.IsFormula(formula) && formula.Failure?.Message != "code that does not compile"))
        {
            var state = formula.IsRead && !problem.IsNoisy
                ? Node.Reach([.. formula.Values, formula.Fault]).Find(node => node.ReadsMutable && node.Op is Op.Parameter or Op.Member or Op.Element)
                : null;
            var cause = formula.Failure?.Message
                ?? (state is null ? "[Problem(Noisy = true)]" : $"{(state.Op == Op.Element ? "an array" : $"'{state.Symbol!.Name}'")}, which the class's other code may write");
            var place = formula.Failure?.At ?? (state is null ? null : formulas.Graph.Sources!.PlaceOf(state, formula.Member.Symbol));
            findings.Add(
                Rules.GeneralPath,
                place?.Syntax.GetLocation() ?? findings.ExpressionOf(formula.Member.Symbol),
                $"'{formula.Member.Name}' takes the general path because of {cause}. It runs as written, without exact derivatives or checks of its range");
        }
    }
}
