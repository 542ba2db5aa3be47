using DslOpt;
using static System.Math;

namespace Quality.Problems;

// The problems of Liang et al. that have equalities, with that report's tolerance.

[Problem]
internal sealed partial class G03
{
    [Variable(0, 1, Count = 10)] public double[] X { get; set; } = [];

    [Objective(Goal.Maximize)] public double F => 1e5 * X[0] * X[1] * X[2] * X[3] * X[4] * X[5] * X[6] * X[7] * X[8] * X[9];
    [Constraint(EqualTo = 1, Tolerance = Case.Tolerance)] public double H => X.Sum(x => x * x);
}

[Problem]
internal sealed partial class G05
{
    [Variable(0, 1200, Count = 2)] public double[] P { get; set; } = [];
    [Variable(-0.55, 0.55)] public double U { get; set; }
    [Variable(-0.55, 0.55)] public double V { get; set; }

    [Objective] public double F => 3 * P[0] + 1e-6 * Pow(P[0], 3) + 2 * P[1] + 2e-6 / 3 * Pow(P[1], 3);
    [Constraint(AtLeast = -0.55, AtMost = 0.55)] public double G => U - V;

    [Constraint(EqualTo = 0, Tolerance = Case.Tolerance)]
    public double[] H =>
    [
        1000 * Sin(-U - 0.25) + 1000 * Sin(-V - 0.25) + 894.8 - P[0],
        1000 * Sin(U - 0.25) + 1000 * Sin(U - V - 0.25) + 894.8 - P[1],
        1000 * Sin(V - 0.25) + 1000 * Sin(V - U - 0.25) + 1294.8,
    ];
}

[Problem]
internal sealed partial class G11
{
    [Variable(-1, 1)] public double X { get; set; }
    [Variable(-1, 1)] public double Y { get; set; }

    [Objective] public double F => X * X + Pow(Y - 1, 2);
    [Constraint(EqualTo = 0, Tolerance = Case.Tolerance)] public double H => Y - X * X;
}

[Problem]
internal sealed partial class G13
{
    [Variable(-2.3, 2.3, Count = 2)] public double[] X { get; set; } = [];
    [Variable(-3.2, 3.2, Count = 3)] public double[] Y { get; set; } = [];

    [Objective] public double F => Exp(X[0] * X[1] * Y[0] * Y[1] * Y[2]);

    [Constraint(EqualTo = 0, Tolerance = Case.Tolerance)]
    public double[] H => [X.Sum(x => x * x) + Y.Sum(y => y * y) - 10, X[1] * Y[0] - 5 * Y[1] * Y[2], Pow(X[0], 3) + Pow(X[1], 3) + 1];
}

[Problem]
internal sealed partial class G14
{
    private static readonly double[] C = [-6.089, -17.164, -34.054, -5.914, -24.721, -14.986, -24.1, -10.708, -26.662, -22.179];

    [Variable(0, 10, Count = 10)] public double[] X { get; set; } = [];

    [Objective] public double F => Enumerable.Range(0, 10).Sum(i => X[i] * (C[i] + Log(X[i] / X.Sum())));

    [Constraint(EqualTo = 0, Tolerance = Case.Tolerance)]
    public double[] H =>
        [X[0] + 2 * X[1] + 2 * X[2] + X[5] + X[9] - 2, X[3] + 2 * X[4] + X[5] + X[6] - 1, X[2] + X[6] + X[7] + 2 * X[8] + X[9] - 1];
}

[Problem]
internal sealed partial class G15
{
    [Variable(0, 10, Count = 3)] public double[] X { get; set; } = [];

    [Objective] public double F => 1000 - X[0] * X[0] - 2 * X[1] * X[1] - X[2] * X[2] - X[0] * X[1] - X[0] * X[2];
    [Constraint(
        EqualTo = 0, Tolerance = Case.Tolerance)]
    public double[] H => [X.Sum(x => x * x) - 25, 8 * X[0] + 14 * X[1] + 7 * X[2] - 56];
}

/// <summary>The objective jumps, and the optimum lies just before a jump.</summary>
[Problem]
internal sealed partial class G17
{
    [Variable(0, 400)] public double P { get; set; }
    [Variable(0, 1000)] public double Q { get; set; }
    [Variable(340, 420)] public double U { get; set; }
    [Variable(340, 420)] public double V { get; set; }
    [Variable(-1000, 1000)] public double R { get; set; }
    [Variable(0, 0.5236)] public double Angle { get; set; }

    [Objective] public double F => (P < 300 ? 30 : 31) * P + (Q < 100 ? 28 : Q < 200 ? 29 : 30) * Q;

    [Constraint(EqualTo = 0, Tolerance = Case.Tolerance)]
    public double[] H =>
    [
        300 - P - (U * V * Cos(1.48477 - Angle) - 0.90798 * U * U * Cos(1.47588)) / 131.078,
        -Q - (U * V * Cos(1.48477 + Angle) - 0.90798 * V * V * Cos(1.47588)) / 131.078,
        -R - (U * V * Sin(1.48477 + Angle) - 0.90798 * V * V * Sin(1.47588)) / 131.078,
        200 - (U * V * Sin(1.48477 - Angle) - 0.90798 * U * U * Sin(1.47588)) / 131.078,
    ];
}

[Problem]
internal sealed partial class G21
{
    [Variable(0, 1000)] public double Total { get; set; }
    [Variable(0, 40)] public double A { get; set; }
    [Variable(0, 40)] public double B { get; set; }
    [Variable(100, 300)] public double T { get; set; }
    [Variable(6.3, 6.7)] public double U { get; set; }
    [Variable(5.9, 6.4)] public double V { get; set; }
    [Variable(4.5, 6.25)] public double W { get; set; }

    [Objective] public double F => Total;
    [Constraint] public bool G => 35 * Pow(A, 0.6) + 35 * Pow(B, 0.6) <= Total;

    [Constraint(EqualTo = 0, Tolerance = Case.Tolerance)]
    public double[] H =>
    [
        -300 * B + 7500 * U - 7500 * V - 25 * T * U + 25 * T * V + B * T,
        100 * A + 155.365 * T + 2500 * W - A * T - 25 * T * W - 15536.5,
        Log(900 - T) - U, Log(T + 300) - V, Log(700 - 2 * T) - W,
    ];
}

[Problem]
internal sealed partial class G23
{
    private static readonly double[] Least = [0, 0, 0, 0, 0, 0, 0, 0, 0.01], Most = [300, 300, 100, 200, 100, 300, 100, 200, 0.03];

    [Variable(MinFrom = nameof(Least), MaxFrom = nameof(Most), Count = 9)] public double[] X { get; set; } = [];

    [Objective] public double F => -9 * X[4] - 15 * X[7] + 6 * X[0] + 16 * X[1] + 10 * (X[5] + X[6]);
    [Constraint] public double[] G => [X[8] * X[2] + 0.02 * X[5] - 0.025 * X[4], X[8] * X[3] + 0.02 * X[6] - 0.015 * X[7]];

    [Constraint(EqualTo = 0, Tolerance = Case.Tolerance)]
    public double[] H =>
        [X[0] + X[1] - X[2] - X[3], 0.03 * X[0] + 0.01 * X[1] - X[8] * (X[2] + X[3]), X[2] + X[5] - X[4], X[3] + X[6] - X[7]];
}
