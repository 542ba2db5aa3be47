using DslOpt.CompilerServices;

namespace DslOpt.Structure;

/// <summary>What is known of a function of the free slots, over their box.</summary>
[Flags]
internal enum Shape : ushort
{
    Unknown = 0,
    Convex = 1,
    Concave = 2,
    Affine = Convex | Concave,
    NotNegative = 4,
    NotPositive = 8,

    /// <summary>Not negative, with a concave logarithm, as a product of concave factors is. Its reciprocal is convex.</summary>
    LogConcave = 16,

    /// <summary>The square of a convex function that is not negative, or a sum of such. Its root is convex.</summary>
    Squares = 32,

    /// <summary>A polynomial of the second degree at most.</summary>
    Quadratic = 64,

    /// <summary>Not negative, with a logarithm that is convex in the logarithms of the slots, as a posynomial's is.</summary>
    GeometricConvex = 128,

    /// <summary>Likewise, concave.</summary>
    GeometricConcave = 256,
    Monomial = GeometricConvex | GeometricConcave,

    /// <summary>Above 0, with a convex logarithm, as a sum of exponentials is.</summary>
    LogConvex = 512,
}

/// <summary>The rules of composition, after Grant, Boyd and Ye, "Disciplined convex programming".</summary>
internal static class Shapes
{
    private const Shape Signs = Shape.NotNegative | Shape.NotPositive;

    /// <summary>What is said of a logarithm also holds for products and for powers above 0.</summary>
    private const Shape KeptByPowers = Shape.LogConcave | Shape.LogConvex | Shape.Monomial;

    public static bool Is(this Shape shape, Shape wanted) => (shape & wanted) == wanted;

    public static Shape If(this Shape shape, bool condition) => condition ? shape : Shape.Unknown;

    public static Shape OfConstant(double value) => double.IsFinite(value)
        ? Shape.Affine | Shape.Quadratic | (Shape.NotNegative | Shape.Squares).If(value >= 0) | Shape.NotPositive.If(value <= 0)
            | (Shape.Monomial | Shape.LogConvex).If(value > 0)
        : Shape.Unknown;

    /// <summary>Adds what follows from what is there.</summary>
    public static Shape Completed(Shape shape) =>
        shape | Shape.LogConcave.If(shape.Is(Shape.Concave | Shape.NotNegative)) | Shape.Convex.If(shape.Is(Shape.LogConvex));

    public static Shape Negated(Shape a) =>
        Shape.Convex.If(a.Is(Shape.Concave)) | Shape.Concave.If(a.Is(Shape.Convex)) | (a & Shape.Quadratic)
        | Shape.NotNegative.If(a.Is(Shape.NotPositive)) | Shape.NotPositive.If(a.Is(Shape.NotNegative));

    public static Shape Scaled(Shape a, double factor) => factor > 0 ? a : factor < 0 ? Negated(a) : OfConstant(factor);

    public static Shape Sum(Shape a, Shape b) => a & b & ~(Shape.LogConcave | Shape.GeometricConcave);

    public static Shape Product(Shape a, Shape b) =>
        (a & b & (Shape.NotNegative | KeptByPowers)) | Shape.Quadratic.If((a & b).Is(Shape.Affine | Shape.Quadratic));

    public static Shape Power(Shape a, double exponent)
    {
        var isEven = exponent > 0 && double.IsEvenInteger(exponent);
        var size = isEven ? Size(a) : a;
        if (!size.Is(Shape.NotNegative))
        {
            // A fractional power is defined only where its base is not negative, and for a concave base that set is convex.
            return exponent is > 0 and < 1 ? (a & Shape.Concave) | Shape.NotNegative : Shape.Unknown;
        }

        if (exponent < 0)
        {
            var geometric = Shape.GeometricConvex.If(a.Is(Shape.GeometricConcave)) | Shape.GeometricConcave.If(a.Is(Shape.GeometricConvex));
            return Shape.NotNegative | Shape.Convex.If(a.Is(Shape.LogConcave)) | geometric;
        }

        var isConvex = (size.Is(Shape.Convex) && exponent >= 1) || (a.Is(Shape.Squares) && exponent >= 0.5);
        return Shape.NotNegative | (a & KeptByPowers) | Shape.Convex.If(isConvex)
            | Shape.Concave.If(a.Is(Shape.Concave) && exponent <= 1) | Shape.Squares.If(size.Is(Shape.Convex) && exponent >= 2)
            | Shape.Quadratic.If(exponent == 2 && a.Is(Shape.Affine | Shape.Quadratic));
    }

    /// <summary>Of any function but a power or a square root.</summary>
    public static Shape Of(MathFunction function, Shape a, Shape b) => function switch
    {
        // Quadratics are tested at 0, where the operand may have the other sign.
        MathFunction.Abs => Size(a) & ~Shape.Quadratic,
        MathFunction.Cbrt when a.Is(Shape.NotNegative) => Power(a, 1.0 / 3),
        MathFunction.Exp => Shape.NotNegative | (a & Shape.GeometricConvex)
            | (Shape.Convex | Shape.LogConvex).If(a.Is(Shape.Convex)) | Shape.LogConcave.If(a.Is(Shape.Concave)),
        MathFunction.Log or MathFunction.Log2 or MathFunction.Log10 =>
            Shape.Concave.If((a & (Shape.Concave | Shape.LogConcave)) != 0) | Shape.Convex.If(a.Is(Shape.LogConvex)),
        MathFunction.Cosh => Size(a) & (Shape.Convex | Shape.NotNegative),
        MathFunction.Max => (a & b & (Shape.Convex | Shape.GeometricConvex | Signs)) | ((a | b) & Shape.NotNegative),
        MathFunction.Min => (a & b & (Shape.Concave | Shape.GeometricConcave | Signs)) | ((a | b) & Shape.NotPositive),
        _ => Shape.Unknown,
    };

    private static Shape Size(Shape a) =>
        a.Is(Shape.NotNegative) ? a : a.Is(Shape.NotPositive) ? Negated(a) : Shape.NotNegative | Shape.Convex.If(a.Is(Shape.Affine));
}
