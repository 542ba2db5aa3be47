namespace DslOpt.Engines.Tests;

/// <summary>A random model of tests, logic, tables, roundings and throws, with few enough designs to go through.</summary>
[Problem]
public partial class RandomLogic
{
    private static readonly double[] Prices = [3, -1, 0.5, 2];
    private static readonly double[][] Distances = [[0, 2, 5], [1, 0, -3], [4, 2, 0]];
    private static readonly int[][] Orders = [[0, 1, 2], [0, 2, 1], [1, 0, 2], [1, 2, 0], [2, 0, 1], [2, 1, 0]];

    private readonly Func<RandomLogic, double> cost, rounding;
    private readonly Func<RandomLogic, bool> rule, throws, share;

    public RandomLogic(int seed)
    {
        var random = new Random(seed);
        var (first, second, sign) = (Number(random, 3), Number(random, 2), (2 * random.Next(2)) - 1);
        (cost, rule, throws) = (m => sign * (first(m) - second(m)), Truth(random, 2), seed % 3 == 0 ? Truth(random, 0) : _ => false);
        (rounding, share) = (seed % 8 > 4 ? Rounding(random) : _ => 0, seed % 4 == 2 ? Share(random) : _ => true);
    }

    public static double[][] Designs { get; } =
    [
        .. from a in Enumerable.Range(-1, 4) from b in Enumerable.Range(0, 4) from flags in Enumerable.Range(0, 4)
           from size in new[] { 0.5, 1, 2.25 } from order in Orders
           select new[] { a, b, flags % 2, flags / 2, size, order[0], order[1], order[2] },
    ];

    [Variable(-1, 2)] public int A { get; set; }
    [Variable(0, 3)] public int B { get; set; }
    [Variable] public bool On { get; set; }
    [Variable] public bool Open { get; set; }
    [Variable(Values = [0.5, 1, 2.25])] public double Size { get; set; } = 1;
    [Variable(Permutation = true)] public int[] Order { get; set; } = [0, 1, 2];

    [Objective] public double Cost => throws(this) ? throw new InvalidOperationException() : cost(this) + rounding(this);
    [Constraint] public bool Holds => rule(this) && share(this);

    /// <returns>Null unless it is feasible.</returns>
    public double? CostAt(double[] design)
    {
        (A, B, On, Open, Size) = ((int)design[0], (int)design[1], design[2] != 0, design[3] != 0, design[4]);
        Order = [.. design[5..].Select(place => (int)place)];
        return throws(this) || !Holds ? null : Cost;
    }

    /// <summary>Many of its values are ties.</summary>
    private static Func<RandomLogic, double> Rounding(Random random)
    {
        var (factor, divisor, weight) = (random.Next(-3, 4), random.Next(1, 3) * 2.0, random.Next(-2, 3));
        return m => weight * Math.Round(((factor * m.A) + m.B + m.Order[0]) / divisor);
    }

    /// <summary>Some designs divide by 0, and some of those divide 0.</summary>
    private static Func<RandomLogic, bool> Share(Random random)
    {
        var (factor, shift, limit) = (random.Next(-2, 3), random.Next(2), random.Next(-2, 5) / 2.0);
        double ShareOf(RandomLogic m) => 1 - (2 * ((double)((factor * m.A) + m.Order[1]) / (m.B + m.Order[0] + shift)));
        return random.Next(5) switch
        {
            0 => m => ShareOf(m) <= limit,
            1 => m => ShareOf(m) >= limit,
            2 => m => Math.Abs(ShareOf(m) - 0.5) <= limit,
            3 => m => (m.B + m.Order[0] == 0 ? 0 : ShareOf(m)) >= limit,
            _ => m => (m.A > 0 ? ShareOf(m) : 1) <= limit,
        };
    }

    private static Func<RandomLogic, double> Leaf(Random random)
    {
        var (constant, place) = (random.Next(-1, 3), random.Next(3));
        return random.Next(17) switch
        {
            0 or 1 => m => m.A,
            2 => m => m.B,
            3 => m => m.Size,
            4 => m => constant + (m.On ? 1 : 0),
            5 => m => Prices[m.B],
            6 => m => Prices[Math.Abs(m.A + m.B - 2)],
            7 => m => Distances[m.Order[place]][m.Order[(place + 1) % 3]],
            8 => m => (m.A + m.B + 1) / 2,
            9 => m => (m.A + (2 * m.B) + 1) % 3,
            10 => m => new[] { m.A, m.Size, constant }[m.Order[place]],
            11 => m => new[] { m.A, m.B, m.Order[place], constant }.Distinct().Count(),
            12 => m => new[] { m.Size, Prices[m.B], 1 }.Distinct().Count(),
            13 => m => Prices.Where((_, k) => k == place || (k < 2 ? m.On : k == 2 ? !m.Open : m.B == 1)).Min(),
            14 => m => Math.Pow(Prices[m.B] - m.Size + constant, 2),
            15 => m => RunningPeak(constant, m.Size, m.A, Prices[m.B] * m.Size, -m.B),
            _ => m => m.Order[place],
        };
    }

    private static Func<RandomLogic, double> Number(Random random, int depth)
    {
        if (depth <= 0)
        {
            return Leaf(random);
        }

        var (a, b, test, factor) = (Number(random, depth - 1), Number(random, depth - 2), Truth(random, depth - 2), random.Next(-1, 3));
        return random.Next(10) switch
        {
            0 => m => a(m) - (factor * b(m)),
            1 => m => Math.Max(a(m), b(m)),
            2 => m => Math.Min(Math.Abs(a(m)), b(m)),
            3 => m => a(m) * m.Size,
            4 => m => (test(m) ? 1 : 0) * a(m),
            5 => m => Math.Ceiling(a(m) / 4) - Math.Floor(b(m)),
            6 => m => Total(a(m), b(m), test(m), m.Open),
            _ => m => test(m) ? a(m) : b(m) + factor,
        };
    }

    private static double RunningPeak(params double[] changes)
    {
        var (total, peak) = (0.0, 0.0);
        foreach (var change in changes)
        {
            total += change;
            peak = Math.Max(peak, total);
        }

        return peak;
    }

    private static double Total(double start, double term, bool first, bool second)
    {
        var total = start;
        foreach (var (now, before) in new[] { (first, second), (second, first) })
        {
            if (now)
            {
                total += term;
                total -= before ? 0 : 3;
            }
        }

        return total;
    }

    private static Func<RandomLogic, bool> Truth(Random random, int depth)
    {
        if (depth > 0)
        {
            var (first, second) = (Truth(random, depth - 1), Truth(random, depth - 1));
            return random.Next(4) switch
            {
                0 => m => first(m) || second(m),
                1 => m => first(m) && !second(m),
                2 => m => first(m) == second(m),
                _ => m => !first(m) || m.On,
            };
        }

        var (a, b, shift) = (depth < 0 ? Leaf(random) : Number(random, random.Next(2)), Leaf(random), random.Next(2));
        return random.Next(6) switch
        {
            0 => m => a(m) < b(m) + shift,
            1 => m => a(m) >= b(m) + shift,
            2 => m => a(m) != b(m) + shift,
            3 => m => a(m) == b(m) + shift,
            4 => m => m.On != m.Open,
            _ => m => m.Open,
        };
    }
}
