using System.Runtime.CompilerServices;
using DslOpt.Suites.Cec;
using static System.Math;

namespace CecSpeed;

/// <summary>
/// The CEC 2017 formulas one coordinate at a time, with no allocation and no power that a product or a table can replace.
/// </summary>
internal sealed class ScalarFunction(int number, int dimension)
{
    private const MethodImplOptions Hot = MethodImplOptions.AggressiveOptimization;

    private static readonly double[][] EllipticWeights =
        [.. Enumerable.Range(0, 101).Select(n => Enumerable.Range(0, n).Select(i => Pow(10, 6.0 * i / (n - 1))).ToArray())];

    private readonly Recipe recipe = Recipe.Of(number)!;
    private readonly Placement[] placements = SeededData.Draw(Recipe.Of(number)!, dimension, seed: 0);
    private readonly double[] moved = new double[dimension], rotated = new double[dimension], scaled = new double[dimension];

    [MethodImpl(Hot)]
    public double At(double[] x)
    {
        double weighted = 0, weights = 0;
        for (var c = 0; c < placements.Length; c++)
        {
            var (ingredient, shift, distance) = (recipe.Ingredients[c], placements[c].Shift, 0.0);
            for (var j = 0; j < x.Length; j++)
            {
                moved[j] = (number == 7 && shift[j] < 0 ? -1 : 1) * (x[j] - shift[j]);
                distance += Square(moved[j]);
            }

            var weight = recipe.IsComposition ? Exp(-distance / (2 * x.Length * Square(ingredient.Sigma))) / Sqrt(distance) : 1;
            weighted += weight * ((ingredient.Lambda * Evaluate(ingredient, placements[c])) + (100 * c));
            weights += weight;
        }

        return (weighted / weights) + (100 * number);
    }

    [MethodImpl(Hot)]
    private static double Basic(Basis basis, ReadOnlySpan<double> z)
    {
        double n = z.Length, a = 0, b = 0, product = 1;
        for (var i = 0; i < z.Length; i++)
        {
            var (x, next, isLast) = (z[i], z[i + 1 == z.Length ? 0 : i + 1], i + 1 == z.Length);
            switch (basis)
            {
                case Basis.BentCigar: a += (i == 0 ? 1 : 1e6) * x * x; break;
                case Basis.Discus: a += (i == 0 ? 1e6 : 1) * x * x; break;
                case Basis.Elliptic: a += EllipticWeights[z.Length][i] * x * x; break;
                case Basis.Zakharov: (a, b) = (a + (x * x), b + (0.5 * (i + 1) * x)); break;
                case Basis.Rosenbrock: a += isLast ? 0 : Valley(x, next); break;
                case Basis.Rastrigin: a += (x * x) - (10 * Cos(Tau * x)) + 10; break;
                case Basis.Levy:
                    a += Square((x - 1) / 4)
                    * (1 + (isLast ? Square(Sin(Tau * (x + 3) / 4)) : 10 * Square(Sin((PI * (x + 3) / 4) + 1)))); break;
                case Basis.Schwefel: a += 418.9828872724338 - Schwefel(x + 420.9687462275036, n); break;
                case Basis.Ackley: (a, b) = (a + (x * x), b + Cos(Tau * x)); break;
                case Basis.Weierstrass: a += Weierstrass(x + 0.5); break;
                case Basis.Griewank: (a, product) = (a + (x * x), product * Cos(x / Sqrt(i + 1))); break;
                case Basis.Katsuura: product *= 1 + ((i + 1) * Roughness(x)); break;
                case Basis.HappyCat or Basis.HGBat: (a, b) = (a + Square(x - 1), b + x - 1); break;
                case Basis.GriewankRosenbrock: a += (Square(Valley(x, next)) / 4000) - Cos(Valley(x, next)) + 1; break;
                case Basis.SchafferF6:
                    a += 0.5
                    + ((Square(Sin(Sqrt((x * x) + (next * next)))) - 0.5) / Square(1 + (0.001 * ((x * x) + (next * next))))); break;
                default:
                    a += isLast
                    ? 0
                    : Sqrt(Sqrt((x * x) + (next * next))) * (1 + Square(Sin(50 * Pow((x * x) + (next * next), 0.1)))); break;
            }
        }

        return basis switch
        {
            Basis.Zakharov => a + Square(b) + Square(b * b),
            Basis.Levy => a + Square(Sin(PI * (z[0] + 3) / 4)),
            Basis.Ackley => E - (20 * Exp(-0.2 * Sqrt(a / n))) - Exp(b / n) + 20,
            Basis.Weierstrass => a - (n * Weierstrass(0.5)),
            Basis.Griewank => 1 + (a / 4000) - product,
            Basis.Katsuura => 10 / (n * n) * (Pow(product, 10 / Pow(n, 1.2)) - 1),
            Basis.HappyCat => Sqrt(Sqrt(Abs(a - n))) + (((0.5 * a) + b) / n) + 0.5,
            Basis.HGBat => Sqrt(Abs((a * a) - (b * b))) + (((0.5 * a) + b) / n) + 0.5,
            Basis.SchafferF7 => Square(a / (n - 1)),
            _ => a,
        };
    }

