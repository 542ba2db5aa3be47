using DslOpt;

namespace Large;

internal static class Data
{
    public static double[] Uniform(int count, int seed, double least, double most)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => double.Lerp(least, most, random.NextDouble()))];
    }

    public static int[] Indices(int count, int seed, int below) => [.. Uniform(count, seed, 0, below).Select(value => (int)value)];
}

/// <summary>A linear program whose rows pick their variables at random, so that its factors fill in.</summary>
[Problem]
internal sealed partial class Covering(int size)
{
    private const int PerRow = 8;
    private readonly double[] amounts = Data.Uniform(size * PerRow, 1, 1, 100), costs = Data.Uniform(size, 2, 1, 100);
    private readonly int[] columns = Data.Indices(size * PerRow, 3, size);

    [Variable(0, 10)] public double[] X { get; set; } = new double[size];

    [Objective] public double Cost => X.Select((x, i) => costs[i] * x).Sum();

    [Constraint(AtLeast = 100)]
    public IEnumerable<double> Cover =>
        Enumerable.Range(0, X.Length).Select(row => Enumerable.Range(row * PerRow, PerRow).Sum(k => amounts[k] * X[columns[k]]));
}

/// <summary>The heaviest cut of a random graph.</summary>
[Problem]
internal sealed partial class Cut(int nodes)
{
    private readonly int[] from = Data.Indices(3 * nodes, 1, nodes), to = Data.Indices(3 * nodes, 2, nodes);
    private readonly double[] weights = Data.Uniform(3 * nodes, 3, 1, 10);

    [Variable] public bool[] Side { get; set; } = new bool[nodes];

    [Objective(Goal.Maximize)] public double Weight => weights.Select((weight, k) => Side[from[k]] != Side[to[k]] ? weight : 0).Sum();
}

[Problem]
internal sealed partial class Depots(int depots, int shops)
{
    private readonly double[] rents = Data.Uniform(depots, 1, 100, 300), fares = Data.Uniform(depots * shops, 2, 1, 50);
    private readonly int count = shops;

    [Variable] public bool[] IsOpen { get; set; } = new bool[depots];
    [Variable(0, 1)] public double[] Share { get; set; } = new double[depots * shops];

    [Objective] public double Cost => rents.Select((rent, d) => IsOpen[d] ? rent : 0).Sum() + fares.Select((f, k) => f * Share[k]).Sum();

    [Constraint(EqualTo = 1)]
    public IEnumerable<double> Served => Enumerable.Range(0, count).Select(s => rents.Select((_, d) => Share[(d * count) + s]).Sum());

    [Constraint(AtMost = 0)]
    public IEnumerable<double> Load => rents.Select((_, d) => Enumerable.Range(d * count, count).Sum(k => Share[k]) - (IsOpen[d] ? 9 : 0));
}

[Problem]
internal sealed partial class Tour(int towns)
{
    private readonly double[] east = Data.Uniform(towns, 1, 0, 100), north = Data.Uniform(towns, 2, 0, 100);

    [Variable(Permutation = true)] public int[] Order { get; set; } = [.. Enumerable.Range(0, towns)];

    [Objective] public double Length => Order.Select((town, i) => Distance(town, Order[(i + 1) % Order.Length])).Sum();

    private double Distance(int a, int b) => Math.Sqrt(Math.Pow(east[a] - east[b], 2) + Math.Pow(north[a] - north[b], 2));
}

[Problem]
internal sealed partial class ScatteredRing(int size)
{
    [Variable(1, 10), Scatter(0.05)] public double[] X { get; set; } = [.. Enumerable.Repeat(5.0, size)];

    [Objective] public double Cost => X.Sum();
    [Constraint(AtLeast = 4)] public IEnumerable<double> Pair => X.Select((x, i) => x * X[(i + 1) % X.Length]);
}

[Problem]
internal sealed partial class ToleratedRing(int size)
{
    [Variable(1, 10), Tolerance(0.05)] public double[] X { get; set; } = [.. Enumerable.Repeat(5.0, size)];

    [Objective] public double Cost => X.Sum();
    [Constraint(AtLeast = 4)] public IEnumerable<double> Pair => X.Select((x, i) => x * X[(i + 1) % X.Length]);
}

/// <summary>Rosenbrock's valley behind a call that no reader may run.</summary>
[Problem]
internal sealed partial class Opaque(int size)
{
    private double value;

    [Variable(-2, 2)] public double[] X { get; set; } = new double[size];

    [Objective] public double Cost => value;

    [Simulation]
    public void Run()
    {
        Thread.SpinWait(1);
        value = X.Skip(1).Select((x, i) => (100 * Math.Pow(x - (X[i] * X[i]), 2)) + Math.Pow(1 - X[i], 2)).Sum();
    }
}

[Problem(Noisy = true)]
internal sealed partial class NoisyBowl(int size)
{
    [Variable(-2, 2)] public double[] X { get; set; } = new double[size];

    [Objective] public double Cost => X.Sum(x => (x - 1) * (x - 1)) + Noise.NextDouble();
}

/// <summary>Its simulation takes an hour over half of the range.</summary>
[Problem]
internal sealed partial class Stalling
{
    [Variable(0, 10)] public double X { get; set; } = 9;

    [Objective] public double Cost => X;

    [Simulation]
    public void Run() => Thread.Sleep(X < 5 ? TimeSpan.FromHours(1) : TimeSpan.Zero);
}

[Problem]
internal sealed partial class TwoBowls(int size)
{
    [Variable(-2, 2)] public double[] X { get; set; } = new double[size];

    [Objective] public double Left => X.Sum(x => (x + 1) * (x + 1));
    [Objective] public double Right => X.Sum(x => (x - 1) * (x - 1));
}
