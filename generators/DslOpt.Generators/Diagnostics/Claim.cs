using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using DslOpt.Generators.Intervals;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Operations;

namespace DslOpt.Generators.Diagnostics;

/// <summary>A condition in the engineer's terms.</summary>
/// <param name="Location">The expression that a message points at.</param>
/// <param name="Watched">The values whose ranges explain a proof.</param>
/// <param name="Explain">
/// Given those ranges, the end of a sentence, as in ": this side stays between 1 and 2, and must be at least 3".
/// </param>
/// <param name="Aside">What it demands, in brackets, for a list of conditions.</param>
internal sealed record Claim(Location Location, Node[] Watched, Func<Interval[], string> Explain, string Aside)
{
    /// <param name="place">Where its comparison was written, if it is one.</param>
    /// <param name="whole">The member's whole expression.</param>
    public static Claim Of(Condition condition, Graph graph, IOperation? place, Location whole)
    {
        if (condition.Value is { } value)
        {
            var demand = Demand(condition.Constraint);
            return new(
                whole,
                [value],
                ranges => $": its value {Figures.Range(ranges[0], NearestLimit(condition.Constraint, ranges[0]))}, and must be {demand}",
                $" ({demand})");
        }

        var isNegated = condition.Holds.Op == Op.Not;
        var test = isNegated ? condition.Holds[0] : condition.Holds;
        if (test.Op is not (Op.Less or Op.LessOrEqual or Op.Equal) || place is not IBinaryOperation comparison)
        {
            return new(whole, [], _ => "", "");
        }

        // The graph has no "greater": it swaps the sides.
        var isSwapped = comparison.OperatorKind is BinaryOperatorKind.GreaterThan or BinaryOperatorKind.GreaterThanOrEqual;
        var (left, right) = isSwapped ? (test[1], test[0]) : (test[0], test[1]);
        var aside = $" ({Findings.Quote(comparison.Syntax).Trim('\'')})";
        if (left.IsConstant != right.IsConstant)
        {
            var (side, syntax, limit) = right.IsConstant
                ? (left, comparison.LeftOperand.Syntax, right.Number)
                : (right, comparison.RightOperand.Syntax, left.Number);
            var demand = $"{Relation(test.Op, isLesser: side == test[0], isNegated)} {Figures.Typed(limit)}{UnitOf(condition.Constraint)}";
            return new(
                syntax.GetLocation(), [side], ranges => $": this side {Figures.Range(ranges[0], limit)}, and must be {demand}", aside);
        }

        var relation = Relation(test.Op, isLesser: !isSwapped, isNegated);
        return new(
            comparison.Syntax.GetLocation(),
            [left, right, graph.Arithmetic(Op.Subtract, left, right)],
            ranges => Compare(ranges[0], ranges[1], ranges[2], relation),
            aside);
    }

    private static string Compare(Interval left, Interval right, Interval difference, string relation) => left.High <= right.Low
        || right.High <= left.Low
        ? $": the left side {Figures.Range(left, left.High <= right.Low ? right.Low : right.High)}, and must be {relation} the right side, "
            + $"which {Figures.Range(right, left.High <= right.Low ? left.High : left.Low)}"
        : $": the left side minus the right side {Figures.Range(difference, 0)}, and must be {relation} 0";

    private static string Relation(Op op, bool isLesser, bool isNegated) => op == Op.Equal
        ? (isNegated ? "other than" : "equal to")
        : (IsStrict: op == Op.Less != isNegated, IsLesser: isLesser != isNegated) switch
        {
            (true, true) => "below",
            (true, false) => "above",
            (false, true) => "at most",
            (false, false) => "at least",
        };

    private static string Demand(ConstraintMember constraint) => (constraint.AtLeast, constraint.AtMost) switch
    {
        ({ } least, { } most) =>
            least == most ? $"equal to {Figures.Typed(least)}" : $"between {Figures.Typed(least)} and {Figures.Typed(most)}",
        ({ } least, null) => $"at least {Figures.Typed(least)}",
        (_, var most) => $"at most {Figures.Typed(most ?? 0)}",
    } + UnitOf(constraint);

    private static double NearestLimit(ConstraintMember constraint, Interval range) =>
        constraint.AtMost is { } most && !(range.High < constraint.AtLeast) ? most : constraint.AtLeast ?? 0;

    private static string UnitOf(ConstraintMember constraint) => string.IsNullOrWhiteSpace(constraint.Unit) ? "" : " " + constraint.Unit;
}
