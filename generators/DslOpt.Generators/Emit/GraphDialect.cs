using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;

namespace DslOpt.Generators.Emit;

/// <summary>The nodes of the runtime's graph, by their numbers.</summary>
internal sealed class GraphDialect(ProblemClass problem, MemberAccess access) : Dialect(problem, access)
{
    public override bool IsWide(Node node) => node.IsVarying;

    public override string Widen(Node node, string code) => node.IsVarying ? code : $"__graph.Constant({code})";

    public override string Spell(Node node, Func<Node, string> codeOf)
    {
        if (!node.IsVarying || node.Op == Op.Variable)
        {
            return base.Spell(node, codeOf);
        }

        var x = node.Operands.Select(operand => Widen(operand, codeOf(operand))).ToArray();
        var all = string.Join(", ", x);
        return node.Op switch
        {
            Op.Element => $"__graph.Element({codeOf(node[0])}, {x[1]})",
            Op.Power => $"__graph.Call(__Function.Pow, {x[0]}, __graph.Constant({Numbers.Literal(node.Number)}))",
            Op.Call => $"__graph.Call(__Function.{node.Function}, {all})",
            Op.Select when node.Type == NodeType.Bool => $"__graph.Either({all})",
            _ => $"__graph.{node.Op}({all})",
        };
    }
}
