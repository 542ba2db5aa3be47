using DslOpt.Generators.Declarations;
using DslOpt.Generators.Formulas;
using Microsoft.CodeAnalysis;
using static DslOpt.Generators.Emit.CodeWriter;

namespace DslOpt.Generators.Emit;

/// <summary>
/// Spells a formula's operations for one kind of number. This one spells them for plain doubles, as the others do
/// for what is the same for all candidates.
/// </summary>
internal class Dialect(ProblemClass problem, MemberAccess access)
{
    /// <summary>The first slot of each variable: a known count, plus the lengths of some arrays.</summary>
    private readonly List<(int Known, VariableMember[] Lengths)> starts = [(0, [])];

    /// <summary>The nodes that must equal what C# gives to the bit.</summary>
    public HashSet<Node> Sensitive { get; set; } = [];

    /// <summary>Whether the node has the dialect's own number type.</summary>
    public virtual bool IsWide(Node node) => false;

    /// <summary>The value of a node in the dialect's own number type.</summary>
    public virtual string Widen(Node node, string code) => code;

    /// <param name="node">The operation.</param>
    /// <param name="codeOf">Gives the code of an operand.</param>
    public virtual string Spell(Node node, Func<Node, string> codeOf)
    {
        var x = node.Operands.Select(codeOf).ToArray();
        return node.Op switch
        {
            Op.Constant => node.Type switch
            {
                NodeType.Bool => Bool(node.IsTrue),
                NodeType.Int => node.Number < 0 ? $"({Int(node.Number)})" : Int(node.Number),
                _ => Numbers.Literal(node.Number),
            },
            Op.Variable => $"__design[{SlotOf((int)node.Number, node[0], x[0])}]",
            Op.Parameter => AsNumber(node.Symbol!.ValueType(), access.Read(node.Symbol!)),
            Op.Member =>
                AsNumber(node.Symbol!.ValueType(), node.Symbol!.ContainingType.IsValueType
                    ? $"{x[0]}.{Name(node.Symbol.Name)}"
                    : $"({x[0]}?.{Name(node.Symbol.Name)} ?? default)"),
            Op.Element when node[1].Type == NodeType.Real => $"__Lanes.Element({x[0]}, (int){x[1]})",
            Op.Element => AsNumber((ITypeSymbol)node.Symbol!, x.Length == 2
                ? $"((uint){x[1]} < ({x[0]}?.Length ?? 0) ? {x[0]}[{x[1]}] : default)"
                : $"((uint){x[1]} < ({x[0]}?.GetLength(0) ?? 0) && (uint){x[2]} < {x[0]}.GetLength(1) ? {x[0]}[{x[1]}, {x[2]}] : default)"),
            Op.Length => $"({x[0]}?.GetLength({Int(node.Number)}) ?? 0)",
            Op.IsNull => $"({x[0]} is null)",
            Op.Add => $"({x[0]} + {x[1]})",
            Op.Subtract => $"({x[0]} - {x[1]})",
            Op.Multiply => $"({x[0]} * {x[1]})",
            Op.Divide => $"({x[0]} / {x[1]})",
            Op.Negate => $"(-{x[0]})",
            Op.Power => $"__Math.Pow({x[0]}, {Int(node.Number)})",
            Op.Call => node.Function == "Remainder" ? $"({x[0]} % {x[1]})" : $"__Math.{node.Function}({string.Join(", ", x)})",
            Op.ToReal => $"((double){x[0]})",
            Op.ToInt => $"((int){x[0]})",
            Op.Less => $"({x[0]} < {x[1]})",
            Op.LessOrEqual => $"({x[0]} <= {x[1]})",
            Op.Equal => $"({x[0]} == {x[1]})",
            Op.And => $"({x[0]} & {x[1]})",
            Op.Or => $"({x[0]} | {x[1]})",
            Op.Not => $"(!{x[0]})",
            Op.Select => $"({x[0]} ? {x[1]} : {x[2]})",
            _ => $"__Verdict.Settle({x[0]}, {x[1]})",
        };
    }

    /// <summary>A small power as products, by squaring.</summary>
    protected static string Products(string x, int power) =>
        power == 1 ? x : power % 2 == 1 ? $"({Products(x, power - 1)} * {x})" : $"({Products(x, power / 2)} * {Products(x, power / 2)})";

    private static string AsNumber(ITypeSymbol? type, string code) =>
        type is INamedTypeSymbol { EnumUnderlyingType.SpecialType: SpecialType.System_Int32 } ? $"((int){code})" : code;

