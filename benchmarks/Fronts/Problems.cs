using DslOpt;

namespace Fronts;

/// <summary>A test problem, optionally with the optimum of each distance variable moved to a place of its own inside the bounds.</summary>
public sealed record TestCase(string Family, int Number, int Variables, bool IsMoved, double[] Worst)
{
    public static IReadOnlyList<TestCase> All { get; } =
    [
        .. new[] { false, true }.SelectMany(isMoved => new TestCase[]
        {
            new("zdt", 1, 30, isMoved, [1, 1]),
            new("zdt", 2, 30, isMoved, [1, 1]),
            new("zdt", 3, 30, isMoved, [0.852, 1]),
            new("zdt", 4, 10, isMoved, [1, 1]),
            new("zdt", 6, 10, isMoved, [1, 0.922]),
            new("dtlz", 1, 7, isMoved, [0.5, 0.5, 0.5]),
            new("dtlz", 2, 12, isMoved, [1, 1, 1]),
        }),
    ];

    public string Name => $"{Family.ToUpperInvariant()}{Number}{(IsMoved ? " moved" : "")}";

    /// <summary>A tenth beyond the worst values on the true front.</summary>
    public double[] Reference => [.. Worst.Select(value => 1.1 * value)];

    /// <summary>From 0.2 to 0.8, spread by the golden ratio.</summary>
    public double[] Optimum => [.. Enumerable.Range(0, Variables).Select(i => 0.2 + (0.6 * (i * 0.6180339887498949 % 1)))];

    public IProblem Create() => Family == "zdt" ? new Zdt(Number, IsMoved, Optimum) : new Dtlz(Number, IsMoved, Optimum);
}

/// <summary>Zitzler, Deb and Thiele's problems 1 to 4 and 6.</summary>
[Problem]
public sealed partial class Zdt(int number, bool isMoved, double[] optimum)
{
    public double[] Min { get; } = [.. optimum.Select((_, i) => number == 4 && i > 0 ? -5.0 : 0)];

    public double[] Max { get; } = [.. optimum.Select((_, i) => number == 4 && i > 0 ? 5.0 : 1)];

    [Variable(MinFrom = nameof(Min), MaxFrom = nameof(Max))]
    public double[] X { get; set; } = new double[optimum.Length];

    [Objective]
    public double First => number == 6 ? 1 - (Math.Exp(-4 * X[0]) * Math.Pow(Math.Sin(6 * Math.PI * X[0]), 6)) : X[0];

    [Objective]
    public double Second()
    {
        var sum = 0.0;
        for (var i = 1; i < X.Length; i++)
        {
            var y = !isMoved ? X[i]
                : number == 4 ? X[i] - (10 * (optimum[i] - 0.5))
                : Math.Abs(X[i] - optimum[i]) / Math.Max(optimum[i], 1 - optimum[i]);
            sum += number == 4 ? 10 + (y * y) - (10 * Math.Cos(4 * Math.PI * y)) : y / (X.Length - 1);
        }

        var g = 1 + (number == 4 ? sum : 9 * (number == 6 ? Math.Pow(sum, 0.25) : sum));
        var ratio = First / g;
        return g * (1 - (number == 2 || number == 6 ? ratio * ratio : Math.Sqrt(ratio))
            - (number == 3 ? ratio * Math.Sin(10 * Math.PI * First) : 0));
    }
}

/// <summary>Deb, Thiele, Laumanns and Zitzler's problems 1 and 2, with three objectives.</summary>
[Problem]
public sealed partial class Dtlz(int number, bool isMoved, double[] optimum)
{
    [Variable(0, 1)]
    public double[] X { get; set; } = new double[optimum.Length];

    [Objective] public double First => Radius() * Toward(X[0]) * Toward(X[1]);
    [Objective] public double Second => Radius() * Toward(X[0]) * Away(X[1]);
    [Objective] public double Third => Radius() * Away(X[0]);

    private double Toward(double x) => number == 1 ? x : Math.Cos(x * Math.PI / 2);

    private double Away(double x) => number == 1 ? 1 - x : Math.Sin(x * Math.PI / 2);

    private double Radius()
    {
        var g = 0.0;
        for (var i = 2; i < X.Length; i++)
        {
            var y = X[i] - (isMoved ? optimum[i] : 0.5);
            g += number == 1 ? 100 * (1 + (y * y) - Math.Cos(20 * Math.PI * y)) : y * y;
        }

        return (number == 1 ? 0.5 : 1) * (1 + g);
    }
}
