using DslOpt;
using static System.Math;

namespace Quality.Problems;

// From Liang et al., "Problem Definitions and Evaluation Criteria for the CEC 2006 Special Session on Constrained
// Real-Parameter Optimization". Indices start at 0 here.

[Problem]
internal sealed partial class G01
{
    [Variable(0, 1, Count = 10)] public double[] X { get; set; } = [];
    [Variable(0, 100, Count = 3)] public double[] Y { get; set; } = [];

    [Objective]
    public double F => 5 * (X[0] + X[1] + X[2] + X[3]) - 5 * (X[0] * X[0] + X[1] * X[1] + X[2] * X[2] + X[3] * X[3])
        - X[4] - X[5] - X[6] - X[7] - X[8] - X[9] - Y.Sum();

    [Constraint]
    public double[] G =>
    [
        2 * X[0] + 2 * X[1] + Y[0] + Y[1] - 10, 2 * X[0] + 2 * X[2] + Y[0] + Y[2] - 10, 2 * X[1] + 2 * X[2] + Y[1] + Y[2] - 10,
        Y[0] - 8 * X[0], Y[1] - 8 * X[1], Y[2] - 8 * X[2],
        Y[0] - 2 * X[3] - X[4], Y[1] - 2 * X[5] - X[6], Y[2] - 2 * X[7] - X[8],
    ];
}

[Problem]
internal sealed partial class G02
{
    [Variable(0, 10, Count = 20)] public double[] X { get; set; } = [];

    [Objective(Goal.Maximize)]
    public double F()
    {
        double fourths = 0, product = 1, weighted = 0;
        for (var i = 0; i < X.Length; i++)
        {
            var square = Pow(Cos(X[i]), 2);
            fourths += square * square;
            product *= square;
            weighted += (i + 1) * X[i] * X[i];
        }

        return Abs((fourths - 2 * product) / Sqrt(weighted));
    }

    [Constraint(AtLeast = 0.75)]
    public double Product()
    {
        var product = 1.0;
        foreach (var x in X)
        {
            product *= x;
        }

        return product;
    }

    [Constraint] public bool Sum => X.Sum() <= 7.5 * X.Length;
}

[Problem]
internal sealed partial class G04
{
    [Variable(78, 102)] public double A { get; set; }
    [Variable(33, 45)] public double B { get; set; }
    [Variable(27, 45)] public double C { get; set; }
    [Variable(27, 45)] public double D { get; set; }
    [Variable(27, 45)] public double E { get; set; }

    [Objective] public double F => 5.3578547 * C * C + 0.8356891 * A * E + 37.293239 * A - 40792.141;
    [Constraint(AtLeast = 0, AtMost = 92)] public double U => 85.334407 + 0.0056858 * B * E + 0.0006262 * A * D - 0.0022053 * C * E;
    [Constraint(AtLeast = 90, AtMost = 110)] public double V => 80.51249 + 0.0071317 * B * E + 0.0029955 * A * B + 0.0021813 * C * C;
    [Constraint(AtLeast = 20, AtMost = 25)] public double W => 9.300961 + 0.0047026 * C * E + 0.0012547 * A * C + 0.0019085 * C * D;
}

[Problem]
internal sealed partial class G06
{
    [Variable(13, 100)] public double X { get; set; }
    [Variable(0, 100)] public double Y { get; set; }

    [Objective] public double F => Pow(X - 10, 3) + Pow(Y - 20, 3);
    [Constraint] public bool InCrescent => Pow(X - 5, 2) + Pow(Y - 5, 2) >= 100 && Pow(X - 6, 2) + Pow(Y - 5, 2) <= 82.81;
}

internal abstract class G07Formulas
{
    [Variable(-10, 10, Count = 10)] public double[] X { get; set; } = [];

    [Objective]
    public double F => X[0] * X[0] + X[1] * X[1] + X[0] * X[1] - 14 * X[0] - 16 * X[1] + Pow(X[2] - 10, 2) + 4 * Pow(X[3] - 5, 2)
        + Pow(X[4] - 3, 2)
        + 2 * Pow(X[5] - 1, 2) + 5 * X[6] * X[6] + 7 * Pow(X[7] - 11, 2) + 2 * Pow(X[8] - 10, 2) + Pow(X[9] - 7, 2) + 45;

