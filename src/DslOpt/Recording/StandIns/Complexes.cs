using System.Numerics;

namespace DslOpt.Recording.StandIns;

/// <summary>The textbook's formulas for <see cref="Complex"/>, without the tests by which its own code avoids an overflow.</summary>
internal static class Complexes
{
    /// <summary>Whole powers up to this one are products, which stay smooth where the phase jumps.</summary>
    private const int LargestProduct = 16;

    public static double Abs(Complex z) => double.Hypot(z.Real, z.Imaginary);

    public static Complex Multiply(Complex a, Complex b) =>
        new(Times(a.Real, b.Real) - Times(a.Imaginary, b.Imaginary), Times(a.Imaginary, b.Real) + Times(a.Real, b.Imaginary));

    public static Complex Multiply(Complex a, double b) => Multiply(a, new Complex(b, 0));

    public static Complex Multiply(double a, Complex b) => Multiply(new Complex(a, 0), b);

    public static Complex Division(Complex a, double b) => new(Machine.Approximate(a.Real / b), a.Imaginary / b);

    public static Complex Division(double a, Complex b) => Division(new Complex(a, 0), b);

    public static Complex Division(Complex a, Complex b) => IsZero(b.Imaginary)
        ? Division(a, b.Real)
        : Division(Multiply(a, Complex.Conjugate(b)), Times(b.Real, b.Real) + Times(b.Imaginary, b.Imaginary));

    public static Complex Reciprocal(Complex z) => Division(1, z);

    public static Complex Sqrt(Complex z) => Complex.FromPolarCoordinates(Math.Sqrt(Abs(z)), z.Phase / 2);

    public static Complex Pow(Complex z, Complex power) =>
        IsZero(power.Imaginary) ? Pow(z, power.Real) : Complex.Exp(Multiply(power, Complex.Log(z)));

    public static Complex Pow(Complex z, double power)
    {
        if (!Machine.IsKnown(power) || power < 1 || power > LargestProduct || !double.IsInteger(power))
        {
            return Complex.FromPolarCoordinates(Math.Pow(Abs(z), power), power * z.Phase);
        }

        var product = z;
        for (var factors = 1; factors < power; factors++)
        {
            product = Multiply(product, z);
        }

        return product;
    }

    public static Complex Sin(Complex z) =>
        new(Times(Math.Sin(z.Real), Math.Cosh(z.Imaginary)), Times(Math.Cos(z.Real), Math.Sinh(z.Imaginary)));

    public static Complex Cos(Complex z) =>
        new(Times(Math.Cos(z.Real), Math.Cosh(z.Imaginary)), -Times(Math.Sin(z.Real), Math.Sinh(z.Imaginary)));

    public static Complex Tan(Complex z) => Division(Sin(z), Cos(z));

    private static bool IsZero(double part) => Machine.IsKnown(part) && part == 0;

    /// <summary>A part that is plainly 0 brings no term.</summary>
    private static double Times(double x, double y) => Machine.Approximate(IsZero(x) || IsZero(y) ? 0 : x * y);
}
