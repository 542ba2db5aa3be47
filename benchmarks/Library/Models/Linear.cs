// Linear models for the commands proofs and engines, which compile this file themselves.
using DslOpt;
using static Draws;

internal static class Draws
{
    /// <summary>Looks random, and is between 0 and 1.</summary>
    public static double Unit(int i) => ((7919L * i * i) + (104729L * i) + 13) % 10007 / 10007.0;

    public static IEnumerable<int> Below(int count) => Enumerable.Range(0, count);
}

[Problem]
public partial class Depots
{
    private const int Sites = 30, Shops = 80;

    [Variable] public bool[] Open { get; set; } = new bool[Sites];
    [Variable(0, 1)] public double[,] Share { get; set; } = new double[Sites, Shops];

    [Objective] public double Cost => Below(Sites).Sum(i => (Open[i] ? 600 + (500 * Unit(i + 7)) : 0) + Freight(i));

    [Constraint(EqualTo = 1)] public IEnumerable<double> Served => Below(Shops).Select(j => Below(Sites).Sum(i => Share[i, j]));

    [Constraint(AtMost = 0)]
    public IEnumerable<double> Overload =>
        Below(Sites).Select(i => Below(Shops).Sum(j => Need(j) * Share[i, j]) - (Open[i] ? 120 + Math.Floor(150 * Unit(i + 50)) : 0));

    private static double Need(int j) => 5 + Math.Floor(30 * Unit(j + 900));

    private static double Distance(int i, int j) =>
        Math.Sqrt(Math.Pow(Unit(i + 100) - Unit(j + 300), 2) + Math.Pow(Unit(i + 200) - Unit(j + 500), 2));

    private double Freight(int i) => Below(Shops).Sum(j => 10 * Need(j) * Share[i, j] * Distance(i, j));
}

[Problem]
public partial class Cover
{
    private const int Sets = 1000, Items = 200;

    private static readonly int[][] Holders = [.. Below(Items).Select(i => Below(Sets).Where(j => Unit((i * 1009) + j) < 0.04).ToArray())];

    [Variable] public bool[] Use { get; set; } = new bool[Sets];

    [Objective] public double Cost => Below(Sets).Sum(j => Use[j] ? 1 + Math.Floor(100 * Unit(j + 3)) : 0);

    [Constraint(AtLeast = 1)] public IEnumerable<int> Covered => Holders.Select(sets => sets.Count(j => Use[j]));
}

[Problem]
public partial class Knapsack
{
    private const int Items = 50, Limits = 5;

    [Variable] public bool[] Use { get; set; } = new bool[Items];

    [Objective(Goal.Maximize)]
    public double Gain =>
        Below(Items).Sum(j => Use[j] ? Math.Floor((Below(Limits).Sum(i => Size(i, j)) / Limits) + (500 * Unit(j + 777))) : 0);

    [Constraint(AtMost = 6000)]
    public IEnumerable<double> Load => Below(Limits).Select(i => Below(Items).Sum(j => Use[j] ? Size(i, j) : 0));

    private static double Size(int i, int j) => 1 + Math.Floor(999 * Unit((i * 101) + j));
}

[Problem]
public partial class RealTransport
{
    private const int Size = 100;

    [Variable(0, 100)] public double[,] Flow { get; set; } = new double[Size, Size];

    [Objective] public double Cost => Below(Size).Sum(i => Below(Size).Sum(j => (1 + (99 * Unit((i * Size) + j))) * Flow[i, j]));

    [Constraint(AtMost = 60)] public IEnumerable<double> Sent => Below(Size).Select(i => Below(Size).Sum(j => Flow[i, j]));

    [Constraint(AtLeast = 20)]
    public IEnumerable<double> Received => Below(Size).Select(j => Below(Size).Sum(i => Flow[i, j]) - (60 * Unit(j + 5)));
}

[Problem]
public partial class Storage
{
    private const int Hours = 8760;

    [Variable(0, 5)] public double[] In { get; set; } = new double[Hours];
    [Variable(0, 5)] public double[] Out { get; set; } = new double[Hours];
    [Variable(0, 20)] public double[] Level { get; set; } = new double[Hours];

    [Objective] public double Cost => Below(Hours).Sum(t => (50 + (20 * Math.Sin(t * Math.PI / 12)) + (20 * Unit(t))) * (In[t] - Out[t]));

    [Constraint(EqualTo = 0)]
    public IEnumerable<double> Balance => Below(Hours).Select(t => Level[t] - (t == 0 ? 0 : Level[t - 1]) - (0.9 * In[t]) + (Out[t] / 0.9));
}
