using DslOpt.Algorithms;

namespace DslOpt;

/// <summary>
/// Halton's sequence in the unit cube, with each digit put through a random linear permutation (Matoušek, "On the L2-discrepancy for
/// anchored boxes"). Every point is uniform, so sequences with other permutations give independent estimates.
/// </summary>
internal sealed class ScrambledHalton
{
    /// <summary>Digits are kept for so many points, which also makes the finest step of a coordinate.</summary>
    private const double MostPoints = 1e12;

    private readonly (int Base, (int Factor, int Shift)[] Digits)[] coordinates;

    public ScrambledHalton(int dimension, RandomSource random) => coordinates =
    [
        .. Primes().Take(dimension).Select(prime => (prime, Enumerable.Range(0, (int)Math.Ceiling(Math.Log(MostPoints, prime)))
            .Select(_ => (1 + random.Next(prime - 1), random.Next(prime))).ToArray())),
    ];

    /// <summary>No coordinate is 0 or 1.</summary>
    public double[] Point(long number) => Array.ConvertAll(coordinates, coordinate =>
    {
        var (value, place, rest) = (0.0, 1.0, number);
        foreach (var (factor, shift) in coordinate.Digits)
        {
            (rest, var digit) = Math.DivRem(rest, coordinate.Base);
            place /= coordinate.Base;
            value += place * (((factor * digit) + shift) % coordinate.Base);
        }

        return Math.Min(value + (place / 2), Math.BitDecrement(1));
    });

    private static IEnumerable<int> Primes()
    {
        var found = new List<int>();
        for (var number = 2; ; number++)
        {
            if (found.TakeWhile(prime => prime * prime <= number).All(prime => number % prime != 0))
            {
                found.Add(number);
                yield return number;
            }
        }
    }
}