    protected double[] Limits =>
    [
        -105 + 4 * X[0] + 5 * X[1] - 3 * X[6] + 9 * X[7],
        10 * X[0] - 8 * X[1] - 17 * X[6] + 2 * X[7],
        -8 * X[0] + 2 * X[1] + 5 * X[8] - 2 * X[9] - 12,
        3 * Pow(X[0] - 2, 2) + 4 * Pow(X[1] - 3, 2) + 2 * X[2] * X[2] - 7 * X[3] - 120,
        5 * X[0] * X[0] + 8 * X[1] + Pow(X[2] - 6, 2) - 2 * X[3] - 40,
        X[0] * X[0] + 2 * Pow(X[1] - 2, 2) - 2 * X[0] * X[1] + 14 * X[4] - 6 * X[5],
        0.5 * Pow(X[0] - 8, 2) + 2 * Pow(X[1] - 4, 2) + 3 * X[4] * X[4] - X[5] - 30,
        -3 * X[0] + 6 * X[1] + 12 * Pow(X[8] - 8, 2) - 7 * X[9],
    ];
}

[Problem]
internal sealed partial class G07 : G07Formulas
{
    [Constraint] public double[] G => Limits;
}

/// <summary>G07 with only its worst constraint reported, as a simulator reports a peak stress: six pieces meet at the optimum.</summary>
[Problem]
internal sealed partial class G07Peak : G07Formulas
{
    [Constraint] public double Worst => Limits.Max();
}

[Problem]
internal sealed partial class G08
{
    [Variable(0, 10)] public double X { get; set; }
    [Variable(0, 10)] public double Y { get; set; }

    [Objective(Goal.Maximize)] public double F => Pow(Sin(2 * PI * X), 3) * Sin(2 * PI * Y) / (Pow(X, 3) * (X + Y));
    [Constraint] public double[] G => [X * X - Y + 1, 1 - X + Pow(Y - 4, 2)];
}

[Problem]
internal sealed partial class G09
{
    [Variable(-10, 10, Count = 7)] public double[] X { get; set; } = [];

    [Objective]
    public double F => Pow(X[0] - 10, 2) + 5 * Pow(X[1] - 12, 2) + Pow(X[2], 4) + 3 * Pow(X[3] - 11, 2) + 10 * Pow(X[4], 6)
        + 7 * X[5] * X[5]
        + Pow(X[6], 4) - 4 * X[5] * X[6] - 10 * X[5] - 8 * X[6];

    [Constraint]
    public double[] G =>
    [
        -127 + 2 * X[0] * X[0] + 3 * Pow(X[1], 4) + X[2] + 4 * X[3] * X[3] + 5 * X[4],
        -282 + 7 * X[0] + 3 * X[1] + 10 * X[2] * X[2] + X[3] - X[4],
        -196 + 23 * X[0] + X[1] * X[1] + 6 * X[5] * X[5] - 8 * X[6],
        4 * X[0] * X[0] + X[1] * X[1] - 3 * X[0] * X[1] + 2 * X[2] * X[2] + 5 * X[5] - 11 * X[6],
    ];
}

[Problem]
internal sealed partial class G10
{
    [Variable(100, 10_000)] public double A { get; set; }
    [Variable(1000, 10_000)] public double B { get; set; }
    [Variable(1000, 10_000)] public double C { get; set; }
    [Variable(10, 1000, Count = 5)] public double[] T { get; set; } = [];

    [Objective] public double F => A + B + C;

    [Constraint]
    public double[] G =>
    [
        -1 + 0.0025 * (T[0] + T[2]), -1 + 0.0025 * (T[1] + T[3] - T[0]), -1 + 0.01 * (T[4] - T[1]),
        -A * T[2] + 833.33252 * T[0] + 100 * A - 83333.333,
        -B * T[3] + 1250 * T[1] + B * T[0] - 1250 * T[0],
        -C * T[4] + 1_250_000 + C * T[1] - 2500 * T[1],
    ];
}