    private string SlotOf(int ordinal, Node element, string code)
    {
        while (starts.Count <= ordinal)
        {
            var (variable, (count, lengths)) = (problem.Variables[starts.Count - 1], starts[^1]);
            starts.Add(variable is { IsArray: true, Count: null }
                ? (count, [.. lengths, variable])
                : (count + (variable.IsArray ? variable.Count ?? 0 : 1), lengths));
        }

        var known = starts[ordinal].Known + (element.IsConstant ? element.Number : 0);
        List<string> terms = [.. starts[ordinal].Lengths.Select(variable => $"{access.Read(variable.Symbol)}.Length")];
        terms.AddRange(element.IsConstant ? [] : [code]);
        terms.AddRange(known == 0 && terms.Count > 0 ? [] : [Int(known)]);
        return string.Join(" + ", terms);
    }
}

/// <summary>Four candidates at once. A truth value is a mask.</summary>
internal sealed class LaneDialect(ProblemClass problem, MemberAccess access) : Dialect(problem, access)
{
    public override bool IsWide(Node node) => node.IsVarying;

    public override string Widen(Node node, string code) =>
        node.IsVarying ? code
        : node.Type != NodeType.Bool ? $"__Vector.Create({code})"
        : node.IsConstant ? (node.IsTrue ? "__Lane.AllBitsSet" : "__Lane.Zero")
        : $"({code} ? __Lane.AllBitsSet : __Lane.Zero)";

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
            Op.Element => $"__Lanes.Gather({codeOf(node[0])}, {x[1]})",
            Op.Power when Sensitive.Contains(node) =>
                $"__Lanes.Exactly(__Function.Pow, {x[0]}, __Vector.Create({Numbers.Literal(node.Number)}))",
            Op.Power when node.Number > 0 => Products(x[0], (int)node.Number),
            Op.Power => $"__Lanes.Reciprocal({Products(x[0], (int)-node.Number)}, {x[0]}, {Int(node.Number)})",
            Op.Call when node.Function is "Abs" or "Sqrt" or "Floor" or "Ceiling" => $"__Vector.{node.Function}({all})",

            // .NET 8's vectors lack these, or treat NaN otherwise than Math does.
            Op.Call when node.Function is "Truncate" or "Round" or "Min" or "Max" => $"__Lanes.{node.Function}({all})",
            Op.Call => $"__Lanes.{(Sensitive.Contains(node) ? "Exactly" : "Apply")}(__Function.{node.Function}, {all})",
            Op.Less => $"__Vector.LessThan({all})",
            Op.LessOrEqual => $"__Vector.LessThanOrEqual({all})",
            Op.Equal => $"__Vector.Equals({all})",
            Op.Not => $"(~{x[0]})",
            Op.Select => $"__Vector.ConditionalSelect({all})",
            Op.Settle => $"__Lanes.Settle({all})",
            _ => base.Spell(node, operand => Widen(operand, codeOf(operand))),
        };
    }
}

/// <summary>Numbers that record their derivatives. Truth values stay plain.</summary>
internal sealed class TracedDialect(ProblemClass problem, MemberAccess access) : Dialect(problem, access)
{
    /// <summary>
    /// The slope of one over a power squares that power, which for lower exponents overflows at lengths and loads that occur.
    /// </summary>
    private const int LowestInverted = -4;

    public override bool IsWide(Node node) => node.IsVarying && node.Type == NodeType.Real;

    public override string Widen(Node node, string code) => node.IsVarying || node.Type != NodeType.Real ? code : $"((__Traced){code})";

    public override string Spell(Node node, Func<Node, string> codeOf)
    {
        if (!IsWide(node) || node.Op == Op.Element)
        {
            var plain = base.Spell(node, operand => IsWide(operand) ? $"{codeOf(operand)}.Value" : codeOf(operand));
            return IsWide(node) ? $"((__Traced){plain})" : plain;
        }

        var x = node.Operands.Select(codeOf).ToArray();
        return node.Op switch
        {
            Op.Power when Sensitive.Contains(node) || node.Number < LowestInverted =>
                $"__Traced.Apply(__Function.Pow, {x[0]}, {Numbers.Literal(node.Number)})",
            Op.Power => node.Number > 0 ? Products(x[0], (int)node.Number) : $"(1d / {Products(x[0], (int)-node.Number)})",
            Op.Call => $"__Traced.Apply(__Function.{node.Function}, {string.Join(", ", x)})",
            Op.Settle => $"__Traced.Settle({x[0]}, {x[1]})",
            _ => base.Spell(node, operand => node.Op == Op.Select ? Widen(operand, codeOf(operand)) : codeOf(operand)),
        };
    }
}
