using DslOpt.Intervals;

namespace DslOpt.Proving;

/// <summary>Says what keeps a proof open, and in which member.</summary>
internal static class Obstacles
{
    /// <param name="tree">The search.</param>
    /// <param name="stop">Why it stopped, or null if it had nothing left to split.</param>
    public static string Of(BranchAndBound tree, string? stop)
    {
        var model = tree.Model;
        if (tree.Weakest is not { } part)
        {
            return stop ?? "the best design may owe its cost to the tolerance of an equality";
        }

        if (double.IsNegativeInfinity(part.Bound))
        {
            return Unbounded(model, part.Ranges) + (stop is null ? "" : $", and {stop}");
        }

        return stop ?? $"rounding cannot tell on which side of a limit or a jump{Place(model, part.Ranges)} a better design would fall";
    }

    /// <summary>Follows open ranges down from the cost to the variable or the operation where they begin.</summary>
    private static string Unbounded(Reformulation model, Interval[] ranges)
    {
        var column = model.Cost.Result;
        while (model.Columns[column].Definition is { } term)
        {
            var open = Array.FindIndex(term.Operands, operand => ranges[operand].HasInfinity);
            if (open < 0)
            {
                var isDivision = term is ProductTerm { IsQuotient: true } or PowerTerm { Exponent: < 0 };
                return $"{(isDivision ? "a divisor" : "a function")} in {model.Columns[column].Member} can "
                    + $"{(isDivision ? "be 0" : "be infinite")}";
            }

            column = term.Operands[open];
        }

        return column < model.Slots
            ? $"nothing bounds {model.Model.Axes[column].Name}"
            : $"{model.Columns[column].Member} holds an infinite constant";
    }

    private static string Place(Reformulation model, Interval[] ranges)
    {
        foreach (var term in model.Terms)
        {
            var range = ranges[term.Result];
            if (range.HasInfinity || (term.Jumps && range.Low < range.High))
            {
                return $" in {model.Columns[term.Result].Member}";
            }
        }

        var tight = model.Requirements.Find(requirement => ranges[requirement.Column] is var range
            && (range.Low == requirement.Allowed.Low || range.High == requirement.Allowed.High));
        return tight is null ? "" : $" in {tight.Member}";
    }
}