[Problem]
internal sealed partial class G12
{
    [Variable(0, 10, Count = 3)] public double[] X { get; set; } = [];

    [Objective(Goal.Maximize)] public double F => (100 - X.Sum(x => Pow(x - 5, 2))) / 100;

    /// <summary>Inside one of 729 small balls.</summary>
    [Constraint] public bool InBall => X.Sum(x => Pow(x - Clamp(Round(x), 1, 9), 2)) <= 0.0625;
}

[Problem]
internal sealed partial class G18
{
    [Variable(-10, 10, Count = 8)] public double[] X { get; set; } = [];
    [Variable(0, 20)] public double Z { get; set; }

    [Objective(Goal.Maximize)] public double F => 0.5 * (X[0] * X[3] - X[1] * X[2] + X[2] * Z - X[4] * Z + X[4] * X[7] - X[5] * X[6]);

    [Constraint(AtMost = 1)]
    public double[] Distances =>
    [
        Squared(X[2], X[3]), Z * Z, Squared(X[4], X[5]), Squared(X[0], X[1] - Z), Squared(X[0] - X[4], X[1] - X[5]),
        Squared(X[0] - X[6], X[1] - X[7]),
        Squared(X[2] - X[4], X[3] - X[5]), Squared(X[2] - X[6], X[3] - X[7]), Squared(X[6], X[7] - Z),
    ];

    [Constraint] public double[] Order => [X[1] * X[2] - X[0] * X[3], -X[2] * Z, X[4] * Z, X[5] * X[6] - X[4] * X[7]];

    private static double Squared(double x, double y) => x * x + y * y;
}

[Problem]
internal sealed partial class G19
{
    private static readonly double[] B = [-40, -2, -0.25, -4, -4, -1, -40, -60, 5, 1], D = [4, 8, 10, 6, 2], E = [-15, -27, -36, -18, -12];
    private static readonly double[,] C =
    {
        { 30, -20, -10, 32, -10 },
        { -20, 39, -6, -31, 32 },
        { -10, -6, 10, -6, -10 },
        { 32, -31, -6, 39, -20 },
        { -10, 32, -10, -20, 30 },
    };
    private static readonly double[,] A =
    {
        { -16, 2, 0, 1, 0 }, { 0, -2, 0, 0.4, 2 }, { -3.5, 0, 2, 0, 0 }, { 0, -2, 0, -4, -1 }, { 0, -9, -2, 1, -2.8 },
        { 2, 0, -4, 0, 0 }, { -1, -1, -1, -1, -1 }, { -1, -2, -3, -2, -1 }, { 1, 2, 3, 4, 5 }, { 1, 1, 1, 1, 1 },
    };

    [Variable(0, 10, Count = 10)] public double[] X { get; set; } = [];
    [Variable(0, 10, Count = 5)] public double[] Y { get; set; } = [];

    [Objective]
    public double F =>
        Enumerable.Range(0, 5).Sum(j => Y[j] * Coupling(j) + 2 * D[j] * Pow(Y[j], 3)) - Enumerable.Range(0, 10).Sum(i => B[i] * X[i]);

    [Constraint] public double[] G => [Limit(0), Limit(1), Limit(2), Limit(3), Limit(4)];

    private double Coupling(int j) => Enumerable.Range(0, 5).Sum(i => C[i, j] * Y[i]);

    private double Limit(int j) => -2 * Coupling(j) - 3 * D[j] * Y[j] * Y[j] - E[j] + Enumerable.Range(0, 10).Sum(i => A[i, j] * X[i]);
}

[Problem]
internal sealed partial class G24
{
    [Variable(0, 3)] public double X { get; set; }
    [Variable(0, 4)] public double Y { get; set; }

    [Objective(Goal.Maximize)] public double F => X + Y;
    [Constraint]
    public double[] G =>
        [-2 * Pow(X, 4) + 8 * Pow(X, 3) - 8 * X * X + Y - 2, -4 * Pow(X, 4) + 32 * Pow(X, 3) - 88 * X * X + 96 * X + Y - 36];
}
