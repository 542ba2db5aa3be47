using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Proving;

// What is known of each node before any column is made.
internal sealed partial class TermBuilder
{
    /// <summary>Notes whether the current node is always whole, curved, moved by a real variable, or possibly infinite.</summary>
    private void Describe(Node node)
    {
        if (node.Op == Op.Constant)
        {
            isWhole[current] = double.IsInteger(graph.Constants[node.A]);
            mayBeInfinite[current] = ranges[current].HasInfinity;
            return;
        }

        // A sum or a product of variables with open ranges is taken not to overflow. Any other open range is believed.
        var isOpenByVariables = node.Op is not (Op.Divide or Op.Call or Op.Single) || IsTame(node);
        var hasOpenOperand = false;
        var areWhole = true;
        isCurved[current] = !IsLinear(node);
        var operands = OperandsOf(node);
        for (var k = 0; k < operands.Length; k++)
        {
            areWhole &= isWhole[operands[k]];
            isOpenByVariables &= !mayBeInfinite[operands[k]];
            hasOpenOperand |= ranges[operands[k]].HasInfinity;
            dependsOnReals[current] |= dependsOnReals[operands[k]];
            isCurved[current] |= isCurved[operands[k]];
        }

        mayBeInfinite[current] = ranges[current].HasInfinity && !(isOpenByVariables && hasOpenOperand);
        isWhole[current] = node.IsTruth || node.Op switch
        {
            Op.Divide => false,
            Op.Call when node.Function is >= MathFunction.Floor and <= MathFunction.Round => true,
            Op.Call => areWhole && node.Function is MathFunction.Abs or MathFunction.Min or MathFunction.Max or MathFunction.Remainder,
            _ => areWhole,
        };
    }

    /// <summary>A quotient or a call that grows no faster than a small power of its operand.</summary>
    private bool IsTame(Node node) => node.Op == Op.Divide ? IsFactor(node.B) : node.Op == Op.Call && node.Function switch
    {
        MathFunction.Pow => ranges[node.B].Low > 0 && ranges[node.B].High <= LargestTamePower,
        var function => function is <= MathFunction.Round or MathFunction.Min or MathFunction.Max,
    };

    /// <summary>For a choice: the index, then the entries in the order of its values.</summary>
    private int[] OperandsOf(Node node) => node.Op switch
    {
        Op.Select => [node.A, node.C, node.B],
        Op.Lookup => [node.A, .. graph.Entries.AsSpan(node.B, node.C)],
        _ => node.B < 0 ? [node.A] : [node.A, node.B],
    };

    private bool IsFactor(int node) => graph.IsConstant(node, out var value) && Math.Abs(value) is > 1e-100 and < 1e100;

    private bool IsLinear(Node node) => node.Op switch
    {
        Op.Add or Op.Subtract or Op.Negate or Op.Not => true,
        Op.Multiply => IsFactor(node.A) || IsFactor(node.B),
        Op.Divide => IsFactor(node.B),
        Op.Single => ranges[node.A].Abs().High < float.MaxValue,
        _ => false,
    };
}
