using DslOpt;
using static System.Math;

namespace Quality.Problems;

// Real variables. The first four are in Kumar et al., "A test-suite of non-convex constrained optimization problems from
// the real-world and some baseline results" (CEC 2020).

[Problem]
internal sealed partial class HeatExchangers
{
    private static readonly double[] Least = [0, 0, 0, 0, 1000, 0, 100, 100, 100], Most = [10, 200, 100, 200, 2e6, 600, 600, 600, 900];

    [Variable(MinFrom = nameof(Least), MaxFrom = nameof(Most), Count = 9)] public double[] X { get; set; } = [];

    [Objective] public double F => 35 * Pow(X[0], 0.6) + 35 * Pow(X[1], 0.6);

    [Constraint(EqualTo = 0, Tolerance = Case.Tolerance)]
    public double[] H =>
    [
        200 * X[0] * X[3] - X[2], 200 * X[1] * X[5] - X[4], X[2] - 1e4 * (X[6] - 100), X[4] - 1e4 * (300 - X[6]), X[2] - 1e4 * (600 - X[7]),
        X[4] - 1e4 * (900 - X[8]),
        X[3] * (Log(Abs(X[7] - 100) + 1e-8) - Log(600 - X[6] + 1e-8)) - X[7] + X[6] + 500,
        X[5] * (Log(Abs(X[8] - X[6]) + 1e-8) - Log(600)) - X[8] + X[6] + 600,
    ];
}

[Problem]
internal sealed partial class ReactorNetwork
{
    private const double K1 = 0.09755988, K2 = 0.99 * K1, K3 = 0.0391908, K4 = 0.9 * K3;

    [Variable(0, 1, Count = 4)] public double[] C { get; set; } = [];
    [Variable(1e-5, 16, Count = 2)] public double[] V { get; set; } = [];

    [Objective(Goal.Maximize)] public double Yield => C[3];
    [Constraint] public bool Capital => Sqrt(V[0]) + Sqrt(V[1]) <= 4;

    [Constraint(EqualTo = 0)]
    public double[] Balances =>
        [C[0] + K1 * C[0] * V[0]
            - 1, C[1] - C[0] + K2 * C[1] * V[1], C[2] + C[0] + K3 * C[2] * V[0] - 1, C[3] - C[2] + C[1] - C[0] + K4 * C[3] * V[1]];
}

[Problem]
internal sealed partial class Refrigeration
{
    [Variable(0.001, 5, Count = 14)] public double[] X { get; set; } = [];

    [Objective]
    public double F => 63098.88 * X[1] * X[3] * X[11] + 5441.5 * X[1] * X[1] * X[11] + 115055.5 * Pow(X[1], 1.664) * X[5]
        + 6172.27 * X[1] * X[1] * X[5]
        + 63098.88 * X[0] * X[2] * X[10] + 5441.5 * X[0] * X[0] * X[10] + 115055.5 * Pow(X[0], 1.664) * X[4] + 6172.27 * X[0] * X[0] * X[4]
        + 140.53 * X[0] * X[10] + 281.29 * X[2] * X[10] + 70.26 * X[0] * X[0] + 281.29 * X[0] * X[2] + 281.29 * X[2] * X[2]
        + 14437 * Pow(X[7], 1.8812) * Pow(X[11], 0.3424) * X[9] / X[13] * X[0] * X[0] * X[6] / X[8]
        + 20470.2 * Pow(X[6], 2.893) * Pow(X[10], 0.316) * X[0] * X[0];

    [Constraint(AtMost = 1)]
    public double[] G =>
    [
        1.524 / X[6], 1.524 / X[7], 0.07789 * X[0] - 2 * X[8] / X[6], 7.05305 * X[0] * X[0] * X[9] / (X[8] * X[7] * X[1] * X[13]),
        0.0833 * X[13] / X[12],
        47.136 * Pow(X[1], 0.333) * X[11] / X[9] - 1.333 * X[7] * Pow(X[12], 2.1195)
            + 62.08 * Pow(X[12], 2.1195) * Pow(X[7], 0.2) / (X[11] * X[9]),
        0.04771 * X[9] * Pow(X[7], 1.8812) * Pow(X[11], 0.3424), 0.0488 * X[8] * Pow(X[6], 1.893) * Pow(X[10], 0.316),
        0.0099 * X[0] / X[2], 0.0193 * X[1] / X[3], 0.0298 * X[0] / X[4], 0.056 * X[1] / X[5], 2 / X[8], 2 / X[9], X[11] / X[10],
    ];
}

[Problem]
internal sealed partial class GasCompressor
{
    [Variable(20, 50)] public double Spacing { get; set; }
    [Variable(1, 10)] public double Ratio { get; set; }
    [Variable(20, 50)] public double Diameter { get; set; }
    [Variable(0.1, 60)] public double Excess { get; set; }

