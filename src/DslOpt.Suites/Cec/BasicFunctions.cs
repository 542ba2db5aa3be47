using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static DslOpt.Suites.Cec.Waves;
using V = System.Runtime.Intrinsics.Vector256<double>;

namespace DslOpt.Suites.Cec;

/// <summary>The basic functions, four coordinates at a time. Each 1 − cos(2πt) is written as 2·sin²(πt).</summary>
internal static class BasicFunctions
{
    private const int Width = 4;
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    /// <summary>The bent cigar, the discus and the elliptic function.</summary>
    [MethodImpl(Hot)]
    public static double WeightedSquares(Segment z, double[] weights)
    {
        var sum = V.Zero;
        for (var i = 0; i < z.Length; i += Width)
        {
            sum += z.Keep(i, Vector256.Create(weights, i) * Square(z[i]));
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(Hot)]
    public static double Zakharov(Segment z)
    {
        V squares = V.Zero, moment = V.Zero;
        for (var i = 0; i < z.Length; i += Width)
        {
            var value = z.Keep(i, z[i]);
            squares += Square(value);
            moment += Segment.Places(i) * value;
        }

        var t = Square(0.5 * Vector256.Sum(moment));
        return Vector256.Sum(squares) + t + (t * t);
    }

    [MethodImpl(Hot)]
    public static double Rosenbrock(Segment z)
    {
        var sum = V.Zero;
        for (var i = 0; i < z.Length - 1; i += Width)
        {
            sum += z.Keep(i + 1, Valley(z[i], z[i + 1]));
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(Hot)]
    public static double Rastrigin(Segment z)
    {
        var sum = V.Zero;
        for (var i = 0; i < z.Length; i += Width)
        {
            sum += z.Keep(i, Square(z[i]) + (20 * SinPiSquared(z[i])));
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(Hot)]
    public static double Levy(Segment z)
    {
        var sum = V.Zero;
        for (var i = 0; i < z.Length - 1; i += Width)
        {
            var step = (z[i] - V.One) * 0.25;
            sum += z.Keep(i + 1, Square(step) * (V.One + (10 * SinPiSquared(step + Vector256.Create(1 / Math.PI)))));
        }

        double first = (z.At(0) - 1) / 4, last = (z.At(z.Length - 1) - 1) / 4;
        var ends = SinPiSquared(Vector256.Create(first, 2 * last, 0, 0));
        return ends[0] + Vector256.Sum(sum) + (last * last * (1 + ends[1]));
    }

    [MethodImpl(Hot)]
    public static double Schwefel(Segment z)
    {
        V sum = V.Zero, edge = Vector256.Create(500.0);
        var steepness = 1e-4 / z.Length;
        for (var i = 0; i < z.Length; i += Width)
        {
            // Past ±500 the function is mirrored, and a parabola is added.
            var u = z[i] + Vector256.Create(420.9687462275036);
            var size = Vector256.Abs(u);
            var isOutside = Vector256.GreaterThan(size, edge);
            var folded = Vector256.ConditionalSelect(
                isOutside, Vector256.Abs((edge * (Vector256.Floor(size * 0.002) + V.One)) - size), size);
            var wave = (folded * SinPi(Vector256.Sqrt(folded) * (1 / Math.PI))) ^ (u & Vector256.Create(-0.0));
            sum += z.Keep(i, Vector256.Create(418.9828872724338) - wave + (isOutside & (Square(size - edge) * steepness)));
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(Hot)]
    public static double Ackley(Segment z)
    {
        V squares = V.Zero, waves = V.Zero;
        for (var i = 0; i < z.Length; i += Width)
        {
            var value = z.Keep(i, z[i]);
            squares += Square(value);
            waves += SinPiSquared(value);
        }

        return Math.E - (20 * Math.Exp(-0.2 * Math.Sqrt(Vector256.Sum(squares) / z.Length)))
            - Math.Exp(1 - (2 * Vector256.Sum(waves) / z.Length)) + 20;
    }

    [MethodImpl(Hot)]
    public static double Weierstrass(Segment z)
    {
        var sum = V.Zero;
        for (var i = 0; i < z.Length; i += Width)
        {
            var value = z.Keep(i, z[i]);
            double amplitude = 2, frequency = 1;
            for (var m = 0; m <= 20; m++, amplitude *= 0.5, frequency *= 3)
            {
                sum += amplitude * SinPiSquared(value * frequency);
            }
        }

        return Vector256.Sum(sum);
    }

    /// <param name="z">The coordinates.</param>
    /// <param name="frequencies">1/(2π√i).</param>
    [MethodImpl(Hot)]
    public static double Griewank(Segment z, double[] frequencies)
    {
        V squares = V.Zero, product = V.One;
        for (var i = 0; i < z.Length; i += Width)
        {
            var value = z.Keep(i, z[i]);
            squares += Square(value);
            product *= V.One - (2 * SinPiSquared(value * Vector256.Create(frequencies, i)));
        }

        return 1 + (Vector256.Sum(squares) / 4000) - Product(product);
    }

    [MethodImpl(Hot)]
    public static double Katsuura(Segment z, double exponent)
    {
        var product = V.One;
        for (var i = 0; i < z.Length; i += Width)
        {
            V value = z.Keep(i, z[i]), roughness = V.Zero;
            double up = 2, down = 0.5;
            for (var m = 1; m <= 32; m++, up *= 2, down *= 0.5)
            {
                roughness += Vector256.Abs((value * up) - Vector256.Round(value * up)) * down;
            }

            product *= V.One + (Segment.Places(i) * roughness);
        }

        return 10 / Square(z.Length) * (Math.Pow(Product(product), exponent) - 1);
    }

    /// <summary>HappyCat, or else HGBat.</summary>
    [MethodImpl(Hot)]
    public static double Groove(Segment z, bool isHappyCat)
    {
        V squares = V.Zero, sum = V.Zero;
        for (var i = 0; i < z.Length; i += Width)
        {
            var u = z.Keep(i, z[i] - V.One);
            squares += Square(u);
            sum += u;
        }

        double q = Vector256.Sum(squares), t = Vector256.Sum(sum);
        return Math.Sqrt(isHappyCat ? Math.Sqrt(Math.Abs(q - z.Length)) : Math.Abs((q * q) - (t * t))) + (((0.5 * q) + t) / z.Length) + 0.5;
    }

    [MethodImpl(Hot)]
    public static double GriewankRosenbrock(Segment z)
    {
        var sum = V.Zero;
        for (var i = 0; i < z.Length; i += Width)
        {
            var t = z.Keep(i, Valley(z[i], z.After(i)));
            sum += (Square(t) * (1.0 / 4000)) + (2 * SinPiSquared(t * (1 / Math.Tau)));
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(Hot)]
    public static double SchafferF6(Segment z)
    {
        V sum = V.Zero, half = Vector256.Create(0.5);
        for (var i = 0; i < z.Length; i += Width)
        {
            var q = z.Keep(i, Square(z[i]) + Square(z.After(i)));
            sum += half + ((SinPiSquared(Vector256.Sqrt(q) * (1 / Math.PI)) - half) / Square(V.One + (0.001 * q)));
        }

        return Vector256.Sum(sum);
    }

    [MethodImpl(Hot)]
    public static double SchafferF7(Segment z)
    {
        var sum = V.Zero;
        for (var i = 0; i < z.Length - 1; i += Width)
        {
            // The logarithm is slow at 0, where the term is 0 anyway.
            var q = z.Keep(i + 1, Square(z[i]) + Square(z[i + 1]));
            var tenthRoot = Vector256.Exp(0.1 * Vector256.Log(q + Vector256.Create(1e-300)));
            sum += Vector256.Sqrt(Vector256.Sqrt(q)) * (V.One + SinPiSquared(tenthRoot * (50 / Math.PI)));
        }

        return Square(Vector256.Sum(sum) / (z.Length - 1));
    }

    /// <param name="v">The coordinates of the two funnels.</param>
    /// <param name="signs">Mirror <paramref name="v"/>.</param>
    /// <param name="turned">The coordinates of the ripples.</param>
    [MethodImpl(Hot)]
    public static double Lunacek(Segment v, double[] signs, Segment turned)
    {
        const double FirstCentre = 2.5;
        var s = 1 - (1 / ((2 * Math.Sqrt(v.Length + 20)) - 8.2));
        var gap = Vector256.Create(FirstCentre + Math.Sqrt(((FirstCentre * FirstCentre) - 1) / s));
        V near = V.Zero, far = V.Zero, ripples = V.Zero;
        for (var i = 0; i < v.Length; i += Width)
        {
            var t = v[i] * Vector256.Create(signs, i);
            near += v.Keep(i, Square(t));
            far += v.Keep(i, Square(t + gap));
            ripples += v.Keep(i, SinPiSquared(turned[i]));
        }

        return Math.Min(Vector256.Sum(near), v.Length + (s * Vector256.Sum(far))) + (20 * Vector256.Sum(ripples));
    }

    /// <summary>Rosenbrock's term, moved so that its minimum is at 0.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Valley(V z, V next) => (100 * Square(Square(z + V.One) - (next + V.One))) + Square(z);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static V Square(V value) => value * value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Square(double value) => value * value;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Product(V lanes) => lanes[0] * lanes[1] * (lanes[2] * lanes[3]);
}
