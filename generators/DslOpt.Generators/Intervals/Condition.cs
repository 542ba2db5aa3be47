using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;

namespace DslOpt.Generators.Intervals;

/// <summary>
/// One thing that must hold by itself: a limit on a number or on an array's element, or one operand of a bool's <c>&amp;&amp;</c>.
/// </summary>
/// <param name="Formula">The constraint that it belongs to.</param>
/// <param name="Name">The constraint's name, with the element's index.</param>
/// <param name="Holds">Its truth value.</param>
/// <param name="Fault">Where <paramref name="Holds"/> says nothing of what C# does.</param>
/// <param name="Value">For a limit, the number that is limited.</param>
internal sealed record Condition(MemberFormula Formula, string Name, Node Holds, Node Fault, Node? Value)
{
    public ConstraintMember Constraint => (ConstraintMember)Formula.Member;

    /// <param name="values">The formula's values, flattened.</param>
    /// <param name="fault">Its fault, flattened.</param>
    public static List<Condition> Of(MemberFormula formula, List<Node> values, Node fault, Graph graph)
    {
        var constraint = (ConstraintMember)formula.Member;
        return constraint.IsRule
            ? [.. Conjuncts(values[0]).Select(part => new Condition(formula, constraint.Name, part, fault, null))]
            : [.. values.Select((value, i) => new Condition(
                formula,
                constraint.IsArray ? $"{constraint.Name}[{Numbers.Show(i)}]" : constraint.Name,
                Within(constraint, value, graph),
                fault,
                value))];
    }

    public static IEnumerable<Node> Conjuncts(Node rule)
    {
        var seen = new HashSet<Node>();
        for (var pending = new Stack<Node>([rule]); pending.Count > 0;)
        {
            var node = pending.Pop();
            if (!seen.Add(node))
            {
                continue;
            }

            if (node.Op == Op.And)
            {
                pending.Push(node[1]);
                pending.Push(node[0]);
            }
            else
            {
                yield return node;
            }
        }
    }

    /// <summary>Rounded as the runtime's margins are: the distance to a limit first, then the tolerance.</summary>
    private static Node Within(ConstraintMember constraint, Node value, Graph graph)
    {
        Node InOrder(Node lesser, Node greater) => constraint.Tolerance > 0
            ? graph.Compare(Op.LessOrEqual, graph.Arithmetic(Op.Subtract, lesser, greater), graph.Constant(constraint.Tolerance))
            : graph.Compare(Op.LessOrEqual, lesser, greater);

        return graph.And(
            constraint.AtLeast is { } least ? InOrder(graph.Constant(least), value) : graph.True,
            constraint.AtMost is { } most ? InOrder(value, graph.Constant(most)) : graph.True);
    }
}