    [Objective]
    public double Cost => 8.61e5 * Sqrt(Spacing) * Ratio * Pow(Diameter, -2.0 / 3) / Sqrt(Excess) + 3.69e4 * Diameter
        + 7.72e8 / Spacing * Pow(Ratio, 0.219) - 765.43e6 / Spacing;

    [Constraint] public bool Flow => (Excess + 1) / (Ratio * Ratio) <= 1;
}

/// <summary>Ravindran, Ragsdell and Reklaitis, "Engineering Optimization": a tanker's corrugated bulkhead.</summary>
[Problem]
internal sealed partial class Bulkhead
{
    [Variable(0, 100)] public double Width { get; set; }
    [Variable(0, 100)] public double Depth { get; set; }
    [Variable(0, 100)] public double Length { get; set; }
    [Variable(0, 5)] public double Thickness { get; set; }

    private double Pitch => Width + Sqrt(Abs(Length * Length - Depth * Depth));

    [Objective] public double Weight => 5.885 * Thickness * (Width + Length) / Pitch;
    [Constraint] public bool Modulus => Thickness * Depth * (0.4 * Width + Length / 6) >= 8.94 * Pitch;
    [Constraint] public bool Inertia => Thickness * Depth * Depth * (0.2 * Width + Length / 12) >= 2.2 * Pow(8.94 * Pitch, 4.0 / 3);
    [Constraint] public bool Plate => Thickness >= 0.0156 * Width + 0.15 && Thickness >= 0.0156 * Length + 0.15 && Thickness >= 1.05;
    [Constraint] public bool Shape => Length >= Depth;
}

/// <summary>Svanberg, "The method of moving asymptotes": a cantilever of five hollow sections.</summary>
[Problem]
internal sealed partial class Cantilever
{
    [Variable(0.01, 100, Count = 5)] public double[] X { get; set; } = [];

    [Objective] public double Weight => 0.0624 * X.Sum();
    [Constraint(AtMost = 1)]
    public double Deflection =>
        61 / Pow(X[0], 3) + 37 / Pow(X[1], 3) + 19 / Pow(X[2], 3) + 7 / Pow(X[3], 3) + 1 / Pow(X[4], 3);
}

/// <summary>Problem 71 of Hock and Schittkowski, "Test Examples for Nonlinear Programming Codes".</summary>
[Problem]
internal sealed partial class Hs71
{
    [Variable(1, 5, Count = 4)] public double[] X { get; set; } = [];

    [Objective] public double F => X[0] * X[3] * (X[0] + X[1] + X[2]) + X[2];
    [Constraint] public bool G => X[0] * X[1] * X[2] * X[3] >= 25;
    [Constraint(EqualTo = 40)] public double H => X.Sum(x => x * x);
}

/// <summary>A minimax problem of Madsen and Schjær-Jacobsen, "Linearly constrained minimax optimization".</summary>
[Problem]
internal sealed partial class Minimax
{
    [Variable(-3, 3)] public double X { get; set; }
    [Variable(-3, 3)] public double Y { get; set; }

    [Objective] public double F => Max(X * X + Y * Y + X * Y - 1, Max(Sin(X), -Cos(Y)));
    [Constraint] public bool G => X + Y >= 0.5;
}

/// <summary>The problem of Rosen and Suzuki, with two of its three constraints moved into the objective as exact penalties.</summary>
[Problem]
internal sealed partial class RosenSuzukiKinked
{
    [Variable(-10, 10, Count = 4)] public double[] X { get; set; } = [];

    [Objective]
    public double F => X[0] * X[0] + X[1] * X[1] + 2 * X[2] * X[2] + X[3] * X[3] - 5 * X[0] - 5 * X[1] - 21 * X[2] + 7 * X[3]
        + 10
            * Max(0, Max(
                X.Sum(x => x * x) + X[0] - X[1] + X[2] - X[3] - 8,
                2 * X[0] * X[0] + X[1] * X[1] + X[2] * X[2] + 2 * X[0] - X[1] - X[3] - 5));

    [Constraint(AtMost = 10)] public double G => X[0] * X[0] + 2 * X[1] * X[1] + X[2] * X[2] + 2 * X[3] * X[3] - X[0] - X[3];
}

/// <summary>Six points in the unit square, as far apart as can be. Graham proved √13/6.</summary>
[Problem]
internal sealed partial class SixPoints
{
    [Variable(0, 1, Count = 6)] public double[] X { get; set; } = [];
    [Variable(0, 1, Count = 6)] public double[] Y { get; set; } = [];
    [Variable(0, 1.5)] public double Gap { get; set; }

    [Objective(Goal.Maximize)] public double F => Gap;

    [Constraint]
    public double[] Apart()
    {
        var shortfalls = new double[15];
        var pair = 0;
        for (var i = 0; i < 6; i++)
        {
            for (var k = 0; k < i; k++)
            {
                shortfalls[pair++] = Gap * Gap - Pow(X[i] - X[k], 2) - Pow(Y[i] - Y[k], 2);
            }
        }

        return shortfalls;
    }
}
