using DslOpt.CompilerServices;
using DslOpt.Graphs;

namespace DslOpt.Structure;

// Products, quotients and powers.
internal sealed partial class Convexity
{
    /// <summary>Exponents such as 0.1, 0.2 and 0.7 add up to 1 but for this.</summary>
    private const double ExponentRounding = 1e-14;

    /// <summary>For each node, the least p known for which its p-th root is concave and not negative.</summary>
    private readonly double[] concaveDegrees;

    private Shape OfProduct(in Node node)
    {
        var (a, b) = (shapes[node.A], shapes[node.B]);
        if (IsConstant(node.A, out var factor) || IsConstant(node.B, out factor))
        {
            return Shapes.Scaled(IsConstant(node.A, out _) ? b : a, factor);
        }

        // C# writes a power as a product, so x·x·x is taken as one.
        var (left, right) = (AsPower(node.A), AsPower(node.B));
        var asPower = left.Base == right.Base
            ? Shapes.Scaled(Shapes.Power(shapes[left.Base], left.Exponent + right.Exponent), left.Factor * right.Factor)
            : Shape.Unknown;
        var isEntropy = IsLogarithmOf(node.B, node.A) || IsLogarithmOf(node.A, node.B);
        return Shapes.Product(a, b) | (asPower & ~Shape.Quadratic) | Shape.Convex.If(isEntropy);
    }

    private bool IsLogarithmOf(int logarithm, int argument) =>
        nodes[logarithm] is { Op: Op.Call, Function: MathFunction.Log } node && node.A == argument && shapes[argument].Is(Shape.Affine);

    /// <summary>A node as factor·base^exponent, looking through a few products.</summary>
    private (double Factor, int Base, double Exponent) AsPower(int number, int depth = 4)
    {
        var node = nodes[number];
        if (ExponentOf(node) is > 0 and var exponent && shapes[node.A].Is(Shape.NotNegative))
        {
            return (1, node.A, exponent);
        }

        if (depth == 0 || node.Op is not (Op.Square or Op.Multiply))
        {
            return (1, number, 1);
        }

        var second = node.Op == Op.Square ? node.A : node.B;
        if (IsConstant(node.A, out var factor) || IsConstant(second, out factor))
        {
            var inner = AsPower(IsConstant(node.A, out _) ? second : node.A, depth - 1);
            return inner with { Factor = factor * inner.Factor };
        }

        var (left, right) = (AsPower(node.A, depth - 1), AsPower(second, depth - 1));
        return left.Base == right.Base ? (left.Factor * right.Factor, left.Base, left.Exponent + right.Exponent) : (1, number, 1);
    }

    private Shape OfQuotient(in Node node)
    {
        var (a, b) = (shapes[node.A], shapes[node.B]);
        if (IsConstant(node.B, out var divisor))
        {
            return Shapes.Scaled(a, 1 / divisor);
        }

        var reciprocal = Shapes.Power(b, -1);
        if (IsConstant(node.A, out var numerator))
        {
            return Shapes.Scaled(reciprocal, numerator);
        }

        var isSquareOverConcave = a.Is(Shape.Squares) && b.Is(Shape.Concave | Shape.NotNegative);
        return Shapes.Product(a, reciprocal) | Shape.Convex.If(isSquareOverConcave);
    }

    private Shape OfPower(in Node node)
    {
        if (IsConstant(node.B, out var exponent))
        {
            return Shapes.Power(shapes[node.A], exponent);
        }

        return IsConstant(node.A, out var radix) && radix > 0
            ? Shapes.Of(MathFunction.Exp, Shapes.Scaled(shapes[node.B], Math.Log(radix)), Shape.Unknown)
            : Shape.Unknown;
    }

    /// <summary>A product of powers of concave factors is concave if the exponents add up to 1 at most.</summary>
    private double ConcaveDegreeOf(int number)
    {
        var node = nodes[number];
        var ofOperands = (node.Op, node.Function) switch
        {
            _ when IsConstant(number, out var value) => value >= 0 ? 0 : double.PositiveInfinity,
            (Op.Multiply, _) => concaveDegrees[node.A] + concaveDegrees[node.B],
            (Op.Square, _) => 2 * concaveDegrees[node.A],
            (Op.Divide, _) when IsConstant(node.B, out var divisor) && divisor > 0 => concaveDegrees[node.A],
            (Op.Call, _) when ExponentOf(node) is > 0 and var exponent => exponent * concaveDegrees[node.A],
            _ => double.PositiveInfinity,
        };
        return shapes[number].Is(Shape.Concave | Shape.NotNegative) ? Math.Min(1, ofOperands) : ofOperands;
    }

    /// <returns>NaN if the node is no root or constant power.</returns>
    private double ExponentOf(in Node node) => (node.Op, node.Function) switch
    {
        (Op.Call, MathFunction.Sqrt) => 0.5,
        (Op.Call, MathFunction.Cbrt) => 1.0 / 3,
        (Op.Call, MathFunction.Pow) when IsConstant(node.B, out var exponent) => exponent,
        _ => double.NaN,
    };
}
