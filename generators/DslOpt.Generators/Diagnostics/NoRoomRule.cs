using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;

namespace DslOpt.Generators.Diagnostics;

/// <summary>OPT117: an equality written as two limits, which only a lucky last bit can meet.</summary>
internal static class NoRoomRule
{
    public static void Check(ProblemClass problem, ClassFormulas formulas, Findings findings)
    {
        var demands = new Dictionary<(Node Lesser, Node Greater), MemberFormula>();
        foreach (var member in formulas.Members)
        {
            var isReported = false;
            foreach (var (lesser, greater) in DemandsOf(member, formulas.Graph))
            {
                if (!isReported && demands.TryGetValue((greater, lesser), out var other)
                    && IsRounded(lesser, problem) | IsRounded(greater, problem))
                {
                    isReported = true;
                    var subject = other == member
                        ? $"The conditions of '{member.Member.Name}'"
                        : $"'{other.Member.Name}' and '{member.Member.Name}'";
                    var message = $"{subject} leave no room between them, so a design must meet them to the last bit. "
                        + "Write one [Constraint(EqualTo = ...)], or give a limit a Tolerance";
                    findings.Add(Rules.NoRoom, member.Member.Location, message);
                }

                demands[(lesser, greater)] = member;
            }
        }
    }

    /// <summary>The pairs of values of which the first must be at most the second, with no tolerance.</summary>
    private static IEnumerable<(Node Lesser, Node Greater)> DemandsOf(MemberFormula member, Graph graph)
    {
        if (member.Member is not ConstraintMember { Tolerance: 0, IsExact: false } constraint
            || constraint is { AtLeast: not null, AtMost: not null })
        {
            return [];
        }

        if (constraint.IsRule)
        {
            return member.Values.SelectMany(Intervals.Condition.Conjuncts).Where(test => test.Op == Op.LessOrEqual)
                .Select(test => (test[0], test[1]));
        }

        return (constraint.AtLeast ?? constraint.AtMost) is { } limit
            ? member.Values.Select(value => AsPair(value, graph.Constant(limit)))
                .Select(pair => constraint.AtMost is null ? (pair.Limit, pair.Value) : pair)
            : [];
    }

    /// <summary>A difference that is held to 0 compares its two terms.</summary>
    private static (Node Value, Node Limit) AsPair(Node value, Node limit) => (value.Op, limit.Number) switch
    {
        (Op.Subtract, 0) => (value[0], value[1]),
        (Op.Negate, 0) => AsPair(value[0], limit) is var (inner, zero) ? (zero, inner) : default,
        _ => (value, limit),
    };

    /// <summary>Whether it is computed from a variable that can take any real value.</summary>
    private static bool IsRounded(Node value, ProblemClass problem) => value.Op != Op.Variable
        && value.Function is not ("Floor" or "Ceiling" or "Round" or "Truncate")
        && Node.Reach([value])
            .Exists(node => node.Op == Op.Variable && problem.Variables[(int)node.Number] is { IsInteger: false, Values: null, Step: 0 });
}
