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

    /// <summary>The greatest for which it is convex and not negative, or 0.</summary>
    private readonly double[] convexDegrees;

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
        return Shapes.Product(a, b) | (asPower & ~Shape.Quadratic) | OfEntropy(node.A, node.B) | OfEntropy(node.B, node.A);
    }

    /// <summary>That of a·x·log(b·x), which is convex if a and b have one sign. Unknown for any other product.</summary>
    private Shape OfEntropy(int multiple, int logarithm)
    {
        if (nodes[logarithm] is not { Op: Op.Call, Function: MathFunction.Log or MathFunction.Log2 or MathFunction.Log10 } call)
        {
            return Shape.Unknown;
        }

        var (outer, inner) = (AsPower(multiple), AsPower(call.A));
        var isEntropy = (outer.Base, outer.Exponent, inner.Exponent) == (inner.Base, 1, 1) && shapes[inner.Base].Is(Shape.Affine);
        return Shapes.Scaled(Shape.Convex, outer.Factor * inner.Factor) & Shape.Affine.If(isEntropy);
    }

    /// <summary>A node as factor·base^exponent, looking through a few products.</summary>
    private (double Factor, int Base, double Exponent) AsPower(int number, int depth = 4)
    {
        var node = nodes[number];
        if (ExponentOf(node) is > 0 and var exponent && shapes[node.A].Is(Shape.NotNegative))
        {
            return (1, node.A, exponent);
        }

        if (depth > 0 && node.Op == Op.Divide && IsConstant(node.B, out var divisor))
        {
            var dividend = AsPower(node.A, depth - 1);
            return dividend with { Factor = dividend.Factor / divisor };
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

    /// <summary>The p-th root of a sum of p-th powers is a norm, from p = 1 on.</summary>
    private double ConvexDegreeOf(int number)
    {
        var node = nodes[number];
        double OfSize(int operand) => Math.Max(convexDegrees[operand], shapes[operand].Is(Shape.Affine) ? 1 : 0);

        var ofOperands = (node.Op, node.Function) switch
        {
            _ when IsConstant(number, out var value) => value >= 0 ? double.PositiveInfinity : 0,
            (Op.Add, _) when Math.Min(convexDegrees[node.A], convexDegrees[node.B]) is >= 1 and var least => least,
            (Op.Multiply, _) when IsConstant(node.A, out _) || IsConstant(node.B, out _) =>
                Math.Min(convexDegrees[node.A], convexDegrees[node.B]),
            (Op.Square, _) => 2 * OfSize(node.A),
            (Op.Divide, _) when IsConstant(node.B, out var divisor) && divisor > 0 => convexDegrees[node.A],
            (Op.Call, _) when ExponentOf(node) is > 0 and var exponent =>
                exponent * (double.IsEvenInteger(exponent) ? OfSize(node.A) : convexDegrees[node.A]),
            _ => 0,
        };
        return shapes[number].Is(Shape.Convex | Shape.NotNegative) ? Math.Max(1, ofOperands) : ofOperands;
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