    [MethodImpl(Hot)]
    private static double Weierstrass(double t)
    {
        double sum = 0, amplitude = 1, frequency = Tau;
        for (var m = 0; m <= 20; m++, amplitude /= 2, frequency *= 3)
        {
            sum += amplitude * Cos(frequency * t);
        }

        return sum;
    }

    [MethodImpl(Hot)]
    private static double Roughness(double t)
    {
        var sum = 0.0;
        for (var power = 2.0; power <= 1L << 32; power *= 2)
        {
            sum += Abs((power * t) - Floor((power * t) + 0.5)) / power;
        }

        return sum;
    }

    [MethodImpl(Hot)]
    private static double Schwefel(double u, double n)
    {
        var m = Abs(u) <= 500 ? Abs(u) : 500 - (Abs(u) % 500);
        return (CopySign(m, u) * Sin(Sqrt(m))) - (Square(Max(Abs(u) - 500, 0) / 100) / n);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(double[] row, double[] vector)
    {
        var sum = 0.0;
        for (var j = 0; j < row.Length; j++)
        {
            sum += row[j] * vector[j];
        }

        return sum;
    }

    private static double Valley(double x, double next) => (100 * Square(Square(x + 1) - next - 1)) + (x * x);

    private static double Square(double value) => value * value;

    [MethodImpl(Hot)]
    private double Evaluate(Ingredient ingredient, Placement placement)
    {
        for (var i = 0; i < moved.Length; i++)
        {
            rotated[i] = placement.Matrix is { } matrix ? Dot(matrix[placement.Order?[i] ?? i], moved) : moved[i];
        }

        var (total, start) = (0.0, 0);
        foreach (var (basis, tenths) in ingredient.Shares)
        {
            var z = scaled.AsSpan(0, tenths * dimension / 10);
            var scale = Recipe.ScaleOf(basis);
            for (var i = 0; i < z.Length; i++)
            {
                z[i] = scale * rotated[(basis == Basis.SchafferF7 ? 0 : start) + i];
            }

            total += basis == Basis.Lunacek ? Lunacek(z, placement.Shift) : Basic(basis, z);
            start += z.Length;
        }

        return total;
    }

    [MethodImpl(Hot)]
    private double Lunacek(ReadOnlySpan<double> z, double[] signs)
    {
        double s = 1 - (1 / ((2 * Sqrt(z.Length + 20)) - 8.2)), gap = 2.5 + Sqrt(5.25 / s), near = 0, far = 0, ripples = 0;
        for (var i = 0; i < z.Length; i++)
        {
            var t = number == 7 ? 0.2 * moved[i] : signs[i] < 0 ? -z[i] : z[i];
            (near, far, ripples) = (near + (t * t), far + Square(t + gap), ripples + Cos(Tau * z[i]));
        }

        return Min(near, z.Length + (s * far)) + (10 * (z.Length - ripples));
    }
}
